#pragma once

#include <span>
#include <vector>

namespace intonate {

/// A take's pitch at evenly spaced moments. lib/music/heard/pitch-curve.ts describes each field.
struct PitchCurve {
  double firstSeconds;
  double stepSeconds;
  std::span<const float> pitches;
  std::span<const float> levels;
};

/// lib/music/heard/segmentation.ts describes each field.
struct HeardNote {
  double startSeconds;
  double endSeconds;
  double pitch;
  double centre;
  double spread;
  double level;
  double onsetSeconds;
  double tailSeconds;
};

/// Cuts a take into notes. It knows no key, so a note may lie anywhere. This allocates, and is not for a callback.
std::vector<HeardNote> findNotes(const PitchCurve& sung);

}  // namespace intonate
