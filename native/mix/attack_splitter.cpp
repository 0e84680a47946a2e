#include "mix/attack_splitter.h"

#include "dsp/math.h"

namespace intonate {
namespace {

constexpr int kHopsPerWindow = 4;
// Each frequency has a ceiling that follows its power at these rates. Only power above the ceiling is an attack.
constexpr double kRiseDbPerMs = 1.4, kFallDbPerMs = 0.06;
// The ceiling stands this far above the power, so that beats and noise stay under it.
constexpr float kHeadroom = 3;
// The ceiling starts no lower than this share of an attack, which bounds the attack's length.
constexpr float kDeepestStart = 1e-4f;
// An attack in less of the spectrum than this is not heard as one, and is not worth the work.
constexpr float kLeastShare = 0.02f;
// A short window cannot place the partials below these, and the ear minds smear less there.
constexpr double kFromHz = 400, kFullyFromHz = 800;

}  // namespace

AttackSplitter::AttackSplitter(const Config& config, int size, int keptFrames, int batchFrames)
    : size_(size),
      hopFrames_(size / kHopsPerWindow),
      rise_(static_cast<float>(std::pow(10, kRiseDbPerMs * 100 * hopFrames_ / config.sampleRate))),
      fall_(static_cast<float>(std::pow(10, -kFallDbPerMs * 100 * hopFrames_ / config.sampleRate))),
      fft_(size),
      frame_(size),
      window_(size),
      fade_(size),
      weights_(size / 2),
      shares_(size / 2),
      ceilings_(size / 2) {
  for (int channel = 0; channel < config.channels; ++channel) {
    spectra_.emplace_back(size);
    sums_.emplace_back(size);
    steady_.emplace_back(keptFrames, batchFrames);
    attacks_.emplace_back(keptFrames, batchFrames);
  }
  kernels_.window(size, -1, 2.0f / static_cast<float>(size), window_.data());
  // The squares of Hann windows a quarter apart add up to 3/2.
  for (int i = 0; i < size; ++i) fade_[i] = static_cast<float>(hann(2.0 * i / size - 1) / 1.5 / size);
  for (int bin = 0; bin < size / 2; ++bin) {
    weights_[bin] =
        static_cast<float>(ramp(static_cast<double>(bin) * config.sampleRate / size, kFromHz, kFullyFromHz));
  }
}

void AttackSplitter::makeRoom(int frames) noexcept {
  for (DelayLine& channel : steady_) channel.makeRoom(frames + hopFrames_);
  for (DelayLine& channel : attacks_) channel.makeRoom(frames + hopFrames_);
}

void AttackSplitter::split(std::span<const DelayLine> input) noexcept {
  shares_.clear();
  for (size_t channel = 0; channel < input.size(); ++channel) {
    kernels_.multiply(window_.data(), input[channel].ago(size_), size_, frame_.data());
    fft_.forward(frame_.data(), spectra_[channel]);
    kernels_.addPower(spectra_[channel].bins(), size_ / 2, shares_.data());
  }
  const bool found = findAttacks();
  for (size_t channel = 0; channel < input.size(); ++channel) {
    float* sum = sums_[channel].data();
    if (found) {
      const SplitComplex bins = spectra_[channel].bins();
      for (int bin = 0; bin <= size_ / 2; ++bin) {
        bins.re[bin] *= shares_[bin];
        bins.im[bin] *= shares_[bin];
      }
      fft_.inverse(spectra_[channel], size_ / 2, frame_.data());
      kernels_.addProduct(fade_.data(), frame_.data(), size_, sum);
    }
    const float* whole = input[channel].ago(size_);
    std::transform(whole, whole + hopFrames_, sum, steady_[channel].extend(hopFrames_), std::minus{});
    std::copy_n(sum, hopFrames_, attacks_[channel].extend(hopFrames_));
    std::copy(sum + hopFrames_, sum + size_, sum);
    std::fill_n(sum + size_ - hopFrames_, hopFrames_, 0.0f);
  }
}

/// Turns the powers in `shares_` into the share of each bin that is attack. Returns whether there is any.
bool AttackSplitter::findAttacks() noexcept {
  const int count = size_ / 2;
  const Ceiling rule = {rise_, fall_, kHeadroom, kDeepestStart};
  const float total = kernels_.sharesOverCeiling(rule, weights_.data(), count, ceilings_.data(), shares_.data());
  shares_[count] = shares_[count - 1];
  return total > kLeastShare * static_cast<float>(count);
}

}  // namespace intonate
