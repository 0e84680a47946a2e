#pragma once

#include "dsp/math.h"

namespace intonate {

/// Takes a wide vibrato out of a run of pitches as they come, since each of its swings would pass for a note. Anything
/// else passes as it is.
class VibratoFilter {
 public:
  explicit VibratoFilter(double hopSeconds) : hopSeconds_(hopSeconds) {}

  void reset() noexcept { newer_ = direction_ = swings_ = 0; }

  /// Returns how many of the newest hops `centre` holds for: 1, unless a vibrato has just been recognised.
  int add(double pitch) noexcept {
    if (newer_ == 0) {
      older_ = newer_ = furthest_ = pitch;
      hopsSinceTurn_ = hopsSinceFurthest_ = 0;
    }
    if (direction_ == 0 && std::abs(pitch - newer_) > kTurnSemitones) direction_ = pitch > newer_ ? 1 : -1;
    hopsSinceTurn_ = std::min(hopsSinceTurn_ + 1, kOldestHops);
    hopsSinceFurthest_ = std::min(hopsSinceFurthest_ + 1, kOldestHops);
    if (direction_ * (pitch - furthest_) >= 0) {
      furthest_ = pitch;
      hopsSinceFurthest_ = 0;
    }
    const bool wasVibrato = swings_ >= kSwingsOfVibrato;
    if (direction_ * (furthest_ - pitch) > kTurnSemitones) turn(pitch);
    const bool late = hopsSinceTurn_ * hopSeconds_ > 1.5 * kSlowestSwingSeconds;
    const bool away = std::abs(pitch - middle_) > std::abs(newer_ - older_) / 2 + kOvershootSemitones;
    if (late || (wasVibrato && away)) swings_ = 0;
    const bool isVibrato = swings_ >= kSwingsOfVibrato;
    centre_ = isVibrato ? middle_ : pitch;
    // It is dated back to one swing before its first turning point.
    return isVibrato && !wasVibrato ? swungHops_ + hopsSinceTurn_ + swungHops_ / swings_ : 1;
  }

  double centre() const noexcept { return centre_; }

 private:
  // The pitch has turned once it has come back by this much.
  static constexpr double kTurnSemitones = 0.4;
  // Half a cycle at 9 to 4.2 Hz. Anything slower is a pair of notes.
  static constexpr double kQuickestSwingSeconds = 0.055, kSlowestSwingSeconds = 0.12;
  // From top to bottom. The stages after this one bear a narrower vibrato by themselves.
  static constexpr double kNarrowestSemitones = 1.6, kWidestSemitones = 4.5;
  // A swing must come back to within this share of where the last one began.
  static constexpr double kMostUnevenness = 0.35;
  // A turn or a mordent has fewer.
  static constexpr int kSwingsOfVibrato = 3;
  static constexpr double kOvershootSemitones = 0.6;
  static constexpr int kOldestHops = 1 << 20;

  void turn(double pitch) noexcept {
    const int hops = hopsSinceTurn_ - hopsSinceFurthest_;
    const double seconds = hops * hopSeconds_, width = std::abs(furthest_ - newer_);
    const bool isSwing = seconds >= kQuickestSwingSeconds && seconds <= kSlowestSwingSeconds &&
                         width >= kNarrowestSemitones && width <= kWidestSemitones;
    if (!isSwing || std::abs(furthest_ - older_) > kMostUnevenness * width) swings_ = 0;
    if (swings_ < kSwingsOfVibrato) swungHops_ = (swings_ > 0 ? swungHops_ : 0) + hops;
    if (isSwing) swings_ = std::min(swings_ + 1, kSwingsOfVibrato);
    middle_ = (older_ + 2 * newer_ + furthest_) / 4;
    older_ = newer_;
    newer_ = furthest_;
    furthest_ = pitch;
    direction_ = -direction_;
    hopsSinceTurn_ = hopsSinceFurthest_;
    hopsSinceFurthest_ = 0;
  }

  double hopSeconds_;
  double older_ = 0, newer_ = 0;  // The last two turning points,
  double furthest_ = 0;  // and the furthest that the pitch has gone since.
  int direction_ = 0;
  int hopsSinceTurn_ = 0;
  int hopsSinceFurthest_ = 0;
  int swings_ = 0;
  int swungHops_ = 0;
  double middle_ = 0;
  double centre_ = 0;
};

}  // namespace intonate
