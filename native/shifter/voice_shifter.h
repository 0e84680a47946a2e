#pragma once

#include <span>

#include "dsp/delay_line.h"
#include "retuner/retuner.h"

namespace intonate {

/// Shifts a voice as the retuner commands. Real-time safe.
class VoiceShifter {
 public:
  virtual ~VoiceShifter() = default;

  /// Called between hops.
  virtual void prepare(std::span<const DelayLine> input, const Command& command) noexcept = 0;

  /// Adds the difference between the shifted and the delayed input, for the newest `frames` of input, which begin
  /// `position` frames into the hop. Where nothing is shifted nothing is added, so the input passes bit for bit.
  virtual void addChange(std::span<const DelayLine> input, int position, int frames, float* const* output) noexcept = 0;
};

}  // namespace intonate
