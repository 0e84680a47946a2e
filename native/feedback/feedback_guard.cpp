#include "feedback/feedback_guard.h"

#include "dsp/math.h"

namespace intonate {
namespace {

// A direct path this strong is cut before it has howled.
constexpr double kUnstableGain = 0.85, kClearProminence = 0.15, kLeakMemorySeconds = 3;
// But a loop swells or fades. What repeats at one level may be a synthesiser, and is left to the probe.
constexpr double kSteadyShare = 0.1;
// A loop too short for the meter shows only as an output at full scale, whose input is a copy of it or is overloaded.
constexpr double kFullScale = 0.985, kSaturatedSeconds = 0.3, kCopyCoherence = 0.35, kOverloadPower = 0.25;
// In a reverberant room some frequencies howl over a far weaker direct path. The level then holds, with no breath.
constexpr double kRingingGain = 0.3, kHoldingPower = 0.6, kHoldSeconds = 0.5;
constexpr double kRestPower = 0.05, kBreathSeconds = 6, kProbesApartSeconds = 3;
// Either might be a singer, so it is probed: a howl dies when the output is muted, and a singer goes on.
constexpr double kMutedGain = 0.03, kMuteSeconds = 0.25, kConfirmingPower = 0.1;
// At this gain a loop dies away by 9 dB on each trip.
constexpr double kLeastCut = 0.25, kStableGain = 0.35, kLeastGain = 0.003;
constexpr double kQuickSeconds = 0.4, kSlowSeconds = 1, kFadeSeconds = 0.005;
// The level comes back while the leak is far weaker than the one that howled. A steady tone would hide it.
constexpr double kSafeShare = 0.15, kUnseenProminence = 0.02, kPeriodicRival = 0.12, kRiseDbPerSecond = 6;
// So would a delay that wanders, as it does round a drop-out. Each time that it has risen too soon, it waits longer.
constexpr double kFirstPatienceSeconds = 1.5, kMostPatienceSeconds = 12;

}  // namespace

FeedbackGuard::FeedbackGuard(int sampleRate)
    : meter_(sampleRate),
      fade_(1 / (kFadeSeconds * sampleRate)),
      unprobedSeconds_(kProbesApartSeconds),
      patienceSeconds_(kFirstPatienceSeconds) {}

void FeedbackGuard::process(const float* heard, std::span<float* const> output, int frames) noexcept {
  for (int i = 0; i < frames; ++i) {
    const float played = output[0][i];
    ++sums_.frames;
    if (std::isfinite(heard[i] + played)) {
      sums_.heardEnergy += square(heard[i]);
      sums_.playedEnergy += square(played);
      sums_.peak = std::max<double>(sums_.peak, std::abs(played));
    }
    // The meter is shown the output before it is turned down, so the gain that it reads is that of the whole loop.
    if (meter_.add(heard[i], played)) judge();
    const double wanted = mutedSeconds_ > 0 ? kMutedGain * ceiling_ : ceiling_;
    if (gain_ == 1 && wanted == 1) continue;
    gain_ = std::abs(wanted - gain_) < 1e-6 ? wanted : gain_ + fade_ * (wanted - gain_);
    for (float* plane : output) plane[i] *= static_cast<float>(gain_);
  }
}

void FeedbackGuard::judge() noexcept {
  measure();
  if (mutedSeconds_ > 0) {
    mutedSeconds_ -= meter_.scanSeconds();
    if (mutedSeconds_ > 0) return;
    if (power_ < kConfirmingPower * probedPower_) cut();
    probedPower_ = 0;
    meter_.forget();
    return;
  }
  const LeakMeter::Scan& scan = meter_.scan();
  const double loopGain = scan.gain * std::sqrt(playedPower_ / (heardPower_ + 1e-20));
  const bool hasLeaked = leakSeconds_ > 0, isSaturated = saturatedSeconds_ > kSaturatedSeconds;
  const bool isUnstable = scan.leaks && scan.prominence > kClearProminence && loopGain > kUnstableGain && !isSteady_;
  const bool rings = loopGain > kRingingGain && heldSeconds_ > kHoldSeconds && restlessSeconds_ > kBreathSeconds;
  const bool isSuspect =
      hasLeaked ? rings : isSaturated && (scan.coherence > kCopyCoherence || power_ > kOverloadPower);
  if (isUnstable || (hasLeaked && isSaturated)) {
    howlingGain_ = loopGain;
    // What is already on its way round is let out.
    mutedSeconds_ = scan.delaySeconds + kMuteSeconds / 2;
    cut();
  } else if (isSuspect && unprobedSeconds_ > kProbesApartSeconds) {
    howlingGain_ = hasLeaked ? loopGain : 1;
    mutedSeconds_ = kMuteSeconds + (hasLeaked ? scan.delaySeconds : 0);
    probedPower_ = power_;
    unprobedSeconds_ = restlessSeconds_ = 0;
  } else if (ceiling_ < 1 && meter_.heardSeconds() > kSlowSeconds && scan.rival < kPeriodicRival) {
    const bool isCalm = scan.prominence < kUnseenProminence || loopGain < kSafeShare * std::min(1.0, howlingGain_);
    calmSeconds_ = isCalm ? calmSeconds_ + meter_.scanSeconds() : 0;
    if (calmSeconds_ > patienceSeconds_) {
      ceiling_ = std::min(1.0, ceiling_ * std::pow(10, kRiseDbPerSecond * meter_.scanSeconds() / 20));
      hasRisen_ = true;
    }
  }
  meter_.remember(ceiling_ < 1 ? kSlowSeconds : kQuickSeconds);
}

void FeedbackGuard::measure() noexcept {
  const double seconds = meter_.scanSeconds();
  isSteady_ = std::abs(sums_.heardEnergy / sums_.frames - power_) < kSteadyShare * power_;
  power_ = sums_.heardEnergy / sums_.frames;
  const bool holds = power_ > kHoldingPower * heldPower_;
  heldPower_ = holds ? std::max(power_, heldPower_) : power_;
  heardPower_ += seconds / kSlowSeconds * (power_ - heardPower_);
  playedPower_ += seconds / kSlowSeconds * (sums_.playedEnergy / sums_.frames - playedPower_);
  heldSeconds_ = holds ? heldSeconds_ + seconds : 0;
  restlessSeconds_ = power_ > kRestPower * heardPower_ ? restlessSeconds_ + seconds : 0;
  saturatedSeconds_ = sums_.peak >= kFullScale ? saturatedSeconds_ + seconds : 0;
  leakSeconds_ = meter_.scan().leaks ? kLeakMemorySeconds : leakSeconds_ - seconds;
  unprobedSeconds_ += seconds;
  sums_ = {};
}

void FeedbackGuard::cut() noexcept {
  ceiling_ = std::max(kLeastGain, ceiling_ * std::min(kLeastCut, kStableGain / howlingGain_));
  if (hasRisen_) patienceSeconds_ = std::min(2 * patienceSeconds_, kMostPatienceSeconds);
  hasRisen_ = false;
  saturatedSeconds_ = calmSeconds_ = 0;
  unprobedSeconds_ = kProbesApartSeconds;
  hasActed_.store(true, std::memory_order_relaxed);
}

}  // namespace intonate
