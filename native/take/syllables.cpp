#include "take/syllables.h"

#include "dsp/math.h"

namespace intonate {
namespace {

// A new syllable on the same pitch shows as a dip below this share of the level on both sides.
constexpr double kDipShare = 0.4, kDipSeconds = 0.12;
// A string that is struck again need not dip. Its level has been falling, and leaps by this much within this time.
constexpr double kStrikeRise = 1.2, kStrikeSeconds = 0.04;
// Just before and after that, it falls at under this share of the pace of the leap. Tremolo falls as fast as it rises.
constexpr double kDecayShare = 0.45;

bool isDip(std::span<const float> levels, int at, int reach) {
  const float level = levels[at];
  float before = 0, after = 0;
  for (int away = 1; away <= reach; ++away) {
    const float earlier = at >= away ? levels[at - away] : level;
    const float later = at + away < std::ssize(levels) ? levels[at + away] : level;
    if (earlier < level || later < level) return false;
    before = std::max(before, earlier);
    after = std::max(after, later);
  }
  return level < kDipShare * std::min(before, after);
}

bool isStrike(std::span<const float> levels, int at, int rise) {
  if (at < 2 * rise || at + 3 * rise >= std::ssize(levels) || levels[at + rise] < kStrikeRise * levels[at])
    return false;
  const double steepest = std::pow(1.0 * levels[at + rise] / levels[at], kDecayShare);
  const auto decays = [&](int from) {
    return levels[from + 2 * rise] < levels[from] && levels[from] < steepest * levels[from + rise] &&
           levels[from + rise] < steepest * levels[from + 2 * rise];
  };
  return levels[at] < levels[at + 1] && levels[at] <= levels[at - 1] && decays(at - 2 * rise) && decays(at + rise);
}

}  // namespace

std::vector<int> syllableStarts(std::span<const float> levels, double hopSeconds) {
  const auto hopsIn = [&](double seconds) { return static_cast<int>(seconds / hopSeconds + 0.5); };
  const int last = static_cast<int>(levels.size()) - 1, reach = hopsIn(kDipSeconds), rise = hopsIn(kStrikeSeconds);
  // The level of a low note ripples with its period.
  std::vector<float> even(levels.size());
  for (int at = 0; at <= last; ++at)
    even[at] =
        static_cast<float>((1.0 * levels[std::max(at - 1, 0)] + levels[at] + levels[std::min(at + 1, last)]) / 3);
  std::vector<int> starts;
  for (int at = 1; at < last; ++at) {
    const bool isLowPoint = levels[at] <= levels[at - 1] && levels[at] < levels[at + 1];
    if ((isLowPoint && isDip(levels, at, reach)) || isStrike(even, at, rise)) starts.push_back(at);
  }
  return starts;
}

}  // namespace intonate
