#pragma once

#include "feedback/echo_canceller.h"
#include "feedback/leak_meter.h"

namespace intonate {

/// Takes a backing that is being played out of the microphone's signal, once it has been found there. The backing is
/// played one block late, so that each block's echo is known before it comes and the voice need not wait. Real-time
/// safe.
class BackingCanceller {
 public:
  BackingCanceller(int sampleRate, int channels);

  int lateFrames() const noexcept { return frames_; }

  /// Both are changed in place. The backing is interleaved.
  void process(float* backing, float* heard, int frames) noexcept;

 private:
  void watch() noexcept;
  void endBlock() noexcept;

  int sampleRate_;
  int channels_;
  int frames_;
  LeakMeter meter_;
  EchoCanceller canceller_;
  Buffer waiting_;
  Buffer mid_, side_;  // Left and right are much alike, which would slow the filter down.
  Buffer echo_, error_;
  int position_ = 0;
  double delaySeconds_ = 0;  // 0 while there is no leak.
  bool isPredicting_ = false;
  double heardEnergy_ = 0, errorEnergy_ = 0;
};

}  // namespace intonate
