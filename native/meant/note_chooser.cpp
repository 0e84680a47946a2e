#include "meant/note_chooser.h"

namespace intonate {
namespace {

// A singer between two keys has two peaks of belief. Notes from both would be in neither key, so one is committed to,
// and gives way only to one that is this many times likelier.
constexpr int kPeakCells = 5;
constexpr double kPeakLoyalty = 10;
constexpr double kAccidentals = 0.06;
// A wrong move does more harm than a missed one, so an unsteady note is trusted more here than in judging the key.
constexpr double kShortSeconds = 0.2, kSpreadWeight = 0.11;
// This much singing counts as much as all other songs do, and it fades over this much.
constexpr double kUsageSeconds = 20, kMemorySeconds = 30;
// A move by more than this needs evidence of a key, and an ornament is seldom worth one.
constexpr double kFarFrom = 0.55, kFarBy = 0.7;
constexpr double kOrnamentCaution = 2, kOrnamentSeconds = 0.15;

}  // namespace

void NoteChooser::commit(const KeyFilter::Belief& belief, const NoteChooser& last) noexcept {
  KeyFilter::Row masses{};
  KeyFilter::forEachCell([&](int singer, int key, int cell) { masses[cell] += belief[singer][key][cell]; });
  const int lastPeak = last.peak_;
  double most = -1;
  for (int peak = 0; peak < KeyFilter::kOffsets; ++peak) {
    double mass = 0;
    for (int cell = std::max(0, peak - kPeakCells); cell < std::min(KeyFilter::kOffsets, peak + kPeakCells); ++cell)
      mass += masses[cell] * (1 - square(1.0 * (cell - peak) / kPeakCells));
    if (lastPeak >= 0 && std::abs(peak - lastPeak) < kPeakCells) mass *= kPeakLoyalty;
    if (mass <= most) continue;
    most = mass;
    peak_ = peak;
  }
  const int first = std::max(0, peak_ - kPeakCells), end = std::min(KeyFilter::kOffsets, peak_ + kPeakCells + 1);
  certainty_ = std::accumulate(masses.begin() + first, masses.begin() + end, 0.0) / KeyFilter::totalOf(masses);
}

void NoteChooser::expect(const KeyFilter::Belief& belief, const MelodyPrior& prior) noexcept {
  const int first = std::max(0, peak_ - kPeakCells), last = std::min(KeyFilter::kOffsets - 1, peak_ + kPeakCells);
  keys_ = {};
  double total = 0, mean = 0, meanSquare = 0, scatter = 0;
  for (int singer = 0; singer < KeyFilter::kSingerCount; ++singer) {
    for (int key = 0; key < KeyFilter::kKeys; ++key) {
      double mass = 0;
      for (int cell = first; cell <= last; ++cell) {
        const double chance = belief[singer][key][cell];
        mass += chance;
        mean += chance * KeyFilter::offsetAt(cell);
        meanSquare += chance * square(KeyFilter::offsetAt(cell));
      }
      keys_[key] += mass;
      scatter += mass * kSingers[singer].scatter;
      total += mass;
    }
  }
  offset_ = mean / total;
  offsetVariance_ = std::max(0.0, meanSquare / total - square(offset_));
  scatter_ = scatter / total;

  for (double& chance : keys_) chance /= total;
  for (int pitchClass = 0; pitchClass < 12; ++pitchClass) {
    double share = keys_[KeyFilter::kNoKey] * (prior.isKeyKnown ? prior.shares[pitchClass] : 1.0 / 12);
    for (int key = 0; key < KeyFilter::kNoKey; ++key)
      share += keys_[key] * prior.shares[pitchClassOf(pitchClass - key)];
    shares_[pitchClass] = share > 0 ? share + kAccidentals * (1.0 / 12 - share) : 0;
  }
}

void NoteChooser::trust(double logEvidence, const MelodyPrior& prior) noexcept {
  caution_ = prior.isKeyKnown || prior.hasBacking ? 0 : 1 / (1 + std::exp(logEvidence - 1));
}

void NoteChooser::weigh(const Observation& note) noexcept {
  const double variance = offsetVariance_ + square(scatter_) * (1 + square(kShortSeconds / note.seconds)) +
                          kSpreadWeight * note.spreadVariance();
  const double caution = caution_ + kOrnamentCaution / (1 + square(square(note.seconds / kOrnamentSeconds)));
  lowest_ = static_cast<int>(std::floor(note.pitch + 0.5)) - kCandidates / 2;
  const double farthest = std::exp(-caution);
  double total = 1e-30;
  for (int index = 0; index < kCandidates; ++index) {
    const double distance = note.pitch - lowest_ - index;
    const int pitchClass = pitchClassOf(lowest_ + index);
    const double base = 1 + square(distance - offset_) / (5 * variance);
    const double share = shares_[pitchClass] > 0 ? shares_[pitchClass] + usage_[pitchClass] / kUsageSeconds : 0;
    const double willingness = 1 + (farthest - 1) * ramp(std::abs(distance), kFarFrom, kFarBy);
    total += chances_[index] = share * note.fits[pitchClass] * willingness / (base * base * base);
  }
  for (double& chance : chances_) chance /= total;
}

int NoteChooser::likeliest(unsigned allowed) const noexcept {
  int best = kCandidates / 2;
  double most = 0;
  for (int index = 0; index < kCandidates; ++index) {
    if (!(allowed >> pitchClassOf(lowest_ + index) & 1) || chances_[index] <= most) continue;
    best = index;
    most = chances_[index];
  }
  return lowest_ + best;
}

void NoteChooser::addTo(Usage& usage, const Observation& note) const noexcept {
  const double seconds = std::min(note.seconds, 1.0);
  for (double& used : usage) used *= 1 - seconds / kMemorySeconds;
  for (int index = 0; index < kCandidates; ++index) usage[pitchClassOf(lowest_ + index)] += seconds * chances_[index];
}

}  // namespace intonate
