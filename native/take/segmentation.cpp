#include "take/segmentation.h"

#include "meant/staircase.h"
#include "retuner/vibrato_filter.h"
#include "take/median.h"
#include "take/syllables.h"

namespace intonate {
namespace {

using Run = std::span<const float>;

constexpr double kShortestNoteSeconds = 0.1, kShortestPhraseSeconds = 0.05;
// A held note may wander by a little more than the smallest step.
constexpr double kSmallestStepSemitones = 0.5, kWanderSemitones = 0.15;
constexpr double kWholeCyclesSeconds = 0.27;
constexpr double kWidestScoopSemitones = 6;
// Of the note's own level.
constexpr double kVowelShare = 0.6;
// A sound is no note if it is both this brief and this far below the usual level of the take.
constexpr double kBriefSeconds = 0.25, kFaintShare = 0.2;
constexpr int kCentreSteps = 3;
constexpr double kCentreWidthSemitones = 0.5;

Run between(Run run, int from, int to) { return run.subspan(from, to - from); }

std::vector<float> withoutWideVibrato(const PitchCurve& curve) {
  VibratoFilter filter(curve.stepSeconds);
  std::vector<float> centres(curve.pitches.size());
  for (int at = 0, phraseStart = 0; at < std::ssize(centres); ++at) {
    if (curve.pitches[at] == 0) {
      filter.reset();
      phraseStart = at + 1;
    } else {
      const int hops = std::min(filter.add(curve.pitches[at]), at - phraseStart + 1);
      std::fill_n(centres.begin() + (at + 1 - hops), hops, static_cast<float>(filter.centre()));
    }
  }
  return centres;
}

std::vector<int> pitchChanges(Run pitches, Staircase& stairs) {
  std::vector<int> lastStarts, changes;
  stairs.reset();
  for (const float pitch : pitches) {
    stairs.add(pitch);
    lastStarts.push_back(static_cast<int>(lastStarts.size() + 1 - stairs.hops()));
  }
  for (int at = lastStarts.back(); at > 0; at = lastStarts[at - 1]) changes.push_back(at);
  return changes;
}

/// A step that is small beside the vibrato around it is part of that vibrato, unless both its sides hold whole cycles.
bool isOneNote(Run first, Run second, double hopSeconds) {
  const double firstCentre = median(first), secondCentre = median(second);
  const double excess = std::abs(firstCentre - secondCentre) - kSmallestStepSemitones;
  if (std::min(std::ssize(first), std::ssize(second)) * hopSeconds > kWholeCyclesSeconds)
    return excess < kWanderSemitones;
  const Run longer = first.size() > second.size() ? first : second;
  const double centre = first.size() > second.size() ? firstCentre : secondCentre;
  const auto isFurther = [&](float pitch) { return std::abs(pitch - centre) > excess; };
  return 2 * std::ranges::count_if(longer, isFurther) >= std::ssize(longer);
}

/// Of the notes of one phrase: where each starts, and where the last ends.
std::vector<int> noteEdges(Run pitches, Run levels, Staircase& stairs, double hopSeconds) {
  const double shortest = kShortestNoteSeconds / hopSeconds;
  const int length = static_cast<int>(pitches.size());
  const std::vector<int> syllables = syllableStarts(levels, hopSeconds);
  std::vector<int> candidates = pitchChanges(pitches, stairs), edges = {0};
  candidates.insert(candidates.end(), syllables.begin(), syllables.end());
  std::ranges::sort(candidates);
  // What is too short for a note is the way into the next one, or the tail of the last.
  for (const int at : candidates) {
    if (at - edges.back() >= shortest && length - at >= shortest) edges.push_back(at);
  }
  edges.push_back(length);
  for (auto edge = edges.begin() + 1; edge + 1 != edges.end();) {
    const auto syllable = std::ranges::lower_bound(syllables, *edge);
    const bool joins = (syllable == syllables.end() || *syllable >= *edge + shortest) &&
                       isOneNote(between(pitches, edge[-1], *edge), between(pitches, *edge, edge[1]), hopSeconds);
    edge = joins ? edges.erase(edge) : edge + 1;
  }
  return edges;
}

/// A robust mean that leans on the later part of a note, short of its very end.
double centreOf(Run pitches, double centre) {
  const auto length = static_cast<double>(pitches.size());
  for (int step = 0; step < kCentreSteps; ++step) {
    double total = 0, weights = 0;
    for (int at = 0; at < std::ssize(pitches); ++at) {
      const double place = (at + 0.5) / length;
      const double weight = place * place * (1 - place) / (1 + square((pitches[at] - centre) / kCentreWidthSemitones));
      total += weight * pitches[at];
      weights += weight;
    }
    centre = total / weights;
  }
  return centre;
}

/// A note is heard to begin with its vowel, so a quiet consonant or a creak before that is left out.
HeardNote toNote(const PitchCurve& curve, int from, int to) {
  const double level = median(between(curve.levels, from, to)), rough = median(between(curve.pitches, from, to));
  const auto isVowel = [&](int at) {
    return curve.levels[at] >= kVowelShare * level && std::abs(curve.pitches[at] - rough) < kWidestScoopSemitones;
  };
  int first = from;
  while (first < to && !isVowel(first)) ++first;
  if (first == to) first = from;
  const Run vowel = between(curve.pitches, first, to);
  const double pitch = first == from ? rough : median(vowel), centre = centreOf(vowel, pitch);
  double distances = 0;
  for (const float sung : vowel) distances += std::min(1.0, std::abs(sung - centre));
  const auto secondsAt = [&](int at) { return std::max(0.0, curve.firstSeconds + (at - 0.5) * curve.stepSeconds); };
  return {secondsAt(first),         secondsAt(to), pitch,           centre,
          distances / (to - first), level,         secondsAt(from), secondsAt(to)};
}

/// Leaves out the short, faint sounds that have a pitch but were not sung: breaths, creaks and noises in the room.
std::vector<HeardNote> sungNotes(const std::vector<HeardNote>& notes) {
  const auto isLasting = [](const HeardNote& note) { return note.endSeconds - note.startSeconds >= kBriefSeconds; };
  const bool anyLasts = std::ranges::any_of(notes, isLasting);
  std::vector<double> levels;
  for (const HeardNote& note : notes) {
    if (isLasting(note) || !anyLasts) levels.push_back(note.level);
  }
  if (levels.empty()) return {};
  const double faintLevel = kFaintShare * median<double>(levels);
  const auto isSung = [&](size_t at) { return isLasting(notes[at]) || notes[at].level > faintLevel; };
  // One that touches a note is its onset or its tail.
  const auto touches = [&](size_t at) {
    return at + 1 < notes.size() && notes[at].tailSeconds == notes[at + 1].onsetSeconds;
  };
  std::vector<HeardNote> sung;
  for (size_t at = 0; at < notes.size(); ++at) {
    if (!isSung(at)) continue;
    HeardNote& note = sung.emplace_back(notes[at]);
    if (at > 0 && !isSung(at - 1) && touches(at - 1)) note.onsetSeconds = notes[at - 1].onsetSeconds;
    if (touches(at) && !isSung(at + 1) && !(touches(at + 1) && isSung(at + 2)))
      note.tailSeconds = notes[at + 1].tailSeconds;
  }
  return sung;
}

}  // namespace

std::vector<HeardNote> findNotes(const PitchCurve& sung) {
  const std::vector<float> pitches = withoutWideVibrato(sung);
  const PitchCurve curve = {sung.firstSeconds, sung.stepSeconds, pitches, sung.levels};
  Staircase stairs(curve.stepSeconds);
  std::vector<HeardNote> notes;
  for (int from = 0, to = 0; from < std::ssize(pitches); from = to + 1) {
    to = static_cast<int>(std::find(pitches.begin() + from, pitches.end(), 0.0f) - pitches.begin());
    if ((to - from) * curve.stepSeconds < kShortestPhraseSeconds) continue;
    const std::vector<int> edges =
        noteEdges(between(pitches, from, to), between(curve.levels, from, to), stairs, curve.stepSeconds);
    for (size_t index = 1; index < edges.size(); ++index)
      notes.push_back(toNote(curve, from + edges[index - 1], from + edges[index]));
  }
  return sungNotes(notes);
}

}  // namespace intonate
