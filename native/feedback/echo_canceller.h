#pragma once

#include <span>
#include <vector>

#include "dsp/fft.h"

namespace intonate {

/// Predicts what a microphone hears of a loudspeaker, a block at a time. It is a Kalman filter for each frequency and
/// each block of the room's response, after Kuech, Mabande and Enzner. It learns least where the error is loud, so a
/// singer does not lead it astray. Real-time safe.
class EchoCanceller {
 public:
  struct Shape {
    int blockFrames;  // A power of two.
    int partitions;  // The response is this many blocks long.
    int references;  // Channels that are played.
  };

  /// Throws std::invalid_argument if the shape is out of range.
  explicit EchoCanceller(const Shape& shape);

  /// For each reference and partition: the real parts of its bins, the imaginary ones, and their variances.
  std::span<float> state() noexcept { return state_; }

  /// Forgets the room. `varianceAt(frame)` is the power to expect of each frame of its response. Where that has a
  /// sharp peak, as direct sound does, the few frames there are learnt far sooner than a whole block could be.
  template <typename VarianceAt>
  void expect(VarianceAt varianceAt) noexcept {
    const int frames = shape_.blockFrames;
    std::ranges::fill(state_, 0.0f);
    for (int partition = 0; partition < shape_.partitions; ++partition) {
      float *profile = profile_.data() + partition * frames, most = 1e-20f;
      for (int i = 0; i < frames; ++i) most = std::max(most, profile[i] = varianceAt(partition * frames + i));
      for (int i = 0; i < frames; ++i) profile[i] /= most;
      for (int index = partition; index < filters(); index += shape_.partitions)
        std::fill_n(filter(index).variance, bins_, most * static_cast<float>(frames));
    }
  }

  /// Takes the next block of each reference, and writes the echo that goes with it.
  void predict(const float* const* references, float* echo) noexcept;
  /// Takes what was left of the microphone's block when that echo was taken out.
  void adapt(const float* error) noexcept;

 private:
  struct Filter {
    float *re, *im, *variance;
  };

  int filters() const noexcept { return shape_.references * shape_.partitions; }
  Filter filter(int index) noexcept;
  SplitComplex inputOf(int index) noexcept;
  void transformTapered(float scale) noexcept;

  Shape shape_;
  int bins_;
  Fft fft_;
  std::vector<float> state_;
  std::vector<Buffer> windows_;  // The last two blocks of each reference.
  std::vector<Spectrum> inputs_;
  Spectrum error_;
  Spectrum work_;
  Buffer samples_;
  Buffer noise_;
  Buffer weights_;
  Buffer taper_;
  std::vector<float> profile_;  // How much of each step is taken at each frame of the response.
  int newest_ = 0;
};

}  // namespace intonate
