#pragma once

#include "dsp/buffer.h"
#include "dsp/spectrum.h"

namespace intonate {

/// The FFT of a real signal whose size is a power of two.
class Fft {
 public:
  /// Each pass needs four whole vectors of complex numbers.
  static constexpr int kSmallestSize = 8 * kMaxLanes;

  explicit Fft(int size);

  int size() const noexcept { return plan_.size; }

  void forward(const float* samples, Spectrum& spectrum) noexcept {
    kernels_.forwardFft(plan_, samples, spectrum.bins());
    spectrum.mirrorEnds(size());
  }

  /// Makes only the `reach` samples on each side of time 0. They come out `size()` times too large.
  void inverse(Spectrum& spectrum, int reach, float* samples) noexcept {
    kernels_.inverseFft(plan_, spectrum.bins(), reach, samples);
  }

 private:
  const Kernels& kernels_ = kernels();
  Buffer work_;
  FftPlan plan_;
};

}  // namespace intonate
