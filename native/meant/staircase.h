#pragma once

#include <array>

#include "dsp/math.h"

namespace intonate {

/// Fits the best staircase to a run of pitches as they come, by Viterbi's method over a grid of levels.
class Staircase {
 public:
  explicit Staircase(double hopSeconds) : hopSeconds_(hopSeconds) {}

  /// Begins another run.
  void reset() noexcept {
    costs_.fill(0);
    starts_.fill(0);
    leastCost_ = 0;
    length_ = start_ = 0;
  }

  void add(double pitch) noexcept {
    const double costOfChange = leastCost_ + kChangeCost;
    const int first = std::max(0, static_cast<int>((pitch - kFurthestSemitones) * kLevelsPerSemitone) + 1);
    const int last = std::min(kLevels - 1, static_cast<int>((pitch + kFurthestSemitones) * kLevelsPerSemitone));
    for (int level = first; level <= last; ++level) {
      if (costOfChange < costs_[level]) {
        costs_[level] = costOfChange;
        starts_[level] = length_;
      }
      costs_[level] += hopSeconds_ * (square(pitch - 1.0 * level / kLevelsPerSemitone) - square(kFurthestSemitones));
      if (costs_[level] >= leastCost_) continue;
      leastCost_ = costs_[level];
      start_ = starts_[level];
      pitch_ = 1.0 * level / kLevelsPerSemitone;
    }
    ++length_;
  }

  /// Of the last step of the best staircase so far.
  unsigned hops() const noexcept { return length_ - start_; }
  double pitch() const noexcept { return pitch_; }

 private:
  static constexpr int kLevelsPerSemitone = 4, kLevels = 144 * kLevelsPerSemitone;
  // What a change of note must save, in squared semitones times seconds: more than half a cycle of vibrato does.
  static constexpr double kChangeCost = 0.055;
  // A pitch further than this from a note counts no more against it, so that scoops and slides stay with their note.
  static constexpr double kFurthestSemitones = 1.2;

  double hopSeconds_;
  std::array<double, kLevels> costs_{};  // Counted from that of being far away, so only the levels near a pitch change.
  std::array<unsigned, kLevels> starts_{};
  double leastCost_ = 0;
  unsigned length_ = 0;
  unsigned start_ = 0;
  double pitch_ = 0;
};

}  // namespace intonate
