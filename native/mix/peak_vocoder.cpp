#include "mix/peak_vocoder.h"

#include "dsp/math.h"
#include "mix/low_band.h"

namespace intonate {
namespace {

// The long window parts partials so finely that the ripple of a coarser hop would be the loudest of its errors.
constexpr int kHopsPerWindow = 4, kBassHopsPerWindow = 8;
constexpr float kHurriedTempo = 1.5f;
constexpr float kTrebleFromHz = 2000;
// Two layers share the peaks within this of their border, so that a partial that crosses it does not switch abruptly.
constexpr float kBorderHz = 40;
// The bass looks this far past its edge, to see the regions there whole.
constexpr int kMarginBins = 8;
// Two channels' peaks that are nearer than this, in bins, are one partial.
constexpr float kSamePartialBins = 0.1f;

float shareAbove(float hzOverBorder) { return std::clamp(hzOverBorder / (2 * kBorderHz) + 0.5f, 0.0f, 1.0f); }

/// Rounds by adding a large number, which vectorises with every instruction set.
float wrapped(float turns) {
  constexpr float kRounder = 12582912;
  return turns - ((turns + kRounder) - kRounder);
}

/// The frequency map is a table of even steps from 0 to the top of the spectrum, in shares of that top.
float mapped(float bins, int size, const std::vector<double>& map) {
  const double steps = static_cast<double>(map.size() - 1), position = bins / (size / 2.0) * steps;
  const size_t below = static_cast<size_t>(std::clamp(position, 0.0, steps - 1));
  const double share = map[below] + (position - static_cast<double>(below)) * (map[below + 1] - map[below]);
  return static_cast<float>(std::abs(share) * (size / 2));
}

int highBinOf(PeakVocoder::Role role, int size, float binHz) {
  const int edge = static_cast<int>((kTrebleFromHz + kBorderHz) / binHz) + kMarginBins;
  return role == PeakVocoder::Role::bass ? std::min(edge, size / 2) : size / 2;
}

}  // namespace

PeakVocoder::PeakVocoder(const Config& config, int size, Role role, int aheadFrames)
    : size_(size),
      decimation_(role == Role::bass ? LowBand::decimationFor(config.sampleRate) : 1),
      samples_(size / decimation_),
      hopFrames_(size / (role == Role::bass ? kBassHopsPerWindow : kHopsPerWindow)),
      binHz_(static_cast<float>(config.sampleRate) / static_cast<float>(size)),
      lowTopHz_(LowBand::kPassedShare *
                static_cast<float>(config.sampleRate / LowBand::decimationFor(config.sampleRate))),
      role_(role),
      highBin_(highBinOf(role, samples_, binHz_)),
      capacity_(PeakPicker::capacityFor(highBin_)),
      analyser_(config.channels, samples_, aheadFrames / hopFrames_ + 1),
      fft_(samples_),
      regions_(capacity_),
      frame_(samples_),
      fade_(2 * leadFrames(samples_)),
      targets_(capacity_),
      oldRates_(capacity_),
      newRates_(capacity_) {
  const int lead = leadFrames(samples_);
  groups_.reserve(config.channels);
  for (int channel = 0; channel < config.channels; ++channel) {
    groups_.push_back({PeakPicker(samples_, highBin_), Buffer(kMaxCopies * capacity_), Buffer(kMaxCopies * capacity_)});
    outputs_.emplace_back(samples_);
    sums_.emplace_back(2 * lead);
  }
  for (int i = -lead; i < lead; ++i) {
    const double overlapped = hann(static_cast<double>(i) / lead) * hopFrames_ / leadFrames();
    fade_[lead + i] = static_cast<float>(overlapped / hann(2.0 * i / samples_) / samples_);
  }
}

void PeakVocoder::addFrame(const Request& request) noexcept {
  inputHopFrames_ = static_cast<int>(std::max<int64_t>(decimation_, request.place.input - place_.input));
  place_ = request.place;
  const int heard = 2 * leadFrames(samples_), hop = hopFrames_ / decimation_;
  for (Buffer& sum : sums_) {
    std::copy(sum.data() + hop, sum.data() + heard, sum.data());
    std::fill_n(sum.data() + heard - hop, hop, 0.0f);
  }
  if (request.apart && !apart_) part();
  apart_ = request.apart;
  if (!analyser_.take()) {
    for (Group& group : groups_) group.picker.forget();
    return;
  }

  for (Spectrum& output : outputs_) output.clear(samples_);
  const size_t channels = apart_ ? 1 : outputs_.size();
  for (size_t group = 0; group < outputs_.size(); group += channels) shiftGroup(group, channels, request);
  for (size_t channel = 0; channel < outputs_.size(); ++channel) overlapAdd(channel);
}

/// Each channel goes on from the phases that they had together.
void PeakVocoder::part() noexcept {
  for (size_t group = 1; group < groups_.size(); ++group) {
    groups_[group].picker.peaks().copy(groups_[0].picker.peaks());
    std::copy_n(groups_[0].rotations.data(), kMaxCopies * capacity_, groups_[group].rotations.data());
  }
}

/// A group is numbered by its first channel.
void PeakVocoder::shiftGroup(size_t group, size_t channels, const Request& request) noexcept {
  Group& own = groups_[group];
  own.picker.pick(analyser_.spectra().subspan(group, channels), analyser_.lastSpectra().subspan(group, channels),
                  inputHopFrames_ / decimation_);
  std::swap(own.rotations, own.lastRotations);
  Peaks& peaks = own.picker.peaks();
  PeakVocoder* partner = request.partner;
  if (role_ == Role::bass) {
    const bool hurried = static_cast<float>(inputHopFrames_) > kHurriedTempo * static_cast<float>(hopFrames_);
    const float scale = static_cast<float>(partner->samples_) / static_cast<float>(samples_);
    for (int i = 0; i < peaks.count; ++i) peaks.powers[i] *= scale * scale;
    own.switcher.assign(peaks, partner->groups_[partner->apart_ ? group : 0].picker.peaks(), size_ / partner->size_,
                        hurried);
  } else if (role_ == Role::treble && peaks.count > 0) {
    // The treble fades in as the frames of the bass fade out.
    WindowSwitcher::follow(peaks, own.picker.lastPeaks(), peaks.at(2 * kTrebleFromHz / binHz_) + 1,
                           static_cast<float>(size_) / static_cast<float>(inputHopFrames_),
                           static_cast<float>(hopFrames_) / static_cast<float>(partner->leadFrames()));
  }

  for (size_t copy = 0; copy < request.settings.copies.size(); ++copy) {
    turnPeaks(group, copy, request);
    if (partner) followPartner(group, copy, *partner);
    followEarlierChannels(group, copy);
    placeRegions(group, copy);
    const float gain = static_cast<float>(request.settings.copies[copy].gain);
    for (size_t channel = group; channel < group + channels; ++channel) {
      regions_.move(analyser_.spectra()[channel], gain, outputs_[channel]);
    }
  }
}

void PeakVocoder::turnPeaks(size_t group, size_t copy, const Request& request) noexcept {
  const Peaks& peaks = groups_[group].picker.peaks();
  const auto& map = request.settings.frequencyMap;
  const Copy& wanted = request.settings.copies[copy];
  const double seconds = static_cast<double>(place_.output) / (binHz_ * static_cast<double>(size_));
  const double sway = wanted.swayCents / 100 * std::sin(2 * kPi * wanted.swayHz * seconds);
  const float ratio = static_cast<float>(ratioOfSemitones(wanted.semitones + sway)), size = static_cast<float>(size_);
  const float inputHop = static_cast<float>(inputHopFrames_), hop = static_cast<float>(hopFrames_);
  const float homing = request.homing ? static_cast<float>(kHomingHz) * hop / (binHz_ * size) : 0;
  float *targets = targets_.data(), *oldRates = oldRates_.data(), *newRates = newRates_.data();
  float* rotations = groups_[group].rotations.data() + copy * capacity_;
  const float* lastRotations = groups_[group].lastRotations.data() + copy * capacity_;
  const int count = peaks.count;

  for (int i = 0; i < count; ++i) rotations[i] = lastRotations[peaks.parents[i]];
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    oldRates[i] = peaks.carried[i] > 0 ? peaks.advanceTurns[i] / inputHop : peaks.places[i] / size;
    newRates[i] = ratio * oldRates[i];
    targets[i] = ratio * peaks.places[i];
  }
  for (int i = 0; i < count && !map.empty(); ++i) {
    newRates[i] = ratio * mapped(oldRates[i] * size, size_, map) / size;
    targets[i] = ratio * mapped(peaks.places[i], size_, map);
  }
  // The phase must advance as the new frequency would over the output's hop, not as the old did over the input's.
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const float turns = peaks.carried[i] * wrapped(rotations[i] + wrapped(newRates[i] * hop - peaks.advanceTurns[i]));
    rotations[i] = turns - std::min(std::max(turns, -homing), homing);
  }
}

/// A partial that two layers share must turn alike in both, or its halves would cancel. The one that has it leads.
void PeakVocoder::followPartner(size_t group, size_t copy, const PeakVocoder& partner) noexcept {
  const Peaks &peaks = groups_[group].picker.peaks(), &theirs = partner.groupOf(group).picker.peaks();
  const float* theirRotations = partner.groupOf(group).rotations.data() + copy * partner.capacity_;
  float* rotations = groups_[group].rotations.data() + copy * capacity_;
  const auto outputGap = static_cast<float>(place_.output - partner.place_.output);
  const auto inputGap = static_cast<float>(place_.input - partner.place_.input);
  for (int i = 0; i < peaks.count && theirs.count > 0; ++i) {
    const float hz = peaks.places[i] * binHz_;
    if (hz > kTrebleFromHz + kBorderHz) break;
    if (peaks.shares[i] > (role_ == Role::bass ? 0 : 0.5f)) continue;
    rotations[i] =
        wrapped(theirRotations[theirs.at(hz / partner.binHz_)] + newRates_[i] * outputGap - oldRates_[i] * inputGap);
  }
}

/// What the channels do have in common keeps its place between the speakers.
void PeakVocoder::followEarlierChannels(size_t group, size_t copy) noexcept {
  const Peaks& peaks = groups_[group].picker.peaks();
  float* rotations = groups_[group].rotations.data() + copy * capacity_;
  const float tolerance = kSamePartialBins * static_cast<float>(inputHopFrames_) / static_cast<float>(size_);
  for (size_t other = 0; other < group; ++other) {
    const Peaks& theirs = groups_[other].picker.peaks();
    for (int i = 0, their = 0; i < peaks.count && theirs.count > 0; ++i) {
      while (their < theirs.count - 1 && theirs.highBins[their] < peaks.bins[i]) ++their;
      if (std::abs(theirs.advanceTurns[their] - peaks.advanceTurns[i]) > tolerance) continue;
      rotations[i] = groups_[other].rotations.data()[copy * capacity_ + their];
    }
  }
}

void PeakVocoder::placeRegions(size_t group, size_t copy) noexcept {
  const Peaks& peaks = groups_[group].picker.peaks();
  const float* rotations = groups_[group].rotations.data() + copy * capacity_;
  const float top = static_cast<float>(samples_ / 2), reach = Spectrum::kReach - 1;
  regions_.clear();
  for (int i = 0; i < peaks.count; ++i) {
    const float treble =
        shareAbove(std::max(peaks.places[i] * binHz_ - kTrebleFromHz, targets_[i] * binHz_ - lowTopHz_));
    const float shift = targets_[i] - peaks.places[i];
    const float share =
        role_ == Role::whole ? 1 : (1 - treble) * peaks.shares[i] + (role_ == Role::treble ? treble : 0);
    // A region's skirts are reflected at the ends, but a peak that leaves the spectrum would only alias.
    if (share == 0 || targets_[i] > top) continue;
    const float low = i > 0 ? static_cast<float>(peaks.highBins[i - 1]) + 0.5f : 0;
    const float high = std::min(static_cast<float>(peaks.highBins[i]) + 0.5f, top);
    regions_.add(std::max(low + shift, -reach), std::min(high + shift, top + reach), shift, share, rotations[i]);
  }
}

PeakVocoder::Coherence PeakVocoder::likeness() noexcept {
  const Peaks& peaks = groups_[0].picker.peaks();
  const std::span<Spectrum> spectra = analyser_.spectra(), lastSpectra = analyser_.lastSpectra();
  double total = 1e-30, overlap = 0, accord = 0;
  for (int i = 0; i < peaks.count; ++i) {
    double re = 0, im = 0, sizes = 1e-30, squares = 0;
    for (size_t channel = 0, bin = peaks.bins[i]; channel < spectra.size(); ++channel) {
      const SplitComplex now = spectra[channel].bins(), last = lastSpectra[channel].bins();
      const double x = now.re[bin] * last.re[bin] + now.im[bin] * last.im[bin];
      const double y = now.im[bin] * last.re[bin] - now.re[bin] * last.im[bin];
      re += x;
      im += y;
      squares += x * x + y * y;
      sizes += std::sqrt(x * x + y * y);
    }
    // What is left of these squares is the products of one channel with another.
    total += sizes;
    overlap += (sizes * sizes - squares) / sizes;
    accord += (re * re + im * im - squares) / sizes;
  }
  return {overlap / total, (overlap - accord) / total};
}

void PeakVocoder::overlapAdd(size_t channel) noexcept {
  outputs_[channel].foldEnds(samples_);
  const int lead = leadFrames(samples_);
  fft_.inverse(outputs_[channel], lead, frame_.data());
  kernels_.addProduct(fade_.data(), frame_.data() + samples_ - lead, lead, sums_[channel].data());
  kernels_.addProduct(fade_.data() + lead, frame_.data(), lead, sums_[channel].data() + lead);
}

}  // namespace intonate
