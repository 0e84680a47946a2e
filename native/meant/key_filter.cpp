#include "meant/key_filter.h"

namespace intonate {
namespace {

// Singers are more often flat than sharp.
constexpr double kUsualOffset = -0.05;
// How far from the notes a singer may well begin. Where a key or a backing fixes the notes, that can be further.
constexpr double kAccompaniedDeviation = 0.22, kAloneDeviation = 0.35, kAnchoredDeviation = 0.45;
// One who hears a band seldom stays further from it than this, and pays for the excess at each note.
constexpr double kAccompaniedReach = 0.45, kAnchoredReach = 0.85, kStrayingCost = 2;
constexpr double kSpreadWeight = 0.33;
constexpr double kLongestDriftSeconds = 3;
// A slip by one more cell is this much less likely.
constexpr float kSlipDecay = 0.75f;
// A singer alone who has got this far from a key is counted more and more as near the next one. So a stream follows
// one who sinks for most of a semitone, and never holds anyone a whole one away.
constexpr double kRefoldFrom = 0.8, kRefoldPerSemitone = 1;
// At each note: a lift by a semitone or a tone, any other change of key, and a singer who gets better or worse.
constexpr float kLiftChance = 0.0003f, kKeyChangeChance = 0.00002f, kFormChance = 0.004f;
// After a long rest a new song may begin. The slight chance of one at any time keeps every state alive.
constexpr float kNewSongSeconds = 2, kNewSongChance = 0.02f, kFreshStartChance = 1e-5f;
constexpr int kCandidates = 5;
// Errors follow Student's t with five degrees of freedom, whose peak this is.
constexpr double kPeakDensity = 0.38;

float restartChance(const Observation& note) {
  return note.restSeconds < kNewSongSeconds ? kFreshStartChance : kNewSongChance;
}

}  // namespace

void KeyFilter::begin(const MelodyPrior& prior, bool steady) noexcept {
  const bool anchored = prior.isKeyKnown || prior.hasBacking;
  prior_ = prior;
  singers_ = steady || prior.hasBacking ? kFirstAlone : kSingerCount;
  firstKey_ = prior.isKeyKnown ? kNoKey : 0;
  double total = 0;
  for (int cell = 0; cell < kOffsets; ++cell) {
    const double excess = std::abs(offsetAt(cell) - kUsualOffset) - (anchored ? kAnchoredReach : kAccompaniedReach);
    leash_[cell] = static_cast<float>(std::exp(-kStrayingCost * square(std::max(0.0, excess))));
    for (int singer = 0; singer < singers_; ++singer) {
      const bool alone = singer >= kFirstAlone;
      const double deviation = anchored ? kAnchoredDeviation : alone ? kAloneDeviation : kAccompaniedDeviation;
      const double distance = (offsetAt(cell) - (alone ? 0 : kUsualOffset)) / deviation;
      start_[singer][cell] = static_cast<float>(kSingers[singer].chance * std::exp(-square(distance) / 2) / deviation);
      total += start_[singer][cell] * (prior.isKeyKnown ? 1 : kNoKey + kSingers[singer].keyless);
    }
  }
  for (Row& row : start_) {
    for (float& chance : row) chance /= static_cast<float>(total);
  }
  belief_ = {};
  restart(1);
}

double KeyFilter::add(const Observation& note) noexcept {
  Belief likelihoods;
  predict(note);
  weigh(note, likelihoods);
  return update(likelihoods);
}

void KeyFilter::predict(const Observation& note) noexcept {
  drift(belief_, note);
  change(belief_, -1);
  refold(belief_, false);
  restart(restartChance(note));
}

void KeyFilter::retrodict(Belief& future, const Observation& note) const noexcept {
  Row fresh{};
  for (int singer = 0; singer < singers_; ++singer) {
    for (int key = firstKey_; key < kKeys; ++key) {
      const float weight = restartChance(note) * startWeight(singer, key);
      for (int cell = 0; cell < kOffsets; ++cell)
        fresh[cell] += weight * start_[singer][cell] * future[singer][key][cell];
    }
  }
  const auto added = static_cast<float>(totalOf(fresh));
  forEachCell([&](int singer, int key, int cell) { future[singer][key][cell] += added; });
  refold(future, true);
  change(future, 1);
  drift(future, note);
}

/// Bayes' rule.
double KeyFilter::update(const Belief& likelihoods) noexcept {
  Row totals{};
  forEachCell([&](int singer, int key, int cell) {
    totals[cell] += belief_[singer][key][cell] *= likelihoods[singer][key][cell];
  });
  const double evidence = totalOf(totals);
  const auto scale = static_cast<float>(1 / evidence);
  forEachCell([&](int singer, int key, int cell) { belief_[singer][key][cell] *= scale; });
  return evidence;
}

/// Diffusion between neighbouring offsets, and then slips, as a one-pole filter run each way.
void KeyFilter::drift(Belief& cells, const Observation& note) const noexcept {
  const double seconds = std::min(note.seconds, 1.0) + std::min(note.restSeconds, kLongestDriftSeconds);
  for (int singer = 0; singer < singers_; ++singer) {
    const auto flow =
        static_cast<float>(std::min(1.0 / 3, kSingers[singer].drift * seconds * square(kCellsPerSemitone) / 2));
    const auto slip = static_cast<float>(kSingers[singer].slip);
    const float tail = slip * (1 - kSlipDecay) / (1 + kSlipDecay);
    for (int key = firstKey_; key < kKeys; ++key) {
      Row& row = cells[singer][key];
      Row spread;
      spread.front() = row[0] + flow * (row[1] - row[0]);
      spread.back() = row.back() + flow * (row[kOffsets - 2] - row.back());
      for (int cell = 1; cell < kOffsets - 1; ++cell)
        spread[cell] = row[cell] + flow * (row[cell - 1] + row[cell + 1] - 2 * row[cell]);
      for (int cell = 0; cell < kOffsets; ++cell) row[cell] = (1 - slip) * spread[cell];
      float rising = 0, falling = 0;
      for (int up = 0, down = kOffsets - 1; slip > 0 && up < kOffsets; ++up, --down) {
        rising = spread[up] + kSlipDecay * rising;
        row[up] += tail * rising;
        row[down] += tail * falling;
        falling = kSlipDecay * (falling + spread[down]);
      }
    }
  }
}

/// Of the singer's form, and of the key. A lift comes from the keys that lie `direction` of it.
void KeyFilter::change(Belief& cells, int direction) const noexcept {
  const Belief before = cells;
  for (int singer = 0; singer < singers_; ++singer) {
    const Rows& was = before[singer];
    const bool hasLooser = singer + 1 < singers_ && singer + 1 != kFirstAlone;
    for (int key = firstKey_; hasLooser && key < kKeys; ++key) {
      for (int cell = 0; cell < kOffsets; ++cell) {
        const float flow = kFormChance * (before[singer + 1][key][cell] - was[key][cell]);
        cells[singer][key][cell] += flow;
        cells[singer + 1][key][cell] -= flow;
      }
    }
    if (prior_.isKeyKnown) continue;
    const int keys = singer < kFirstAlone ? kKeys : kNoKey;
    Row anyKey{};
    for (int key = 0; key < keys; ++key) {
      for (int cell = 0; cell < kOffsets; ++cell) anyKey[cell] += kKeyChangeChance * was[key][cell];
    }
    for (int key = 0; key < keys; ++key) {
      const Row &semitone = was[pitchClassOf(key + direction)], &tone = was[pitchClassOf(key + 2 * direction)];
      const float lift = key == kNoKey ? 0 : kLiftChance;
      for (int cell = 0; cell < kOffsets; ++cell)
        cells[singer][key][cell] += anyKey[cell] + lift * (semitone[cell] + tone[cell]);
    }
  }
}

void KeyFilter::refold(Belief& cells, bool backwards) const noexcept {
  if (prior_.isKeyKnown) return;
  for (int cell = 0; cell < kOffsets; ++cell) {
    const auto share = static_cast<float>(kRefoldPerSemitone * (std::abs(offsetAt(cell)) - kRefoldFrom));
    const int side = cell < kOffsets / 2 ? -1 : 1;
    for (int singer = kFirstAlone; share > 0 && singer < singers_; ++singer) {
      for (int key = 0; key < kNoKey; ++key) {
        float& from = cells[singer][key][cell];
        float& to = cells[singer][pitchClassOf(key + side)][cell - side * kCellsPerSemitone];
        const float moved = share * from;
        if (backwards) {
          from += share * to;
        } else {
          to += moved;
        }
        from -= moved;
      }
    }
  }
}

/// Adds a share of what was believed at the start.
void KeyFilter::restart(float share) noexcept {
  for (int singer = 0; singer < singers_; ++singer) {
    for (int key = firstKey_; key < kKeys; ++key) {
      const float weight = startWeight(singer, key);
      for (int cell = 0; cell < kOffsets; ++cell) belief_[singer][key][cell] += share * weight * start_[singer][cell];
    }
  }
}

float KeyFilter::startWeight(int singer, int key) const noexcept {
  return key == kNoKey && !prior_.isKeyKnown ? static_cast<float>(kSingers[singer].keyless) : 1;
}

void KeyFilter::weigh(const Observation& note, Belief& likelihoods) const noexcept {
  const int lowest = static_cast<int>(std::floor(note.pitch + 0.5)) - kCandidates / 2;
  const double outliers = note.outlierShare();
  likelihoods = {};
  for (int singer = 0; singer < singers_; ++singer) {
    const SingerType& kind = kSingers[singer];
    const double variance =
        square(kind.scatter) * (1 + square(kind.shortSeconds / note.seconds)) + kSpreadWeight * note.spreadVariance();
    const auto height = static_cast<float>(12 * (1 - outliers) * kPeakDensity / std::sqrt(variance));
    const auto sharpness = static_cast<float>(1 / (5 * variance));
    std::array<Row, kCandidates> densities;
    for (int index = 0; index < kCandidates; ++index) {
      for (int cell = 0; cell < kOffsets; ++cell) {
        const auto error = static_cast<float>(note.pitch - lowest - index - offsetAt(cell));
        const float base = 1 + error * error * sharpness;
        densities[index][cell] = height / (base * base * base);
      }
    }
    for (int key = firstKey_; key < kKeys; ++key) {
      Row row;
      row.fill(static_cast<float>(outliers));
      for (int index = 0; index < kCandidates; ++index) {
        const int pitchClass = pitchClassOf(lowest + index);
        const double share =
            key == kNoKey && !prior_.isKeyKnown ? 1.0 / 12 : prior_.shares[pitchClassOf(pitchClass - key)];
        if (share == 0) continue;
        const auto weight = static_cast<float>((share + kind.accidentals * (1.0 / 12 - share)) * note.fits[pitchClass]);
        for (int cell = 0; cell < kOffsets; ++cell) row[cell] += weight * densities[index][cell];
      }
      for (int cell = 0; cell < kOffsets; ++cell)
        likelihoods[singer][key][cell] = row[cell] * (singer < kFirstAlone ? leash_[cell] : 1);
    }
  }
}

}  // namespace intonate
