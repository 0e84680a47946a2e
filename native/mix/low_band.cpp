#include "mix/low_band.h"

#include "dsp/math.h"

namespace intonate {
namespace {

constexpr double kLowestRate = 11025;
constexpr int kUpTaps = 2 * LowBand::kUpReach;
constexpr int kMostAtOnce = 1024;

}  // namespace

int LowBand::decimationFor(int sampleRate) noexcept {
  return powerOfTwoAtMost(std::max(1.0, sampleRate / kLowestRate));
}

LowBand::LowBand(const Config& config, int keptFrames, int hopFrames)
    : decimation_(decimationFor(config.sampleRate)),
      hop_(hopFrames / decimation_),
      downTaps_(2 * kDownReach * decimation_),
      upTaps_(kUpTaps * decimation_),
      filtered_(hop_) {
  const int reach = kDownReach * decimation_;
  for (int tap = 0; tap < 2 * reach - 1; ++tap) {
    const double offset = static_cast<double>(tap + 1 - reach) / decimation_;
    downTaps_[tap] = static_cast<float>(sinc(offset) * blackman(offset / kDownReach) / decimation_);
  }
  for (int index = 0; index < kUpTaps * decimation_; ++index) {
    const double offset = index % kUpTaps + 1 - kUpReach - static_cast<double>(index / kUpTaps) / decimation_;
    upTaps_[index] = static_cast<float>(sinc(offset) * blackman(offset / kUpReach));
  }
  for (int channel = 0; channel < config.channels; ++channel) {
    low_.emplace_back(std::max(keptFrames, kMostAtOnce) / decimation_ + 1);
    results_.emplace_back(hop_ + kUpTaps);
    outputs_.emplace_back(hopFrames);
  }
}

void LowBand::takeDown(std::span<const DelayLine> input, int64_t lastFrame, int count) noexcept {
  const int reach = kDownReach * decimation_;
  for (int part; count > 0; count -= part) {
    part = std::min(count, kMostAtOnce / decimation_);
    for (size_t channel = 0; channel < input.size(); ++channel) {
      const float* first = input[channel].at(lastFrame - ((count - 1) * decimation_ + reach - 1));
      kernels_.decimate(downTaps_.data(), 2 * reach, first, decimation_, part, low_[channel].extend(part));
    }
  }
}

void LowBand::bringUp(size_t channel, const float* samples) noexcept {
  std::copy_n(samples, hop_, results_[channel].extend(hop_));
  float* output = outputs_[channel].data();
  for (int phase = 0; phase < decimation_; ++phase) {
    kernels_.correlate(upTaps_.data() + phase * kUpTaps, kUpTaps, results_[channel].ago(hop_ + kUpTaps - 1), hop_,
                       filtered_.data());
    for (int i = 0; i < hop_; ++i) output[i * decimation_ + phase] = filtered_[i];
  }
}

}  // namespace intonate
