#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace intonate {

inline constexpr double kPi = std::numbers::pi;

/// A shift of 0 brings its phases back to the input's at this pace, which detunes by too little to notice, and in this
/// time.
inline constexpr double kHomingHz = 1, kHomingSeconds = 0.6;

constexpr double square(double x) noexcept { return x * x; }

inline double pitchOfHz(double hz) noexcept { return 69 + 12 * std::log2(hz / 440); }
inline double ratioOfSemitones(double semitones) noexcept { return std::exp2(semitones / 12); }
inline double hzOfPitch(double pitch) noexcept { return 440 * ratioOfSemitones(pitch - 69); }

/// The same angle, from -1/2 to 1/2 of a turn.
inline double wrapTurns(double turns) noexcept { return turns - std::floor(turns + 0.5); }

/// 0 up to `low`, 1 from `high`, and a straight line between.
inline double ramp(double value, double low, double high) noexcept {
  return value >= high ? 1 : value <= low ? 0 : (value - low) / (high - low);
}

/// The Hann window over -1 to 1.
inline double hann(double position) noexcept {
  return std::abs(position) < 1 ? 0.5 + 0.5 * std::cos(kPi * position) : 0;
}

/// Blackman's window over -1 to 1.
inline double blackman(double position) noexcept { return hann(position) * (0.68 + 0.32 * hann(position)); }

inline double sinc(double x) noexcept { return x == 0 ? 1 : std::sin(kPi * x) / (kPi * x); }

inline int powerOfTwoAtLeast(double value) noexcept {
  return static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::ceil(value))));
}

inline int powerOfTwoAtMost(double value) noexcept {
  return static_cast<int>(std::bit_floor(static_cast<unsigned>(value)));
}

}  // namespace intonate
