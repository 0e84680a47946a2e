#include "shifter/frame_shifter.h"

namespace intonate {
namespace {

// Long enough to part the harmonics, short enough to follow the voice.
constexpr double kWindowPeriods = 4;
// When the input ends too soon, the window's centre falls back by up to this share of its half, and then it shrinks.
constexpr double kMostLeanShare = 0.2;
// The least window. What leaks between harmonics, and the error of interpolating bins, are small only near its middle.
constexpr int kSmallestSizeHops = 8;
// Above this a voice is breath. Where that is faint it is passed on whole, which halves the work.
constexpr double kAirHz = 10000;
constexpr float kFaintAirShare = 1e-4f;
// Where it is not, the work still stops below a top that holds as little as this.
constexpr float kEmptyShare = 1e-6f;
constexpr double kMostGain = 8;
// Fewer harmonics must each be louder. Beyond this much more, restoring the level would only turn up the breath.
constexpr double kMostExtraGain = 1.8;

int mostHarmonics(const Layout& layout) { return layout.longestPeriodFrames; }

/// Two octaves down, each harmonic makes four.
int mostRegions(const Layout& layout) { return 4 * mostHarmonics(layout); }

}  // namespace

FrameShifter::FrameShifter(const Config& config, const Layout& layout)
    : layout_(layout),
      largestSize_(powerOfTwoAtLeast(
          std::max<double>(kWindowPeriods * layout.longestPeriodFrames, kSmallestSizeHops * layout.hopFrames))),
      regions_(mostRegions(layout) + 3),
      frame_(largestSize_),
      power_(largestSize_ / 2 + 1),
      energies_(mostHarmonics(layout) + 1),
      fade_(2 * layout.hopFrames),
      weights_(largestSize_),
      centreWindow_(2 * layout.hopFrames) {
  for (int size = kSmallestSizeHops * layout.hopFrames; size <= largestSize_; size *= 2) ffts_.emplace_back(size);
  for (int channel = 0; channel < config.channels; ++channel) {
    channels_.push_back({Spectrum(largestSize_), Spectrum(largestSize_)});
  }
  for (int i = 0; i < 2 * layout.hopFrames; ++i) {
    fade_[i] = static_cast<float>(hann(static_cast<double>(i) / layout.hopFrames - 1));
  }
}

int FrameShifter::reachFrames(const Layout& layout) noexcept {
  return static_cast<int>(kWindowPeriods * layout.longestPeriodFrames + kSmallestSizeHops * layout.hopFrames);
}

void FrameShifter::shift(std::span<const DelayLine> input, const Frame& frame, float* change) noexcept {
  const Command& command = frame.command;
  const Window window = windowFor(command.sung.hz);
  Fft& fft = fftFor(window);
  if (window != shaped_) shape(window, fft.size());
  analyse(input, frame.centre, fft);
  measureHarmonics(command.sung.hz, fft.size());
  // An edge that fades over two of the window's sidelobes cancels them, where the harmonics stand far enough apart.
  const double periods = 2 * window.half * command.sung.hz / layout_.sampleRate;
  const double edgeBins = std::clamp(periods - 3, 0.0, 2.0) * fft.size() / (2 * window.half);
  regions_.list().edgeBins = static_cast<float>(std::max(1.0, edgeBins));
  for (int index = 0; index < kMaxVoices; ++index) {
    if (command.voices[index].presence > 0) addVoice(index, frame, fft.size());
  }
  synthesise(input, frame, fft, change);
}

FrameShifter::Window FrameShifter::windowFor(double hz) const noexcept {
  const double wanted = std::max(kWindowPeriods * layout_.sampleRate / hz, 1.0 * ffts_[0].size()) / 2;
  const double half = std::min({wanted, layout_.aheadFrames / (1 - kMostLeanShare), largestSize_ / 2.0});
  return {std::min(0.0, layout_.aheadFrames - half), half};
}

Fft& FrameShifter::fftFor(const Window& window) noexcept {
  size_t index = 0;
  while (ffts_[index].size() < 2 * window.half) ++index;
  return ffts_[index];
}

/// All but low notes have the shortest window, so it seldom has to be worked out again.
void FrameShifter::shape(const Window& window, int size) noexcept {
  const int hop = layout_.hopFrames;
  const auto fill = [&](int first, int count, float* weights) {
    kernels_.window(count, static_cast<float>((first - window.centre) / window.half),
                    static_cast<float>(1 / window.half), weights);
  };
  shaped_ = window;
  framesBefore_ = static_cast<int>(window.half - window.centre);
  framesAfter_ = std::min(static_cast<int>(std::ceil(window.half + window.centre)), size - framesBefore_);
  fill(0, framesAfter_, weights_.data());
  fill(-framesBefore_, framesBefore_, weights_.data() + size - framesBefore_);
  fill(-hop, 2 * hop, centreWindow_.data());
}

/// Transforms each channel with the centre of the hop as time 0, so that phases are those of that moment.
void FrameShifter::analyse(std::span<const DelayLine> input, int64_t centre, Fft& fft) noexcept {
  const int size = fft.size(), wrap = size - framesBefore_;
  std::fill_n(power_.data(), size / 2 + 2 * kMaxLanes, 0.0f);
  for (size_t index = 0; index < channels_.size(); ++index) {
    const float* samples = input[index].at(centre);
    kernels_.multiply(weights_.data(), samples, framesAfter_, frame_.data());
    std::fill(frame_.data() + framesAfter_, frame_.data() + wrap, 0.0f);
    kernels_.multiply(weights_.data() + wrap, samples - framesBefore_, framesBefore_, frame_.data() + wrap);
    fft.forward(frame_.data(), channels_[index].input);
    kernels_.addPower(channels_[index].input.bins(), size / 2, power_.data());
    channels_[index].output.clear(size);
  }
}

void FrameShifter::measureHarmonics(double hz, int size) noexcept {
  const int airBin = std::min(size / 2, static_cast<int>(kAirHz * size / layout_.sampleRate));
  kernels_.totalFromTop(power_.data(), size / 2);
  topBin_ = airBin;
  if (power_[airBin] >= kFaintAirShare * power_[0]) {
    while (topBin_ < size / 2 && power_[topBin_] > kEmptyShare * power_[0])
      topBin_ = std::min(topBin_ + size / 32, size / 2);
  }

  const double spacing = hz * size / layout_.sampleRate;
  harmonicCount_ = std::clamp(static_cast<int>(topBin_ / spacing - 0.5), 0, mostHarmonics(layout_));
  harmonicEnergy_ = kernels_.sumBands(power_.data(), static_cast<float>(spacing), harmonicCount_, energies_.data());
}

void FrameShifter::addVoice(int index, const Frame& frame, int size) noexcept {
  const Command& command = frame.command;
  const Command::Voice& wanted = command.voices[index];
  const double spacing = command.sung.hz * size / layout_.sampleRate, ratio = frame.voices[index].ratio;
  const double envelopeStep = ratio * ratioOfSemitones(-command.formant);
  const double fitting = std::min((topBin_ / spacing - 0.5) / ratio, (harmonicCount_ + 0.5) / envelopeStep);
  const int count = harmonicCount_ == 0 ? 0 : std::min(static_cast<int>(fitting), mostRegions(layout_));
  const HarmonicPlan plan = {
      .count = count,
      .sourceCount = harmonicCount_,
      .sourceSpacing = static_cast<float>(spacing),
      .ratio = static_cast<float>(ratio),
      .envelopeStep = static_cast<float>(envelopeStep),
      .rotationTurns = static_cast<float>(frame.voices[index].rotationTurns),
      .fundamentalTurns = static_cast<float>(frame.fundamentalTurns),
  };
  const double energy = kernels_.planHarmonics(plan, energies_.data(), regions_.list());
  regions_.list().count = count;
  const double needed = std::sqrt(harmonicEnergy_ / (energy + 1e-20));
  const double mostRestore = envelopeStep > 1 ? kMostExtraGain * std::sqrt(envelopeStep) : kMostGain;
  const double restore = std::clamp(needed, 1 / kMostGain, mostRestore);
  if (needed > restore && envelopeStep > 1 && count > 0)
    addFundamental(plan, harmonicEnergy_ / (restore * restore) - energy);
  if (index == 0) {
    // What lies below and above the harmonics is not pitched, and stays where it is.
    const float kept = static_cast<float>(1 / restore);
    regions_.add(0, static_cast<float>(std::min(spacing / 2, size / 2.0)), 0, kept, 0);
    if (topBin_ < size / 2) regions_.add(static_cast<float>(topBin_), static_cast<float>(size / 2), 0, kept, 0);
  }
  for (size_t channel = 0; channel < channels_.size(); ++channel) {
    const double gain = restore * wanted.presence * wanted.gains[channel] / size;
    regions_.move(channels_[channel].input, static_cast<float>(gain), channels_[channel].output);
  }
}

/// A shift up leaves a strong fundamental below the envelope that is read. The new fundamental gets what was lost, as
/// it does when a singer goes higher.
void FrameShifter::addFundamental(const HarmonicPlan& plan, double lostEnergy) noexcept {
  const RegionList& list = regions_.list();
  const int source = std::min(static_cast<int>(plan.envelopeStep + 0.5f), plan.sourceCount);
  const double present = list.gain[0] * list.gain[0] * (energies_[source - 1] + 1e-20),
               lost = std::max(0.0, lostEnergy);
  // What is there already makes way, because it could cancel what is added.
  const double kept = source == 1 ? 0 : std::max(0.0, 1 - lost / present);
  const double gain = std::sqrt((lost + present * (1 - kept * kept)) / (energies_[0] + 1e-20));
  list.gain[0] *= static_cast<float>(kept);
  regions_.add(list.low[0], list.high[0], (plan.ratio - 1) * plan.sourceSpacing,
               static_cast<float>(std::min(gain, kMostExtraGain)), plan.rotationTurns);
}

/// Only the middle of the frame is used, with the analysis window divided out: its ends hold the errors.
void FrameShifter::synthesise(std::span<const DelayLine> input, const Frame& frame, Fft& fft, float* change) noexcept {
  const int hop = layout_.hopFrames;
  const auto replaced = static_cast<float>(frame.command.voices[0].presence);
  for (size_t index = 0; index < channels_.size(); ++index, change += 2 * hop) {
    channels_[index].output.foldEnds(fft.size());
    fft.inverse(channels_[index].output, hop, frame_.data());
    const float* dry = input[index].at(frame.centre - hop);
    for (const int offset : {0, hop}) {
      kernels_.fadeChange(fade_.data() + offset, frame_.data() + (offset == 0 ? fft.size() - hop : 0),
                          centreWindow_.data() + offset, dry + offset, replaced, hop, change + offset);
    }
  }
}

}  // namespace intonate
