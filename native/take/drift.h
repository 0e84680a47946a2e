// A singer alone may sink through several keys. Their tonic is followed round the octave, and the take put in one key.
#pragma once

#include <optional>

#include "meant/key_filter.h"

namespace intonate {

struct Tonic {
  double pitchClass;  // Semitones above C, with a fraction.
  bool isAccurate;
  double logOdds;  // That the singer is alone, and not accompanied.
};

/// Empty unless the singer is more likely alone than accompanied.
std::optional<Tonic> driftingTonic(const KeyFilter::Belief& belief);

/// For each note, the semitones by which the singer then lay above the key that the take is put in, or 0 if in doubt.
std::vector<double> driftOf(std::span<const std::optional<Tonic>> tonics, std::span<const Observation> notes);

}  // namespace intonate
