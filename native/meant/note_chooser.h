#pragma once

#include "meant/key_filter.h"

namespace intonate {

/// Weighs the notes that a sung pitch may stand for, by what is believed of the key and the singer.
class NoteChooser {
 public:
  using Usage = std::array<double, 12>;  // The seconds for which each pitch class has lately been sung.

  /// Takes the likeliest offset, or one near that of `last` unless that is far less likely.
  void commit(const KeyFilter::Belief& belief, const NoteChooser& last) noexcept;

  /// Sums up the part of a belief that lies round that offset.
  void expect(const KeyFilter::Belief& belief, const MelodyPrior& prior) noexcept;

  /// `logEvidence` is how much likelier the singing has been than pitches drawn at random.
  void trust(double logEvidence, const MelodyPrior& prior) noexcept;

  void weigh(const Observation& note) noexcept;

  /// By the last weighing, of the pitch classes that have their bit set.
  int likeliest(unsigned allowed = ~0u) const noexcept;

  /// Songs repeat themselves, so the note that was last weighed makes its pitch class likelier for a while.
  void addTo(Usage& usage, const Observation& note) const noexcept;
  Usage& usage() noexcept { return usage_; }

  double chanceOf(int note) const noexcept { return chances_[note - lowest_]; }
  const std::array<double, KeyFilter::kKeys>& keyChances() const noexcept { return keys_; }
  /// The share of the belief that lies round the offset. The rest puts the tune on other notes.
  double certainty() const noexcept { return certainty_; }

  /// How far the singer sits above the notes, in semitones.
  double offset() const noexcept { return offset_; }

 private:
  static constexpr int kCandidates = 5;

  int peak_ = -1;
  double certainty_ = 1;
  std::array<double, KeyFilter::kKeys> keys_{};
  double offset_ = 0;
  double offsetVariance_ = 0;
  double scatter_ = 0;
  double caution_ = 0;
  std::array<double, 12> shares_{};
  Usage usage_{};
  int lowest_ = 0;
  std::array<double, kCandidates> chances_{};
};

}  // namespace intonate
