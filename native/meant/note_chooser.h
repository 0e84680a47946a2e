#pragma once

#include "meant/key_filter.h"

namespace intonate {

/// Weighs the notes that a sung pitch may stand for, by what is believed of the key and the singer.
class NoteChooser {
 public:
  /// `logEvidence` is how much likelier the singing has been than pitches drawn at random.
  void expect(const KeyFilter& filter, double logEvidence) noexcept;

  void weigh(const Observation& note) noexcept;

  /// By the last weighing, of the pitch classes that have their bit set.
  int likeliest(unsigned allowed = ~0u) const noexcept;

  /// Songs repeat themselves, so the note that was last weighed makes its pitch class likelier for a while.
  void learn(const Observation& note) noexcept;

  /// How far the singer sits above the notes, in semitones.
  double offset() const noexcept { return offset_; }

 private:
  static constexpr int kCandidates = 5;

  void commit(const KeyFilter::Belief& belief) noexcept;

  int peak_ = -1;
  double offset_ = 0;
  double offsetVariance_ = 0;
  double scatter_ = 0;
  double caution_ = 0;
  std::array<double, 12> shares_{};
  std::array<double, 12> usage_{};  // In seconds.
  int lowest_ = 0;
  std::array<double, kCandidates> chances_{};
};

}  // namespace intonate
