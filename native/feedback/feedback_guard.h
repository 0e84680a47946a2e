#pragma once

#include <atomic>
#include <span>

#include "feedback/leak_meter.h"

namespace intonate {

/// Turns the output down when it comes back through the microphone loud enough to howl, and up again when the leak has
/// gone. Until then it changes nothing. Real-time safe.
class FeedbackGuard {
 public:
  explicit FeedbackGuard(int sampleRate);

  /// `output` is what was made of `heard`, and is changed in place.
  void process(const float* heard, std::span<float* const> output, int frames) noexcept;

  /// Any thread.
  bool hasActed() const noexcept { return hasActed_.load(std::memory_order_relaxed); }

 private:
  struct Sums {
    int frames = 0;
    double heardEnergy = 0;
    double playedEnergy = 0;
    double peak = 0;
  };

  void judge() noexcept;
  void measure() noexcept;
  void cut() noexcept;

  LeakMeter meter_;
  double fade_;
  Sums sums_;
  double gain_ = 1;
  double ceiling_ = 1;
  double howlingGain_ = 1;  // Of the loop, when it last howled.
  double power_ = 0;  // Of what was heard in the last scan.
  double heardPower_ = 0, playedPower_ = 0;  // Over the last second.
  double heldPower_ = 0;
  bool isSteady_ = false;
  double probedPower_ = 0;
  double heldSeconds_ = 0;
  double restlessSeconds_ = 0;
  double saturatedSeconds_ = 0;
  double calmSeconds_ = 0;
  double unprobedSeconds_;
  double patienceSeconds_;
  bool hasRisen_ = false;
  double leakSeconds_ = 0, mutedSeconds_ = 0;  // These two count down.
  std::atomic<bool> hasActed_ = false;
};

}  // namespace intonate
