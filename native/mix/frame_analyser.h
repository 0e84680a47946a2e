#pragma once

#include <span>
#include <vector>

#include "dsp/delay_line.h"
#include "dsp/fft.h"
#include "dsp/math.h"

namespace intonate {

/// Transforms the frames of a layer, and queues their spectra. One thread may add frames while another takes them.
class FrameAnalyser {
 public:
  /// Up to `mostWaiting` frames may have been added and not yet taken.
  FrameAnalyser(int channels, int size, int mostWaiting)
      : channels_(channels), slots_(mostWaiting + 2), fft_(size), frame_(size), window_(size), sounds_(slots_) {
    for (int i = 0; i < slots_ * channels; ++i) spectra_.emplace_back(size);
    for (int i = 0; i < size; ++i) window_[i] = static_cast<float>(hann(2.0 * i / size - 1));
  }

  /// The centre is time 0.
  void add(std::span<const DelayLine> input, int64_t centre) noexcept {
    const int half = fft_.size() / 2;
    const auto silent = [&](const DelayLine& channel) {
      return kernels_.isSilent(channel.at(centre - half), 2 * half);
    };
    const bool sounds = !std::ranges::all_of(input, silent);
    sounds_[advance(added_.frame)] = sounds;
    if (!sounds) return;
    const std::span<Spectrum> spectra = spectraAt(advance(added_.slot));
    for (size_t channel = 0; channel < input.size(); ++channel) {
      kernels_.multiply(window_.data() + half, input[channel].at(centre), half, frame_.data());
      kernels_.multiply(window_.data(), input[channel].at(centre - half), half, frame_.data() + half);
      fft_.forward(frame_.data(), spectra[channel]);
    }
  }

  /// Moves on to the next frame. If that is silent, it returns false and the spectra stay as they were.
  bool take() noexcept {
    if (!sounds_[advance(taken_.frame)]) return false;
    advance(taken_.slot);
    return true;
  }

  std::span<Spectrum> spectra() noexcept { return spectraAt(taken_.slot); }
  std::span<Spectrum> lastSpectra() noexcept { return spectraAt((taken_.slot + slots_ - 1) % slots_); }

 private:
  /// Places in the two rings.
  struct alignas(kCacheLineBytes) Cursor {
    int frame = 0;
    int slot = 0;
  };

  int advance(int& place) const noexcept { return place = place + 1 == slots_ ? 0 : place + 1; }
  std::span<Spectrum> spectraAt(int slot) noexcept { return std::span(spectra_).subspan(slot * channels_, channels_); }

  const Kernels& kernels_ = kernels();
  int channels_;
  int slots_;
  Fft fft_;
  Buffer frame_;
  Buffer window_;
  std::vector<char> sounds_;
  std::vector<Spectrum> spectra_;
  Cursor added_;
  Cursor taken_;
};

}  // namespace intonate
