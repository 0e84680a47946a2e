#pragma once

#include "meant/key_filter.h"

namespace intonate {

/// The forward-backward algorithm. It calls `visit(at, others, all)` once for each note, backwards within each piece,
/// with the belief there by all the other notes and by that one too. Neither need add up to 1. Returns the log of how
/// much likelier the notes are than pitches drawn at random.
template <typename Visit>
double smooth(KeyFilter& filter, std::span<const Observation> notes, Visit visit) {
  // A long take is smoothed a piece at a time, each with a look-ahead, so that memory does not grow with it.
  constexpr size_t kPieceNotes = 384, kAheadNotes = 128;
  struct Step {
    KeyFilter::Belief predicted, likelihoods;
  };

  std::vector<Step> steps(std::min(notes.size(), kPieceNotes + kAheadNotes));
  KeyFilter::Belief future, others, all;
  double logEvidence = 0;
  for (size_t first = 0, end = 0, next = 0; first < notes.size(); first = next) {
    for (; end < std::min(notes.size(), first + steps.size()); ++end) {
      Step& step = steps[end % steps.size()];
      filter.predict(notes[end]);
      step.predicted = filter.belief();
      filter.weigh(notes[end], step.likelihoods);
      logEvidence += std::log(filter.update(step.likelihoods));
    }
    next = end == notes.size() ? end : first + kPieceNotes;
    KeyFilter::forEachCell([&](int singer, int key, int cell) { future[singer][key][cell] = 1; });
    for (size_t at = end; at-- > first;) {
      const Step& step = steps[at % steps.size()];
      KeyFilter::Row totals{};
      KeyFilter::forEachCell([&](int singer, int key, int cell) {
        const float predicted = step.predicted[singer][key][cell], likelihood = step.likelihoods[singer][key][cell];
        float& later = future[singer][key][cell];
        all[singer][key][cell] = (others[singer][key][cell] = predicted * later) * likelihood;
        totals[cell] += later = predicted > 0 ? later * likelihood : 0;
      });
      const auto scale = static_cast<float>(1 / KeyFilter::totalOf(totals));
      KeyFilter::forEachCell([&](int singer, int key, int cell) { future[singer][key][cell] *= scale; });
      if (at < next) visit(at, others, all);
      filter.retrodict(future, notes[at]);
    }
  }
  return logEvidence;
}

}  // namespace intonate
