#pragma once

#include <array>

#include "settings.h"

namespace intonate {

/// Decides which note of the scale is being sung. Distance from a note costs for as long as it lasts, and a change of
/// note costs once, so evidence for a neighbour builds up over time, and the change is then dated back to its start.
class NotePath {
 public:
  struct Choice {
    int index;  // In the scale.
    int hops;  // For how long it has been sung, this hop included.
  };

  explicit NotePath(double hopMs) : hopMs_(hopMs) {}

  void reset() noexcept { first_ = kNowhere; }

  /// The scale must have a note.
  Choice follow(double pitch, const Settings& settings) noexcept;

 private:
  struct State {
    double cost;  // In semitones times milliseconds.
    int hops;
  };

  // Only the notes around the nearest one are in the running.
  static constexpr int kWidth = 7;
  static constexpr int kNowhere = -2 * kWidth;

  void steady(double pitch, bool onset) noexcept;
  double loyalty(double pitch, double lowerPitch, double upperPitch) noexcept;

  double hopMs_;
  std::array<State, kWidth> states_{};
  int first_ = kNowhere;
  int best_ = 0;
  double phraseMs_ = 0;
  double notePitch_ = 0;
  double steadyPitch_ = 0;
  double borderMs_ = 0;
};

}  // namespace intonate
