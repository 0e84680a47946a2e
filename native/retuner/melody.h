#pragma once

#include <vector>

#include "layout.h"
#include "meant/note_follower.h"
#include "retuner/note_path.h"
#include "retuner/running_centre.h"
#include "retuner/vibrato_filter.h"
#include "tracker/pitch_tracker.h"

namespace intonate {

/// One hop of the input, and the note that it belongs to.
struct Moment {
  Sung sung;
  double pitch = 0;  // The sung one, with any wide vibrato taken out.
  Note note;
  double gap = 0;  // Semitones from the note to its neighbour on the sung side; 0 if there is none.
  double amount = 1;  // Of a dictated note.
  bool dictated = false;
  Shape shape = {};
  double startFrame = 0;  // Of the unbroken run of this note or rest, which it names.
  double centre = 0;  // Of that run, as it was known at this moment.
  double steadiness = 1;
};

/// The note around the present moment.
struct Held {
  double centre;  // The pitch without its vibrato.
  int hopsBefore;
  int hopsAfter;
  bool isWhole = true;  // If not, it goes on past what is in view.
  double steadiness = 1;  // 0 in a slide whose end is not in view.
};

/// The pitches around the moment being shifted, each labelled with its note. Labels ahead of it are still revised.
class Melody {
 public:
  Melody(const Config& config, const Layout& layout);

  /// Semitones by which the singer is thought to lie above the notes.
  double offset(const NoteModel& model) const noexcept {
    return model.chooses ? follower_.offset() + model.keyboard - model.reference : 0;
  }
  const SungNote& ended() const noexcept { return follower_.ended(); }

  void add(const Sung& sung, const Settings& settings) noexcept;

  const Moment& present() const noexcept { return at(0); }

  /// The present moment must have a pitch.
  Held held() noexcept;

 private:
  /// Hops from the present; later is positive.
  const Moment& at(int hops) const noexcept { return moments_[(newest_ - layout_.noteHops + hops) & mask_]; }
  Moment& ago(int hops) noexcept { return moments_[(newest_ - hops) & mask_]; }
  bool seesAhead() const noexcept;
  const Span* spanAt(const Settings& settings) const noexcept;
  int takeOutVibrato(const Settings& settings) noexcept;
  void labelFromModel(const Settings& settings) noexcept;
  void relabelEnded(const Settings& settings) noexcept;
  int labelFromScale(int smoothedHops, const Settings& settings) noexcept;
  void labelFromSpan(const Span* span, const Settings& settings) noexcept;
  void markRuns(int hops, bool beginsSpan) noexcept;
  void followCentre() noexcept;
  double medianCentre(int before, int after) noexcept;

  const Kernels& kernels_ = kernels();
  Layout layout_;
  int centreHops_;
  int longestHops_;
  unsigned mask_;
  std::vector<Moment> moments_;
  unsigned newest_ = 0;
  double newestFrame_;
  VibratoFilter vibrato_;
  NoteFollower follower_;
  NotePath path_;
  int phraseHops_ = 0;
  double spanStartFrame_ = INFINITY;
  Buffer offsets_;
  double heldStartFrame_ = INFINITY;
  double heldNote_ = 0;
  float median_ = 0;  // Of the offsets from that note.
  RunningCentre running_;
  double runningStartFrame_ = INFINITY;
};

}  // namespace intonate
