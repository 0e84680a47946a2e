#pragma once

#include <vector>

#include "engine.h"
#include "layout.h"
#include "meant/note_chooser.h"
#include "meant/staircase.h"
#include "retuner/running_centre.h"

namespace intonate {

/// Cuts a voice into notes as it comes, and picks the one that is meant from what has been sung so far.
class NoteFollower {
 public:
  NoteFollower(const Config& config, const Layout& layout);

  /// Takes the pitch at a frame, or 0. If it holds for more `hops` than one, a note began that long ago.
  void follow(double pitch, int hops, double frame, const NoteModel& model) noexcept;

  // The note that is being sung.
  int target() const noexcept { return target_; }
  int hops() const noexcept { return age_; }
  bool hasJustBegun() const noexcept { return hasJustBegun_; }
  double centre() const noexcept { return running_.centre(); }
  /// From 1 on a note, to 0 in a slide or while its target is in doubt.
  double steadiness() const noexcept { return wanted_ == target_ ? running_.steadiness() : 0; }

  /// The note that was found to be over in this hop. It is 0 seconds long if there was none.
  const SungNote& ended() const noexcept { return ended_; }
  int endedTarget() const noexcept { return endedTarget_; }

  /// How far the singer sits above the notes, in semitones.
  double offset() const noexcept { return offset_; }

 private:
  /// A note as it was known at one hop.
  struct Hop {
    float pitch;
    float centre;
    float spread;
  };
  /// At least three quarters of a second. A step is never dated further back.
  static constexpr unsigned kKeptHops = 256;

  void expectNext() noexcept;
  void use(const MelodyPrior& prior) noexcept;
  void begin(int hopsAgo) noexcept;
  void measure(int hopsAgo) noexcept;
  void end(int hopsAgo, const NoteModel& model) noexcept;
  void choose(const NoteModel& model) noexcept;
  void observe(int hopsAgo, double seconds, const NoteModel& model) noexcept;
  Hop& hopAt(int hopsAgo) noexcept { return hops_[(newest_ - hopsAgo) % kKeptHops]; }

  Layout layout_;
  std::vector<float> chords_;
  double chordSeconds_;
  double memory_;
  Staircase stairs_;
  RunningCentre running_;
  KeyFilter filter_;
  NoteChooser chooser_;
  Observation note_;
  std::array<Hop, kKeptHops> hops_{};
  unsigned newest_ = 0;
  double frame_ = 0;
  int age_ = 0;
  bool hasJustBegun_ = false;
  int stairsLateHops_ = 0;  // By how much the staircase began after the note.
  double level_ = 0;  // Of the present step.
  double centre_ = 0, centreWeight_ = 0, spread_ = 0, spreadWeight_ = 0;
  double weighedPitch_ = 0;
  int target_ = 0;
  int wanted_ = 0;
  double wantedSeconds_ = 0;
  SungNote ended_{};
  int endedTarget_ = 0;
  double lastEndFrame_ = 0;
  double logEvidence_ = 0;
  double offset_ = 0;
};

}  // namespace intonate
