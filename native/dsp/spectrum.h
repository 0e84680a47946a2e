#pragma once

#include "dsp/buffer.h"

namespace intonate {

/// Bins 0 to size / 2 of a real signal, with margins that stand for the frequencies past both ends.
class Spectrum {
 public:
  explicit Spectrum(int largestSize) : re_(largestSize / 2 + 2 * kMargin), im_(largestSize / 2 + 2 * kMargin) {}

  /// A region may reach this many bins past either end.
  static constexpr int kReach = kMaxLanes;

  SplitComplex bins() noexcept { return {re_.data() + kMargin, im_.data() + kMargin}; }

  void clear(int size) noexcept {
    std::fill_n(re_.data(), size / 2 + 2 * kMargin, 0.0f);
    std::fill_n(im_.data(), size / 2 + 2 * kMargin, 0.0f);
  }

  /// Fills the margins with the mirror images that a real signal has there, for interpolation to read.
  void mirrorEnds(int size) noexcept {
    const auto [re, im] = bins();
    const int top = size / 2;
    for (int i = 1; i <= kMirroredBins; ++i) {
      re[-i] = re[i];
      im[-i] = -im[i];
      re[top + i] = re[top - i];
      im[top + i] = -im[top - i];
    }
  }

  /// Reflects what was moved past either end back in, conjugated.
  void foldEnds(int size) noexcept {
    const auto [re, im] = bins();
    const int top = size / 2;
    for (int i = 0; i <= kReach; ++i) {
      re[i] += re[-i];
      im[i] -= im[-i];
      re[top - i] += re[top + i];
      im[top - i] -= im[top + i];
    }
  }

 private:
  static constexpr int kMirroredBins = 4;
  static constexpr int kMargin = kReach + 2 * kMaxLanes;

  Buffer re_;
  Buffer im_;
};

}  // namespace intonate
