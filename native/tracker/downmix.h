#pragma once

#include <array>
#include <span>

#include "dsp/delay_line.h"
#include "settings.h"

namespace intonate {

/// Sums the channels for the tracker, turning over any that would cancel the rest.
class Downmix {
 public:
  explicit Downmix(int hopFrames) : ones_(hopFrames) { std::fill_n(ones_.data(), hopFrames, 1.0f); }

  void mix(std::span<const DelayLine> channels, int frames, float* mono) noexcept {
    std::copy_n(channels[0].ago(frames), frames, mono);
    for (size_t channel = 1; channel < channels.size(); ++channel) {
      const float* samples = channels[channel].ago(frames);
      const Mismatch apart = kernels_.compare(ones_.data(), mono, samples, frames);
      // Minus twice the correlation of this channel with those before it.
      const float opposition =
          apart.difference - apart.energy - kernels_.compare(ones_.data(), mono, mono, frames).energy;
      opposition_[channel] = kMemory * opposition_[channel] + opposition;
      energy_[channel] = kMemory * energy_[channel] + apart.energy + 1e-20f;
      if (std::abs(opposition_[channel]) > kClearShare * energy_[channel])
        inverted_[channel] = opposition_[channel] > 0;
      const float sign = inverted_[channel] ? -1.0f : 1.0f;
      for (int i = 0; i < frames; ++i) mono[i] += sign * samples[i];
    }
  }

 private:
  static constexpr float kMemory = 0.97f;
  // Unrelated channels stay below this, so their signs hold still.
  static constexpr float kClearShare = 0.8f;

  const Kernels& kernels_ = kernels();
  Buffer ones_;
  std::array<float, kMaxChannels> opposition_{};
  std::array<float, kMaxChannels> energy_{};
  std::array<bool, kMaxChannels> inverted_{};
};

}  // namespace intonate
