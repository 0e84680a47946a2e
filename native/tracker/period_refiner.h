#pragma once

#include "dsp/delay_line.h"
#include "layout.h"

namespace intonate {

struct Measurement {
  double periodFrames;
  double agoFrames;  // The moment that the period belongs to.
};

/// Measures a roughly known period at the full rate, over a short window as near to a given moment as the input allows.
class PeriodRefiner {
 public:
  explicit PeriodRefiner(const Layout& layout);

  /// How much history a measurement needs beyond its moment.
  static int reachFrames(const Layout& layout) noexcept;

  /// `end` is just past the newest sample.
  Measurement refine(const float* end, double roughPeriodFrames, int agoFrames) noexcept;

 private:
  const Kernels& kernels_ = kernels();
  int sampleRate_;
  Buffer window_;
};

}  // namespace intonate
