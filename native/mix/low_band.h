#pragma once

#include <span>
#include <vector>

#include "dsp/delay_line.h"
#include "settings.h"

namespace intonate {

/// Takes a signal down to a rate that holds only the bass, and a result back up. The long window costs a quarter there.
class LowBand {
 public:
  /// In low samples: how far each filter looks ahead.
  static constexpr int kDownReach = 4, kUpReach = 10;
  /// The share of the low rate that comes back up whole.
  static constexpr float kPassedShare = 0.35f;

  static int decimationFor(int sampleRate) noexcept;

  /// `hopFrames` are made at a time, at the full rate.
  LowBand(const Config& config, int keptFrames, int hopFrames);

  int decimation() const noexcept { return decimation_; }

  /// Adds so many low samples. The last stands for `lastFrame` of the input.
  void takeDown(std::span<const DelayLine> input, int64_t lastFrame, int count) noexcept;
  std::span<const DelayLine> low() const noexcept { return low_; }

  /// Makes a hop of `output`, which is `kUpReach` low samples late.
  void bringUp(size_t channel, const float* samples) noexcept;
  const float* output(size_t channel) const noexcept { return outputs_[channel].data(); }

 private:
  const Kernels& kernels_ = kernels();
  int decimation_;
  int hop_;
  Buffer downTaps_;
  Buffer upTaps_;  // A row for each phase.
  Buffer filtered_;
  std::vector<DelayLine> low_;
  std::vector<DelayLine> results_;
  std::vector<Buffer> outputs_;
};

}  // namespace intonate
