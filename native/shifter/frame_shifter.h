#pragma once

#include <span>
#include <vector>

#include "dsp/delay_line.h"
#include "dsp/fft.h"
#include "retuner/retuner.h"
#include "shifter/regions.h"

namespace intonate {

/// Moves each harmonic of a voice to its new place in the spectrum, under the envelope that it had. A frame's result
/// depends on no other's, so frames may be shifted in any order, and each by any shifter.
class alignas(kCacheLineBytes) FrameShifter {
 public:
  struct Frame {
    struct Voice {
      double ratio = 1;
      double rotationTurns = 0;
    };

    int64_t centre = 0;  // In the input.
    Command command;
    double fundamentalTurns = 0;
    std::array<Voice, kMaxVoices> voices;
  };

  FrameShifter(const Config& config, const Layout& layout);

  /// How much input a frame may need on either side of its centre.
  static int reachFrames(const Layout& layout) noexcept;

  /// Writes what is to be added to the input: for each channel, the hop before the centre and the hop after it.
  void shift(std::span<const DelayLine> input, const Frame& frame, float* change) noexcept;

 private:
  struct Channel {
    Spectrum input;
    Spectrum output;
  };

  /// A Hann window, in frames from the centre of the hop.
  struct Window {
    double centre = 0;
    double half = 0;
    bool operator==(const Window&) const = default;
  };

  Window windowFor(double hz) const noexcept;
  Fft& fftFor(const Window& window) noexcept;
  void shape(const Window& window, int size) noexcept;
  void analyse(std::span<const DelayLine> input, int64_t centre, Fft& fft) noexcept;
  void measureHarmonics(double hz, int size) noexcept;
  void addVoice(int index, const Frame& frame, int size) noexcept;
  void addFundamental(const HarmonicPlan& plan, double lostEnergy) noexcept;
  void synthesise(std::span<const DelayLine> input, const Frame& frame, Fft& fft, float* change) noexcept;

  const Kernels& kernels_ = kernels();
  Layout layout_;
  int largestSize_;
  std::vector<Fft> ffts_;
  std::vector<Channel> channels_;
  Regions regions_;
  Buffer frame_;
  Buffer power_;
  Buffer energies_;
  Buffer fade_;
  Buffer weights_;  // Of the window that was last shaped, with time 0 first.
  Buffer centreWindow_;
  Window shaped_;
  int framesBefore_ = 0;
  int framesAfter_ = 0;
  int topBin_ = 0;
  int harmonicCount_ = 0;
  double harmonicEnergy_ = 0;
};

}  // namespace intonate
