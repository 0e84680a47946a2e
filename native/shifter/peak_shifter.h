#pragma once

#include <vector>

#include "shifter/frame_shifter.h"
#include "shifter/voice_shifter.h"

namespace intonate {

/// Shifts a voice in the spectrum, with a frame for each hop. It keeps their phases in step, and overlaps them.
class PeakShifter final : public VoiceShifter {
 public:
  /// With `batchHops`, that many frames can be planned before the first of them is heard.
  PeakShifter(const Config& config, const Layout& layout, int batchHops = 0);

  void prepare(std::span<const DelayLine> input, const Command& command) noexcept override;
  void addChange(std::span<const DelayLine> input, int position, int frames, float* const* output) noexcept override;

  // The same in steps, for worker threads. Frames have the numbers of the hops at whose ends they are planned.
  int64_t plannedHops() const noexcept { return planned_; }
  void plan(const Command& command) noexcept;
  void shift(std::span<const DelayLine> input, int64_t hop, int worker) noexcept;
  /// Needs the frames of the two hops before.
  void addChangeOf(int64_t hop, int position, int frames, float* const* output) noexcept;

 private:
  struct Voice {
    double rotationTurns = 0;
    double addedHz = 0;
    bool sounding = false;
  };

  void turnVoice(int index, FrameShifter::Frame& frame) noexcept;
  int slotOf(int64_t hop) const noexcept { return static_cast<int>((hop + slots_) % slots_); }
  float* changeOf(int64_t hop) noexcept { return changes_.data() + slotOf(hop) * slotSamples_; }

  Layout layout_;
  int channels_;
  int slots_;
  int slotSamples_;
  std::vector<FrameShifter> workers_;
  std::vector<FrameShifter::Frame> frames_;
  Buffer changes_;
  alignas(kCacheLineBytes) int64_t planned_ = 0;
  std::array<Voice, kMaxVoices> voices_;
  double lastHz_ = 0;
  double fundamentalTurns_ = 0;
};

}  // namespace intonate
