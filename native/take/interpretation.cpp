#include "take/interpretation.h"

#include "meant/note_chooser.h"
#include "take/drift.h"
#include "take/smoothing.h"

namespace intonate {
namespace {

// A singer who sits further than this from a key may as well have heard a band in the next.
constexpr double kBetweenKeysSemitones = 0.45;

/// Songs repeat themselves, so each note learns from those to either side of it which pitch classes this one uses.
void learnUsage(std::span<NoteChooser> choosers, std::span<const Observation> notes) {
  for (size_t at = 0; at < notes.size(); ++at) choosers[at].weigh(notes[at]);
  for (const bool backwards : {false, true}) {
    NoteChooser::Usage usage{};
    for (size_t step = 0; step < notes.size(); ++step) {
      const size_t at = backwards ? notes.size() - 1 - step : step;
      for (int pitchClass = 0; pitchClass < 12; ++pitchClass) choosers[at].usage()[pitchClass] += usage[pitchClass];
      choosers[at].addTo(usage, notes[at]);
    }
  }
}

}  // namespace

Interpretation interpret(std::vector<Observation> notes, const MelodyPrior& prior) {
  using Belief = KeyFilter::Belief;
  const size_t count = notes.size();
  const bool anchored = prior.isKeyKnown || prior.hasBacking;
  std::vector<NoteChooser> choosers(count + 1);
  std::vector<std::optional<Tonic>> tonics(count + 1);
  std::vector<double> drifts(count);
  const auto expect = [&](size_t at, const Belief& others, const Belief& all) {
    choosers[at].commit(all, choosers[at + 1]);
    choosers[at].expect(others, prior);
  };
  KeyFilter filter;
  filter.begin(prior);
  const double logEvidence = smooth(filter, notes, [&](size_t at, const Belief& others, const Belief& all) {
    if (!anchored) tonics[at] = driftingTonic(all);
    if (!tonics[at]) expect(at, others, all);
  });

  // With its drift taken out, a stretch that was sung alone is weighed again as if it had been sung to a band.
  for (size_t first = 0, end = 0; first < count; first = ++end) {
    while (tonics[end]) ++end;
    if (end == first) continue;
    const std::span stretch = std::span(notes).subspan(first, end - first);
    std::ranges::copy(driftOf(std::span(tonics).subspan(first, end - first), stretch), &drifts[first]);
    for (size_t at = first; at < end; ++at) notes[at].pitch -= drifts[at];
    filter.begin(prior, true);
    smooth(filter, stretch,
           [&](size_t at, const Belief& others, const Belief& all) { expect(first + at, others, all); });
  }

  for (NoteChooser& chooser : choosers) chooser.trust(logEvidence, prior);
  learnUsage(choosers, notes);
  Interpretation meant;
  double offset = 0;
  for (size_t at = 0; at < count; ++at) {
    const double share = 1 / static_cast<double>(count);
    NoteChooser& chooser = choosers[at];
    chooser.weigh(notes[at]);
    for (int key = 0; key < KeyFilter::kKeys; ++key) meant.keys[key] += share * chooser.keyChances()[key];
    meant.keyChance += share * std::ranges::max(chooser.keyChances());
    meant.certainty += share * chooser.certainty();
    const int target = chooser.likeliest();
    meant.notes.push_back({1.0 * target, chooser.offset() + drifts[at], chooser.chanceOf(target)});
    offset += share * meant.notes.back().offset;
  }
  if (!anchored)
    meant.certainty = std::min(meant.certainty, 1 - ramp(std::abs(offset), kBetweenKeysSemitones, 0.5) / 2);
  return meant;
}

}  // namespace intonate
