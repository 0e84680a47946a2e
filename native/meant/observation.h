#pragma once

#include <array>
#include <span>

#include "dsp/math.h"

namespace intonate {

/// The pitch class of a MIDI number that is not far below 0.
inline int pitchClassOf(int note) noexcept { return (note + 120) % 12; }

/// One sung note.
struct Observation {
  double pitch = 0;  // On the keyboard that is tuned to.
  double startSeconds = 0;  // In the backing's time.
  double seconds = 0;
  double restSeconds = 0;  // Since the note before.
  double spread = 0;  // The mean distance of its pitches from `pitch`, in semitones.
  std::array<double, 12> fits{};  // For each pitch class, how much likelier the backing makes it.

  /// Fills in `fits`. Without a backing, before it and after it, all notes fit alike.
  void hear(std::span<const float> chords, double rowSeconds) noexcept {
    fits.fill(1);
    if (chords.empty()) return;
    const auto rowAt = [&](double time) { return static_cast<int>(std::clamp(time / rowSeconds + 0.5, 0.0, 1e9)); };
    const int first = rowAt(startSeconds);
    const int last = startSeconds + seconds < -rowSeconds / 2
                         ? -1
                         : std::min(static_cast<int>(chords.size() / 12) - 1, rowAt(startSeconds + seconds));
    for (int row = first; row <= last; ++row) {
      for (int index = 0; index < 12; ++index) fits[index] += (chords[12 * row + index] - 1.0) / (last - first + 1);
    }
  }

  /// The chance that its pitch says nothing of the key. A short one is as likely a scoop or an ornament as a note.
  double outlierShare() const noexcept {
    constexpr double kOrnamentSeconds = 0.16, kWildShare = 0.05;
    return kWildShare + (1 - kWildShare) / (1 + square(square(seconds / kOrnamentSeconds)));
  }

  /// How far its own movement leaves its centre in doubt, in squared semitones. A long note averages that away.
  double spreadVariance() const noexcept {
    constexpr double kAveragingSeconds = 0.3;
    return square(spread) * std::min(1.0, kAveragingSeconds / seconds);
  }
};

}  // namespace intonate
