#include "mix/mix_engine.h"

#include "dsp/math.h"
#include "worker_threads.h"

namespace intonate {
namespace {

// Long enough to part the partials of a close chord in the bass.
constexpr double kBassSeconds = 0.2;
constexpr double kTrebleSeconds = 0.05;
constexpr double kAttackSeconds = 0.006;
constexpr double kSwitchSeconds = 0.02;
constexpr double kFastestTempo = 4;
// In low samples: what the filters of the bass need, at any tempo.
constexpr int kLowBandReach = LowBand::kDownReach + 1 + static_cast<int>(kFastestTempo) * LowBand::kUpReach;
// Channels part when this share of what they have at the same frequencies turns differently, and join below half that.
constexpr double kDiscordShare = 0.3, kLeastDiscord = 1e-4, kLikenessSeconds = 0.2;

int shortestSize(const Config& config) {
  return std::max(Fft::kSmallestSize, powerOfTwoAtMost(kAttackSeconds * config.sampleRate));
}

/// A frame needs half its window of input beyond its centre, from the splitter, before its output can begin.
int latencyOfSize(int size, const Config& config) {
  const int lowFrames = size > kTrebleSeconds * config.sampleRate ? LowBand::decimationFor(config.sampleRate) : 0;
  return PeakVocoder::leadFrames(size) +
         static_cast<int>(std::ceil((size / 2 + shortestSize(config) + 1 + kLowBandReach * lowFrames) / config.tempo));
}

int sizeThatFits(double seconds, const Config& config) {
  int size = powerOfTwoAtMost(seconds * config.sampleRate);
  while (latencyOfSize(size, config) > config.latencyFrames) size /= 2;
  return size;
}

double aheadFrames(const Config& config) {
  return (config.latencyFrames - PeakVocoder::leadFrames(sizeThatFits(kBassSeconds, config))) * config.tempo;
}

int keptFrames(const Config& config) {
  const int size = sizeThatFits(kBassSeconds, config);
  return static_cast<int>(aheadFrames(config) + kFastestTempo * (PeakVocoder::leadFrames(size) + 2)) +
         2 * shortestSize(config) + size / 2;
}

int batchFrames(const Config& config) { return config.threads ? WorkerThreads::kMostFrames : 0; }

/// How much output the first stage may begin before the second finishes it.
int begunFrames(const Config& config) {
  return (config.threads ? WorkerThreads::kMostFrames : shortestSize(config)) + 2;
}

}  // namespace

int MixEngine::leastLatencyFrames(const Config& config) noexcept { return latencyOfSize(shortestSize(config), config); }

MixEngine::MixEngine(const Config& config)
    : config_(config),
      shortestSize_(shortestSize(config)),
      longestSize_(sizeThatFits(kBassSeconds, config)),
      aheadFrames_(aheadFrames(config)),
      tempoMap_(config.tempo, keptFrames(config), shortestSize_ / 4),
      splitter_(config, shortestSize_, keptFrames(config), batchFrames(config)),
      slowestTempo_(config.tempo),
      fader_(config.sampleRate),
      plainFrames_(config.sampleRate),
      attackLayer_(config, shortestSize_, PeakVocoder::Role::whole, 0) {
  using Role = PeakVocoder::Role;
  for (int channel = 0; channel < config.channels; ++channel)
    input_.emplace_back(keptFrames(config), batchFrames(config));
  const int trebleSize = sizeThatFits(kTrebleSeconds, config);
  layers_.reserve(2);
  if (longestSize_ > trebleSize) layers_.emplace_back(config, longestSize_, Role::bass, begunFrames(config));
  if (longestSize_ > trebleSize) lowBand_.emplace(config, keptFrames(config), layers_[0].hopFrames());
  layers_.emplace_back(config, trebleSize, layers_.empty() ? Role::whole : Role::treble, begunFrames(config));
}

void MixEngine::use(const Settings& settings) noexcept {
  settings_ = &settings;
  const auto moves = [](const Copy& copy) { return copy.semitones != 0 || copy.gain != 1 || copy.swayCents != 0; };
  moves_ = !settings.frequencyMap.empty() || std::ranges::any_of(settings.copies, moves);
  if (taken_ == 0) wetShare_ = moves_ && !settings.bypass;
}

void MixEngine::setTempo(double tempo) noexcept {
  tempoMap_.change(static_cast<double>(taken_), tempo);
  slowestTempo_ = std::min(slowestTempo_, tempo);
}

int MixEngine::process(const float* const* input, int frames, float* const* output) noexcept {
  int written = 0;
  for (int done = 0, count; done < frames; done += count) {
    if (config_.threads && frames - done >= WorkerThreads::kLeastFrames) {
      count = std::min(frames - done, static_cast<int>(WorkerThreads::kMostFrames * std::min(1.0, slowestTempo_)));
      written = shareBatch(input, done, count, output, written);
    } else {
      count = std::min(frames - done, splitter_.hopFrames() - static_cast<int>(taken_ % splitter_.hopFrames()));
      take(input, done, count);
      giveAttacks(output, written);
      written = giveDue(count, output, written);
    }
  }
  fader_.apply(settings_->gain, output, input_.size(), written);
  return written;
}

/// One thread shifts the attacks and analyses the rest, and the other follows and shifts that.
int MixEngine::shareBatch(const float* const* input, int offset, int frames, float* const* output,
                          int written) noexcept {
  constexpr int kSize = WorkerThreads::kPartFrames;
  const auto framesOf = [frames](int part) { return std::min(frames - part * kSize, +kSize); };
  for (DelayLine& channel : input_) channel.makeRoom(frames);
  splitter_.makeRoom(frames);
  int attacksWritten = written;
  config_.threads->share((frames + kSize - 1) / kSize, WorkerThreads::Order::strict,
                         [&](int part) {
                           take(input, offset + part * kSize, framesOf(part));
                           attacksWritten = giveAttacks(output, attacksWritten);
                         },
                         [&](int part, int) { written = giveDue(framesOf(part), output, written); });
  return written;
}

void MixEngine::take(const float* const* input, int offset, int frames) noexcept {
  const int splitHop = splitter_.hopFrames();
  for (int done = 0, count; done < frames; done += count) {
    const int missing = splitHop - static_cast<int>(input_[0].length() % splitHop);
    count = std::min(frames - done, missing);
    for (size_t channel = 0; channel < input_.size(); ++channel) {
      kernels_.sanitise(input[channel] + offset + done, count, input_[channel].extend(count));
    }
    if (count == missing) splitter_.split(input_);
  }
}

int64_t MixEngine::dueAfter(int64_t takenFrames) const noexcept {
  // The nudge keeps rounding from holding back a frame that is exactly due.
  const double lateFrames = config_.latencyFrames - PeakVocoder::leadFrames(longestSize_) + 1e-6;
  return static_cast<int64_t>(tempoMap_.outputAt(static_cast<double>(takenFrames) - aheadFrames_) + lateFrames);
}

bool MixEngine::isHoming(int64_t givenFrame) const noexcept {
  const double oldest = tempoMap_.inputAt(static_cast<double>(givenFrame - config_.latencyFrames - longestSize_ / 2));
  return !moves_ && tempoMap_.isPlainSince(oldest);
}

void MixEngine::analyseBass(int64_t centre) noexcept {
  const int step = lowBand_->decimation();
  const int64_t last = centre + longestSize_ / 2 - step;
  if (last >= 0 && last > lowEnd_) {
    const auto count = static_cast<int>((last - std::max(lowEnd_, -int64_t{step})) / step);
    lowBand_->takeDown(splitter_.steady(), last + splitter_.lateFrames(), count);
    lowEnd_ = last;
  }
  layers_[0].analyse(lowBand_->low(), lowBand_->low()[0].length() - longestSize_ / 2 / step);
}

/// For the frames whose output begins where the attacks have got to. That of the attacks is also made.
void MixEngine::analyseFrames() noexcept {
  for (size_t index = 0; index < layers_.size(); ++index) {
    if (attacksGiven_ % layers_[index].hopFrames() != 0) continue;
    const int64_t centre = placeOfFrame(index, attacksGiven_).input;
    if (lowBand_ && index == 0) {
      analyseBass(centre);
    } else {
      layers_[index].analyse(splitter_.steady(), centre + splitter_.lateFrames());
    }
  }
  const PeakVocoder::Place place = placeOf(attacksGiven_ + attackLayer_.leadFrames());
  attackLayer_.analyse(splitter_.attacks(), place.input + splitter_.lateFrames());
  attackLayer_.addFrame({place, false, isHoming(attacksGiven_), nullptr, *settings_});
}

/// Writes the attacks that are due, and analyses the frames of the other layers. Returns how far the output then holds
/// them.
int MixEngine::giveAttacks(float* const* output, int written) noexcept {
  const int hop = attackLayer_.hopFrames();
  for (const int64_t due = dueAfter(input_[0].length()); attacksGiven_ < due;) {
    const int position = static_cast<int>(attacksGiven_ % hop);
    if (position == 0) analyseFrames();
    const int run = static_cast<int>(std::min<int64_t>(due - attacksGiven_, hop - position));
    for (size_t channel = 0; channel < input_.size(); ++channel) {
      std::copy_n(attackLayer_.finished(channel) + position, run, output[channel] + written);
    }
    attacksGiven_ += run;
    written += run;
  }
  return written;
}

/// Adds the rest, for `frames` more of the input. Returns how far the output is then finished.
int MixEngine::giveDue(int frames, float* const* output, int written) noexcept {
  const int frameHop = stepFrames();
  taken_ += frames;
  for (const int64_t due = dueAfter(taken_); given_ < due;) {
    if (given_ % frameHop == 0) addFrames();
    const int run = static_cast<int>(std::min(due - given_, frameHop - given_ % frameHop));
    give(output, written, run);
    written += run;
  }
  return written;
}

/// Makes the frames whose output begins now.
void MixEngine::addFrames() noexcept {
  const bool homing = isHoming(given_);
  plainFrames_ = homing ? plainFrames_ + stepFrames() : 0;
  for (size_t index = 0; index < layers_.size(); ++index) {
    PeakVocoder& layer = layers_[index];
    if (given_ % layer.hopFrames() != 0) continue;
    layer.addFrame({placeOfFrame(index, given_), apart_, homing, lowBand_ ? &layers_[1 - index] : nullptr, *settings_});
    if (lowBand_ && index == 0) {
      for (size_t channel = 0; channel < input_.size(); ++channel) lowBand_->bringUp(channel, layer.finished(channel));
    }
    if (index == 0 && input_.size() > 1) judgeChannels(layer);
  }
}

PeakVocoder::Place MixEngine::placeOf(int64_t givenFrame) const noexcept {
  const int64_t heardAt = givenFrame - config_.latencyFrames;
  return {static_cast<int64_t>(std::floor(tempoMap_.inputAt(static_cast<double>(heardAt)))), heardAt};
}

/// Of the frame whose output begins at `givenFrame`.
PeakVocoder::Place MixEngine::placeOfFrame(size_t layer, int64_t givenFrame) const noexcept {
  const int64_t centre = givenFrame + layers_[layer].leadFrames();
  if (!lowBand_ || layer > 0) return placeOf(centre);
  const int step = lowBand_->decimation();
  PeakVocoder::Place place = placeOf(centre + LowBand::kUpReach * step);
  // The low samples lie where the centres do at a tempo of 1.
  place.input -= (place.input + config_.latencyFrames) & (step - 1);
  return place;
}

/// Channels that hold different notes, too close to be told apart in their sum, must be shifted each by itself.
void MixEngine::judgeChannels(PeakVocoder& longest) noexcept {
  const auto [overlap, discord] = longest.likeness();
  const double follow = std::min(1.0, longest.hopFrames() / (kLikenessSeconds * config_.sampleRate));
  coherence_.overlap += follow * (overlap - coherence_.overlap);
  coherence_.discord += follow * (discord - coherence_.discord);
  apart_ = coherence_.discord > (apart_ ? 0.5 : 1) * std::max(kDiscordShare * coherence_.overlap, kLeastDiscord);
}

void MixEngine::give(float* const* output, int offset, int frames) noexcept {
  const double heardAt = tempoMap_.inputAt(static_cast<double>(given_ - config_.latencyFrames));
  const bool stretches = !tempoMap_.isPlainSince(heardAt);
  const bool engaged = moves_ || static_cast<double>(plainFrames_) < kHomingSeconds * config_.sampleRate;
  const double wanted = stretches || (engaged && !settings_->bypass), step = 1 / (kSwitchSeconds * config_.sampleRate);
  // The input itself has no place in an output of another tempo.
  if (stretches) wetShare_ = 1;
  double share = wetShare_;
  for (size_t channel = 0; channel < input_.size(); ++channel) {
    float* out = output[channel] + offset;
    const auto finished = [&](size_t layer) {
      const float* hop = lowBand_ && layer == 0 ? lowBand_->output(channel) : layers_[layer].finished(channel);
      return hop + (given_ & (layers_[layer].hopFrames() - 1));
    };
    const float *first = finished(0), *second = lowBand_ ? finished(1) : nullptr;
    for (int i = 0; i < frames; ++i) out[i] += second ? first[i] + second[i] : first[i];
    if (wetShare_ == 1 && wanted == 1) continue;
    const float* dry = input_[channel].at(static_cast<int64_t>(std::floor(heardAt)));
    share = wetShare_;
    for (int i = 0; i < frames; ++i) {
      share = std::clamp(wanted, share - step, share + step);
      out[i] = static_cast<float>(dry[i] + share * (out[i] - dry[i]));
    }
  }
  wetShare_ = share;
  given_ += frames;
}

}  // namespace intonate
