#include "tracker/pitch_tracker.h"

namespace intonate {
namespace {

// The harmonics below this carry the pitch; above it, breath and consonants take over.
constexpr double kLowPassHz = 2000;
constexpr double kLowPassSeconds = 0.0007;
// What leaks through the filter from a whistle far above it would fold down to a false pitch.
constexpr float kShrillShare = 1e-3f;
// A faster change than this is a jump to another note or octave, and says nothing of where the pitch goes next.
constexpr double kFastestSemitonesPerSecond = 150;
constexpr double kSlopeTrust = 0.8;
constexpr double kSlopeFollow = 0.85;

}  // namespace

PitchTracker::PitchTracker(const Config& config, const Layout& layout, int batchHops)
    : layout_(layout),
      lowPassTaps_(4 * static_cast<int>(std::ceil(kLowPassSeconds * config.sampleRate / 4))),
      lowPass_(lowPassTaps_),
      shrillShare_(kShrillShare / static_cast<float>(config.channels * config.channels)),
      downmix_(layout.hopFrames),
      mono_(lowPassTaps_ + 2 * layout.hopFrames),
      filtered_(std::max(0, layout.searchAheadFrames) + (layout.pathHops + 2) * layout.hopFrames +
                    PeriodRefiner::reachFrames(layout),
                batchHops * layout.hopFrames),
      shrill_(batchHops + 1),
      search_(config, layout, lowPassTaps_ / 2, batchHops),
      path_(layout),
      refiner_(layout) {
  const double cutoff = std::min(0.45, std::max(kLowPassHz, 1.25 * config.highestHz) / config.sampleRate);
  const auto tap = [&](int i) {
    const double offset = i - (lowPassTaps_ - 1) / 2.0;
    return sinc(2 * cutoff * offset) * hann(2 * offset / (lowPassTaps_ + 1));
  };
  double total = 0;
  for (int i = 0; i < lowPassTaps_; ++i) total += tap(i) * config.channels;
  for (int i = 0; i < lowPassTaps_; ++i) lowPass_[i] = static_cast<float>(tap(i) / total);
}

void PitchTracker::makeRoom(int hops) noexcept {
  filtered_.makeRoom(hops * layout_.hopFrames);
  search_.makeRoom(hops);
}

void PitchTracker::hear(std::span<const DelayLine> channels) noexcept {
  const int hop = layout_.hopFrames;
  char& shrill = shrill_[static_cast<size_t>(mono_.length() / hop % std::ssize(shrill_))];
  downmix_.mix(channels, hop, mono_.extend(hop));
  float* filtered = filtered_.extend(hop);
  kernels_.correlate(lowPass_.data(), lowPassTaps_, mono_.ago(hop + lowPassTaps_ - 1), hop, filtered);
  shrill = kernels_.energy(filtered, hop) < shrillShare_ * kernels_.energy(mono_.ago(hop), hop);
  search_.correlate(filtered);
}

Sung PitchTracker::judge() noexcept {
  const int hop = layout_.hopFrames;
  search_.search(judged_, shrill_[static_cast<size_t>(judged_ % std::ssize(shrill_))], path_.next());
  ++judged_;
  path_.advance();

  const Candidate& choice = path_.choice();
  if (choice.periodFrames == 0) {
    lastPitch_ = 0;
    return {.level = path_.level()};
  }

  const int agoFrames = layout_.searchAheadFrames + layout_.pathHops * hop - lowPassTaps_ / 2;
  const Measurement measured = refiner_.refine(filtered_.at(judged_ * hop), choice.periodFrames, agoFrames);
  const double hz = layout_.sampleRate / measured.periodFrames, pitch = pitchOfHz(hz);
  const double slope = (pitch - lastPitch_) / std::max(hop + lastAgoFrames_ - measured.agoFrames, hop / 2.0);
  const bool continuous = std::abs(slope) * layout_.sampleRate < kFastestSemitonesPerSecond;
  slope_ = continuous ? slope_ + kSlopeFollow * (kSlopeTrust * slope - slope_) : 0;
  lastPitch_ = pitch;
  lastAgoFrames_ = measured.agoFrames;

  // A stale pitch would leave vibrato in the output, so it is carried forward along its slope.
  const double predicted = slope_ * (measured.agoFrames - agoFrames);
  return {hz * ratioOfSemitones(predicted), pitch + predicted, slope_, choice.correlation, path_.level()};
}

}  // namespace intonate
