#pragma once

#include <numeric>

#include "meant/observation.h"
#include "settings.h"

namespace intonate {

/// A kind of singer. Variances are in squared semitones.
struct SingerType {
  double scatter;  // Of a long, steady note.
  double shortSeconds;  // A note this short scatters twice as much, in variance.
  double accidentals;  // The share of notes that ignore the key.
  double chance;  // Before anything is heard,
  double keyless;  // and the weight of no key at all, where each key has 1.
  double drift;  // The variance of the offset, for each second.
  double slip;  // The chance, at each note, of losing the key and going on from somewhere near.
};

/// Three who hear a band, which keeps pulling them back: trained, fair and loose. Then two who sing alone, and wander.
inline constexpr std::array<SingerType, 5> kSingers = {{{0.08, 0.27, 0.06, 1, 0.6, 0.0004, 0},
                                                        {0.17, 0.27, 0.06, 2, 0.06, 0.0004, 0},
                                                        {0.3, 0.27, 0.06, 1, 0.06, 0.0004, 0},
                                                        {0.14, 0.1, 0.01, 0.7, 0, 0.006, 0.015},
                                                        {0.24, 0.1, 0.01, 1.5, 0, 0.03, 0.2}}};

/// A hidden Markov model of the key, the singer, and how far the singer sits from the notes. It keeps the chance of
/// every state on a grid, and drops none, so a bad start is outgrown and a small change in the input makes a small one
/// in the belief.
class KeyFilter {
 public:
  static constexpr int kOffsets = 24, kCellsPerSemitone = 10;
  /// A minor key counts as its relative major. The last key stands for none, or for one that is given.
  static constexpr int kNoKey = 12, kKeys = 13;
  static constexpr int kSingerCount = static_cast<int>(kSingers.size()), kFirstAlone = 3;
  using Row = std::array<float, kOffsets>;
  using Rows = std::array<Row, kKeys>;
  using Belief = std::array<Rows, kSingerCount>;

  static constexpr double offsetAt(int cell) noexcept { return (cell - (kOffsets - 1) / 2.0) / kCellsPerSemitone; }

  template <typename Visit>
  static void forEachCell(Visit visit) noexcept {
    for (int singer = 0; singer < kSingerCount; ++singer) {
      for (int key = 0; key < kKeys; ++key) {
        for (int cell = 0; cell < kOffsets; ++cell) visit(singer, key, cell);
      }
    }
  }

  static double totalOf(const Row& row) noexcept { return std::accumulate(row.begin(), row.end(), 0.0); }

  /// A singer who is `steady` is known not to drift, as one who hears a backing is.
  void begin(const MelodyPrior& prior, bool steady = false) noexcept;

  /// Takes in the next note. Returns how much likelier it was than a pitch drawn at random.
  double add(const Observation& note) noexcept;

  // The same in steps.
  void predict(const Observation& note) noexcept;
  void weigh(const Observation& note, Belief& likelihoods) const noexcept;
  double update(const Belief& likelihoods) noexcept;

  /// The transpose of `predict`: it carries what follows a note back to the one before.
  void retrodict(Belief& future, const Observation& note) const noexcept;

  const Belief& belief() const noexcept { return belief_; }
  const MelodyPrior& prior() const noexcept { return prior_; }

 private:
  void drift(Belief& cells, const Observation& note) const noexcept;
  void change(Belief& cells, int direction) const noexcept;
  void refold(Belief& cells, bool backwards) const noexcept;
  void restart(float share) noexcept;
  float startWeight(int singer, int key) const noexcept;

  MelodyPrior prior_;
  int singers_ = 0;
  int firstKey_ = 0;
  Belief belief_{};
  std::array<Row, kSingerCount> start_{};  // Of each key.
  Row leash_{};
};

}  // namespace intonate
