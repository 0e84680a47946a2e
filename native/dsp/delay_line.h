#pragma once

#include <algorithm>
#include <cstdint>

#include "dsp/buffer.h"

namespace intonate {

/// The recent past of a signal, always in one piece.
class DelayLine {
 public:
  /// Keeps `keptFrames`, and takes up to that many at a time. `makeRoom` can be asked for `batchFrames` more.
  explicit DelayLine(int keptFrames, int batchFrames = 0)
      : keptFrames_((keptFrames + kMaxLanes - 1) & -kMaxLanes),
        capacity_(2 * keptFrames_ + batchFrames),
        origin_(keptFrames_),
        samples_(capacity_),
        end_(keptFrames_) {}

  /// Nothing moves while the next `frames` are added, so another thread may meanwhile read older ones with `at`.
  void makeRoom(int frames) noexcept {
    if (end_ + frames <= capacity_) return;
    // Moving by whole vectors keeps each hop aligned.
    const int dropped = (end_ - keptFrames_) & -kMaxLanes;
    std::copy(samples_.data() + dropped, samples_.data() + end_, samples_.data());
    end_ -= dropped;
    origin_ -= dropped;
  }

  /// Moves the present on by `frames`, and returns where the caller must put them.
  float* extend(int frames) noexcept {
    makeRoom(frames);
    end_ += frames;
    return samples_.data() + end_ - frames;
  }

  /// The newest sample is 1 ago.
  const float* ago(int frames) const noexcept { return samples_.data() + end_ - frames; }

  /// The first sample that was ever added is at 0.
  const float* at(int64_t frame) const noexcept { return samples_.data() + (origin_ + frame); }
  int64_t length() const noexcept { return end_ - origin_; }

 private:
  int keptFrames_;
  int capacity_;
  int64_t origin_;
  Buffer samples_;
  alignas(kCacheLineBytes) int end_;
};

}  // namespace intonate
