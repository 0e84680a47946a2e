#pragma once

#include "meant/key_filter.h"

namespace intonate {

/// lib/music/meant/whole-take.ts describes each field.
struct Interpretation {
  struct Note {
    double target;
    double offset;
    double sureness;
  };

  std::vector<Note> notes;
  std::array<double, KeyFilter::kKeys> keys{};
  double keyChance = 0;
  double certainty = 0;
};

/// Finds the notes that were meant, by the whole of a take. This allocates, and is not for a callback.
Interpretation interpret(std::vector<Observation> notes, const MelodyPrior& prior);

}  // namespace intonate
