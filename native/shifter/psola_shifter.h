#pragma once

#include <vector>

#include "shifter/grain_voice.h"
#include "shifter/voice_shifter.h"

namespace intonate {

/// Shifts a voice in time, a period at a time, and so needs almost no delay.
class PsolaShifter final : public VoiceShifter {
 public:
  PsolaShifter(const Config& config, const Layout& layout);

  void prepare(std::span<const DelayLine> input, const Command& command) noexcept override;
  void addChange(std::span<const DelayLine> input, int position, int frames, float* const* output) noexcept override;

 private:
  struct Voice {
    GrainVoice grains;
    // Each runs in a straight line over the hop.
    std::array<float, kMaxChannels> fromGains{};
    std::array<float, kMaxChannels> toGains{};
    bool sounding = false;
    bool wanted = false;
  };

  Layout layout_;
  int latencyFrames_;
  Buffer sincTable_;
  std::vector<Voice> voices_;
};

}  // namespace intonate
