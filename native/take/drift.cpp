#include "take/drift.h"

#include "take/median.h"

namespace intonate {
namespace {

constexpr int kOctaveCells = 12 * KeyFilter::kCellsPerSemitone, kPeakCells = 5, kMeanCells = 7;
// A leap of the tonic by more than this is a change of key: in a loose singer, and in an accurate one.
constexpr double kLooseLeap = 1.5, kAccurateLeap = 0.75;
// A take that wanders further than this from its key is given another, at its longest rest.
constexpr double kFurthestSemitones = 1.5;
// Undoing more drift than this does harm if there was none, so each semitone more needs this much more evidence.
constexpr double kHarmlessSemitones = 0.6, kLogOddsPerSemitone = 8, kMostLogOdds = 4;
// Singers are more often flat than sharp, so one who sits halfway is raised.
constexpr double kFlatBiasSemitones = 0.03;

void subtractNearestKey(std::span<double> path, std::span<const Observation> notes) {
  const size_t length = path.size();
  const double mean = std::accumulate(path.begin(), path.end(), 0.0) / static_cast<double>(length);
  const double key = std::floor(mean + kFlatBiasSemitones + 0.5);
  if (std::ranges::none_of(path, [&](double pitch) { return std::abs(pitch - key) > kFurthestSemitones; })) {
    for (double& pitch : path) pitch -= key;
    return;
  }
  size_t cut = length / 2;
  for (size_t at = (length + 3) / 4; 4 * at < 3 * length; ++at) {
    if (notes[at].restSeconds > notes[cut].restSeconds) cut = at;
  }
  subtractNearestKey(path.first(cut), notes);
  subtractNearestKey(path.subspan(cut), notes.subspan(cut));
}

}  // namespace

std::optional<Tonic> driftingTonic(const KeyFilter::Belief& belief) {
  std::array<KeyFilter::Row, KeyFilter::kSingerCount> singers{};
  KeyFilter::forEachCell([&](int singer, int key, int cell) { singers[singer][cell] += belief[singer][key][cell]; });
  double alone = 0, accompanied = 0;
  for (int singer = 0; singer < KeyFilter::kSingerCount; ++singer)
    (singer < KeyFilter::kFirstAlone ? accompanied : alone) += KeyFilter::totalOf(singers[singer]);
  if (!(alone > accompanied)) return {};

  std::array<double, kOctaveCells> octave{};
  const auto massAt = [&](int cell) -> double& { return octave[(cell + kOctaveCells) % kOctaveCells]; };
  for (int singer = KeyFilter::kFirstAlone; singer < KeyFilter::kSingerCount; ++singer) {
    for (int key = 0; key < KeyFilter::kNoKey; ++key) {
      for (int cell = 0; cell < KeyFilter::kOffsets; ++cell)
        massAt(key * KeyFilter::kCellsPerSemitone + cell) += belief[singer][key][cell];
    }
  }
  int peak = 0;
  double most = -1, total = 0, moment = 0;
  for (int cell = 0; cell < kOctaveCells; ++cell) {
    double mass = 0;
    for (int away = -kPeakCells; away <= kPeakCells; ++away)
      mass += massAt(cell + away) * (kPeakCells - std::abs(away));
    if (mass <= most) continue;
    most = mass;
    peak = cell;
  }
  for (int cell = peak - kMeanCells; cell <= peak + kMeanCells; ++cell) {
    total += massAt(cell);
    moment += massAt(cell) * KeyFilter::offsetAt(cell);
  }
  return Tonic{moment / total, 2 * KeyFilter::totalOf(singers[KeyFilter::kFirstAlone]) > alone,
               std::log(alone / accompanied)};
}

std::vector<double> driftOf(std::span<const std::optional<Tonic>> tonics, std::span<const Observation> notes) {
  std::vector<double> drift, logOdds;
  double last = tonics[0]->pitchClass, unwrapped = last;
  for (const std::optional<Tonic>& tonic : tonics) {
    const double step = std::fmod(tonic->pitchClass - last + 30, 12) - 6;
    const bool leaps = std::abs(step) > (tonic->isAccurate ? kAccurateLeap : kLooseLeap);
    drift.push_back(unwrapped += leaps ? step - std::floor(step + 0.5) : step);
    logOdds.push_back(tonic->logOdds);
    last = tonic->pitchClass;
  }
  subtractNearestKey(drift, notes);
  const double usual = median<double>(drift);
  const auto [lowest, highest] = std::ranges::minmax(drift);
  const double excess = std::max(usual - lowest, highest - usual) - kHarmlessSemitones;
  if (median<double>(logOdds) <= std::min(kMostLogOdds, kLogOddsPerSemitone * excess)) std::ranges::fill(drift, 0);
  return drift;
}

}  // namespace intonate
