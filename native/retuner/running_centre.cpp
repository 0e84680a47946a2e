#include "retuner/running_centre.h"

#include "dsp/math.h"

namespace intonate {
namespace {

// The middle of singers' rates, and for how long a vibrato keeps its phase.
constexpr double kVibratoHz = 6.1, kVibratoSeconds = 0.2;
// A young note wavers as it settles, and a vibrato takes time to grow. So at first the centre follows most of what the
// pitch does, which centres short notes, and later it follows little, which keeps the vibrato of long ones.
constexpr double kFirstVibratoSemitones = 0.05, kVibratoSemitones = 0.2, kVibratoGrowthSeconds = 0.4;
constexpr double kFirstWanderPerSecond = 1.2, kWanderPerSecond = 0.2, kSettlingSeconds = 0.3;  // In squared semitones.
constexpr double kJitterSemitones = 0.03;
constexpr double kFirstErrorSemitones = 0.5;
// Further than any vibrato reaches, the pitch has jumped.
constexpr double kJumpSemitones = 1.5;
// A centre that moves this many semitones a second, over this time, is sliding and not wandering.
constexpr double kSlidingFrom = 5, kSlidingBy = 9, kSpeedSeconds = 0.02;
constexpr double kSettledSeconds = 0.7;

}  // namespace

RunningCentre::RunningCentre(double hopSeconds)
    : hopSeconds_(hopSeconds), gains_(static_cast<size_t>(kSettledSeconds / hopSeconds)) {
  const double kept = std::exp(-hopSeconds / kVibratoSeconds), firstSway = square(kFirstVibratoSemitones);
  cosine_ = kept * std::cos(2 * kPi * kVibratoHz * hopSeconds);
  sine_ = kept * std::sin(2 * kPi * kVibratoHz * hopSeconds);
  std::array<State, 3> doubt = {{{square(kFirstErrorSemitones), 0, 0}, {0, firstSway, 0}, {0, 0, firstSway}}};
  double seconds = 0;
  for (State& gain : gains_) {
    const double sway =
        square(std::lerp(kFirstVibratoSemitones, kVibratoSemitones, ramp(seconds, 0, kVibratoGrowthSeconds)));
    const double wander =
        kFirstWanderPerSecond * std::pow(kWanderPerSecond / kFirstWanderPerSecond, ramp(seconds, 0, kSettlingSeconds));
    const State noise = {wander * hopSeconds, sway * (1 - kept * kept), sway * (1 - kept * kept)};
    seconds += hopSeconds;
    const std::array<State, 3> half = {turned(doubt[0]), turned(doubt[1]), turned(doubt[2])};
    State shared{};
    for (int i = 0; i < 3; ++i) {
      doubt[i] = turned({half[0][i], half[1][i], half[2][i]});
      doubt[i][i] += noise[i];
      shared[i] = doubt[i][0] + doubt[i][1];
    }
    for (int i = 0; i < 3; ++i) {
      gain[i] = shared[i] / (shared[0] + shared[1] + kJitterSemitones * kJitterSemitones);
      for (int j = 0; j < 3; ++j) doubt[i][j] -= gain[i] * shared[j];
    }
  }
}

void RunningCentre::start(double pitch) noexcept {
  state_ = {pitch, 0, 0};
  semitonesPerSecond_ = 0;
  hops_ = 0;
}

double RunningCentre::steadiness() const noexcept {
  return 1 - ramp(std::abs(semitonesPerSecond_), kSlidingFrom, kSlidingBy);
}

void RunningCentre::add(double pitch) noexcept {
  if (std::abs(pitch - state_[0] - state_[1]) > kJumpSemitones) start(pitch);
  state_ = turned(state_);
  const double surprise = pitch - state_[0] - state_[1];
  for (int i = 0; i < 3; ++i) state_[i] += gains_[hops_][i] * surprise;
  semitonesPerSecond_ += (gains_[hops_][0] * surprise - semitonesPerSecond_ * hopSeconds_) / kSpeedSeconds;
  hops_ = std::min(hops_ + 1, gains_.size() - 1);
}

}  // namespace intonate
