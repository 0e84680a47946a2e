#include "feedback/echo_canceller.h"

#include <bit>

#include "dsp/math.h"
#include "faults.h"

namespace intonate {
namespace {

// A voice is not the white noise that the model takes it for, so it is counted this many times over.
constexpr float kNoiseWeight = 10, kNoiseFollow = 0.65f;
// Half of each transform is padding, and half of what an update seems to teach is lost to the constraint.
constexpr float kOverlap = 0.5f, kLearnt = 0.25f;
// The share of itself by which the room may change in a block, in power.
constexpr float kWander = 4e-5f;
// Once the direct sound is known, the reflections beside it have their turn.
constexpr float kLevelling = 0.005f;
constexpr float kLeastPower = 1e-10f;

const EchoCanceller::Shape& checked(const EchoCanceller::Shape& shape) {
  const auto [frames, partitions, references] = shape;
  const bool fits = frames >= Fft::kSmallestSize && frames <= 1 << 15 && std::has_single_bit(0u + frames) &&
                    partitions >= 1 && partitions <= 64 && references >= 1 && references <= 2;
  refuseIf(fits ? "" : "the echo canceller's shape is out of range");
  return shape;
}

}  // namespace

EchoCanceller::EchoCanceller(const Shape& shape)
    : shape_(checked(shape)),
      bins_(shape.blockFrames + 1),
      fft_(2 * shape.blockFrames),
      state_(3 * filters() * bins_),
      error_(fft_.size()),
      work_(fft_.size()),
      samples_(fft_.size()),
      noise_(bins_),
      weights_(bins_),
      taper_(shape.blockFrames),
      profile_(shape.partitions * shape.blockFrames, 1) {
  for (int i = 0; i < shape.blockFrames; ++i)
    taper_[i] = static_cast<float>(std::sin(kPi * (i + 0.5) / shape.blockFrames));
  for (int index = 0; index < shape.references; ++index) windows_.emplace_back(fft_.size());
  for (int index = 0; index < filters(); ++index) inputs_.emplace_back(fft_.size());
}

EchoCanceller::Filter EchoCanceller::filter(int index) noexcept {
  float* first = state_.data() + 3 * index * bins_;
  return {first, first + bins_, first + 2 * bins_};
}

SplitComplex EchoCanceller::inputOf(int index) noexcept {
  const int partitions = shape_.partitions, age = index % partitions;
  return inputs_[index - age + (newest_ + partitions - age) % partitions].bins();
}

/// Convolution by overlap-save.
void EchoCanceller::predict(const float* const* references, float* echo) noexcept {
  const int frames = shape_.blockFrames, bins = bins_;
  newest_ = (newest_ + 1) % shape_.partitions;
  for (int index = 0; index < shape_.references; ++index) {
    float* window = windows_[index].data();
    std::copy_n(window + frames, frames, window);
    kernels().sanitise(references[index], frames, window + frames);
    fft_.forward(window, inputs_[index * shape_.partitions + newest_]);
  }
  work_.clear(fft_.size());
  const SplitComplex sum = work_.bins();
  for (int index = 0; index < filters(); ++index) {
    const Filter room = filter(index);
    const SplitComplex input = inputOf(index);
#pragma omp simd
    for (int bin = 0; bin < bins; ++bin) {
      sum.re[bin] += room.re[bin] * input.re[bin] - room.im[bin] * input.im[bin];
      sum.im[bin] += room.re[bin] * input.im[bin] + room.im[bin] * input.re[bin];
    }
  }
  fft_.inverse(work_, frames, samples_.data());
  const float scale = 1 / static_cast<float>(fft_.size());
  for (int i = 0; i < frames; ++i) echo[i] = scale * samples_[frames + i];
}

/// Of the second half of the samples. The taper keeps a voice's harmonics out of the bins between them, where the echo
/// can then be heard. The gradient has it twice, as least squares does.
void EchoCanceller::transformTapered(float scale) noexcept {
  const int frames = shape_.blockFrames;
  std::fill_n(samples_.data(), frames, 0.0f);
  for (int i = 0; i < frames; ++i) samples_[frames + i] *= scale * taper_[i];
  fft_.forward(samples_.data(), error_);
}

void EchoCanceller::adapt(const float* given) noexcept {
  const int frames = shape_.blockFrames, bins = bins_;
  kernels().sanitise(given, frames, samples_.data() + frames);
  transformTapered(1);
  const SplitComplex error = error_.bins(), step = work_.bins();
  float *noise = noise_.data(), *weights = weights_.data();
#pragma omp simd
  for (int bin = 0; bin < bins; ++bin) {
    const float power = error.re[bin] * error.re[bin] + error.im[bin] * error.im[bin] + kLeastPower;
    weights[bin] = kNoiseWeight * (noise[bin] += kNoiseFollow * (power - noise[bin]));
  }
  for (int index = 0; index < filters(); ++index) {
    const float* variance = filter(index).variance;
    const SplitComplex input = inputOf(index);
#pragma omp simd
    for (int bin = 0; bin < bins; ++bin)
      weights[bin] += kOverlap * variance[bin] * (input.re[bin] * input.re[bin] + input.im[bin] * input.im[bin]);
  }
  const float scale = 1 / static_cast<float>(fft_.size());
#pragma omp simd
  for (int bin = 0; bin < bins; ++bin) {
    weights[bin] = 1 / weights[bin];
    error.re[bin] *= weights[bin];
    error.im[bin] *= weights[bin];
  }
  fft_.inverse(error_, frames, samples_.data());
  transformTapered(2 * scale);
  for (int index = 0; index < filters(); ++index) {
    const Filter room = filter(index);
    const SplitComplex input = inputOf(index);
#pragma omp simd
    for (int bin = 0; bin < bins; ++bin) {
      const float gain = room.variance[bin], re = input.re[bin], im = input.im[bin];
      step.re[bin] = gain * (re * error.re[bin] + im * error.im[bin]);
      step.im[bin] = gain * (re * error.im[bin] - im * error.re[bin]);
      room.variance[bin] = room.variance[bin] * (1 - kLearnt * gain * weights[bin] * (re * re + im * im)) +
                           kWander * (room.re[bin] * room.re[bin] + room.im[bin] * room.im[bin]);
    }
    // The constraint: a partition is one block long, or the convolution would wrap round.
    fft_.inverse(work_, frames, samples_.data());
    float* profile = profile_.data() + index % shape_.partitions * frames;
    for (int i = 0; i < frames; ++i) samples_[i] *= profile[i] += kLevelling * (1 - profile[i]);
    std::fill_n(samples_.data() + frames, frames, 0.0f);
    fft_.forward(samples_.data(), work_);
#pragma omp simd
    for (int bin = 0; bin < bins; ++bin) {
      room.re[bin] += scale * step.re[bin];
      room.im[bin] += scale * step.im[bin];
    }
  }
}

}  // namespace intonate
