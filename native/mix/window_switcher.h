#pragma once

#include "mix/peak_picker.h"

namespace intonate {

/// Shares the low partials between a long window and a short one. The long one parts close neighbours, but breaks a
/// partial that moves into pieces, which then beat. So one that moves, and stands alone, goes to the short one.
class WindowSwitcher {
 public:
  /// Brings the history of the short window's lowest `count` peaks up to date. `binsPerTurn` is its size over its hop,
  /// and `step` is how far a peak may go towards a new share.
  static void follow(Peaks& peaks, const Peaks& last, int count, float binsPerTurn, float step) noexcept;

  /// For each frame of the long window. `ratio` is that of the two sizes, and the short one's peaks are a little older.
  /// Their powers are on one scale.
  void assign(Peaks& longer, Peaks& shorter, int ratio, bool hurried) noexcept;

 private:
  // Sums over the recent peaks, by their amplitudes.
  float weight_ = 0;
  float crowding_ = 0;
  float gliding_ = 0;
};

}  // namespace intonate
