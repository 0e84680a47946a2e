#include "feedback/backing_canceller.h"

#include "dsp/math.h"

namespace intonate {
namespace {

constexpr double kLeastBlockSeconds = 0.03, kResponseSeconds = 0.8;
// What to expect of a room: direct sound, and reverberation that dies away by this time constant in power. Their shares
// are of the gain that the meter read, and are low because a bold filter learns the singer too.
constexpr double kDecaySeconds = 0.06, kDirectSeconds = 0.001;
constexpr float kDirectShare = 0.2f, kReverberantShare = 0.4f;
// A drop-out moves the echo by more than this, and the room must then be learnt again.
constexpr double kMovedSeconds = 0.0004, kClearProminence = 0.1;
// It stops when it has come to add more than it takes out, as it does once headphones are plugged in.
constexpr double kHarmfulShare = 2, kEnergySeconds = 0.5;

}  // namespace

BackingCanceller::BackingCanceller(int sampleRate, int channels)
    : sampleRate_(sampleRate),
      channels_(channels),
      frames_(powerOfTwoAtLeast(kLeastBlockSeconds * sampleRate)),
      meter_(sampleRate),
      canceller_({frames_, static_cast<int>(kResponseSeconds * sampleRate / frames_), std::min(channels, 2)}),
      waiting_(frames_ * channels),
      mid_(frames_),
      side_(frames_),
      echo_(frames_),
      error_(frames_) {}

void BackingCanceller::process(float* backing, float* heard, int frames) noexcept {
  for (int i = 0; i < frames; ++i, backing += channels_) {
    const float left = backing[0], right = backing[channels_ - 1], playing = mid_[position_];
    mid_[position_] = (left + right) / 2;
    side_[position_] = (left - right) / 2;
    std::swap_ranges(backing, backing + channels_, waiting_.data() + position_ * channels_);
    if (meter_.add(heard[i], playing)) watch();
    if (isPredicting_ && std::isfinite(heard[i])) {
      heardEnergy_ += square(heard[i]);
      errorEnergy_ += square(error_[position_] = heard[i] -= echo_[position_]);
    }
    if (++position_ == frames_) endBlock();
  }
}

void BackingCanceller::watch() noexcept {
  const LeakMeter::Scan& scan = meter_.scan();
  const bool isNew = delaySeconds_ == 0 || (std::abs(scan.delaySeconds - delaySeconds_) > kMovedSeconds &&
                                            scan.prominence > kClearProminence && errorEnergy_ > heardEnergy_);
  if (!scan.leaks || !isNew) return;
  delaySeconds_ = scan.delaySeconds;
  isPredicting_ = false;
  const auto direct = static_cast<int>(delaySeconds_ * sampleRate_),
             reach = static_cast<int>(kDirectSeconds * sampleRate_);
  const auto power = static_cast<float>(square(scan.gain)),
             decayFrames = static_cast<float>(kDecaySeconds * sampleRate_);
  const float kept = 1 - 1 / decayFrames;
  float tail = kReverberantShare * power / decayFrames;
  canceller_.expect([&](int frame) {
    if (frame < direct - reach) return 0.0f;
    return frame <= direct + reach ? kDirectShare * power / static_cast<float>(2 * reach) : tail *= kept;
  });
}

void BackingCanceller::endBlock() noexcept {
  position_ = 0;
  if (isPredicting_) canceller_.adapt(error_.data());
  if (errorEnergy_ > kHarmfulShare * heardEnergy_) {
    delaySeconds_ = errorEnergy_ = 0;
    meter_.forget();
  }
  const double kept = 1 - frames_ / (kEnergySeconds * sampleRate_);
  heardEnergy_ *= kept;
  errorEnergy_ *= kept;
  const float* references[] = {mid_.data(), side_.data()};
  canceller_.predict(references, echo_.data());
  isPredicting_ = delaySeconds_ > 0;
}

}  // namespace intonate
