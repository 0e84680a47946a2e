#pragma once

#include <vector>

#include "dsp/fader.h"
#include "reading_log.h"
#include "retuner/note_fader.h"
#include "shifter/peak_shifter.h"

namespace intonate {

/// Tracker, retuner and shifter in a row. They all work between hops, so the size of the blocks changes nothing.
class VoiceEngine final : public Engine {
 public:
  explicit VoiceEngine(const Config& config);

  void use(const Settings& settings) noexcept override;
  int process(const float* const* input, int frames, float* const* output) noexcept override;
  size_t takeReadings(std::span<Reading> readings) noexcept override { return readings_.take(readings); }

 private:
  using Planes = std::array<float*, kMaxChannels>;

  int processWithinHop(const float* const* input, float* const* output, int offset, int mostFrames) noexcept;
  int shareHops(const float* const* input, float* const* output, int offset, int hops) noexcept;
  void take(const float* const* input, int offset, int frames) noexcept;
  Planes giveDry(int64_t frame, float* const* output, int offset, int frames) const noexcept;
  const Command& decide() noexcept;
  Sung nextSung() noexcept;

  const Kernels& kernels_ = kernels();
  Layout layout_;
  int latencyFrames_;
  WorkerThreads* threads_;
  const Settings* settings_ = nullptr;
  std::vector<DelayLine> input_;
  PitchTracker tracker_;
  std::vector<float> pitches_;
  size_t hop_ = 0;
  Retuner retuner_;
  std::unique_ptr<VoiceShifter> shifter_;
  NoteFader noteFader_;
  Fader fader_;
  int position_ = 0;
  double frame_;
  ReadingLog readings_;
};

}  // namespace intonate
