#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace intonate {

/// The centre of a note whose future is not in view. A median of its past would trail a wandering voice by a fifth of a
/// second. So a Kalman filter takes the pitch for a centre that wanders plus a vibrato, and follows all but the
/// vibrato.
class RunningCentre {
 public:
  explicit RunningCentre(double hopSeconds);

  /// Begins a note at its first pitch.
  void start(double pitch) noexcept;
  void add(double pitch) noexcept;
  double centre() const noexcept { return state_[0]; }
  /// From 0 in a slide, to 1 on a note.
  double steadiness() const noexcept;

 private:
  /// The centre, and the two coordinates of the vibrato's turning phasor.
  using State = std::array<double, 3>;

  State turned(const State& state) const noexcept {
    return {state[0], cosine_ * state[1] - sine_ * state[2], sine_ * state[1] + cosine_ * state[2]};
  }

  double cosine_;
  double sine_;
  double hopSeconds_;
  std::vector<State> gains_;  // They depend only on the note's age, and settle.
  State state_{};
  double semitonesPerSecond_ = 0;
  size_t hops_ = 0;
};

}  // namespace intonate
