#pragma once

#include <algorithm>
#include <cmath>

#include "settings.h"

namespace intonate {

/// Gives each span its own gain, consonants and harmonies too. Real-time safe.
class NoteFader {
 public:
  explicit NoteFader(const Config& config)
      : channels_(config.channels),
        step_(1 / (kLagSeconds * config.sampleRate)),
        // It starts early, so that the fade lies across the border.
        frame_(std::floor(kLagSeconds * config.sampleRate) - config.latencyFrames) {}

  void apply(const Settings& settings, float* const* output, int frames) noexcept {
    auto span = std::ranges::upper_bound(settings.spans, frame_, {}, &Span::endFrame);
    for (int at = 0; at < frames;) {
      const bool hasSpan = span != settings.spans.end(), isInside = hasSpan && span->startFrame <= frame_ + at;
      const double until = isInside ? span->endFrame : hasSpan ? span->startFrame : INFINITY;
      const int stop = static_cast<int>(std::min<double>(frames, std::ceil(until - frame_)));
      const double wanted = isInside && !settings.bypass ? span->shape.gain : 1;
      for (; at < stop && (gain_ != 1 || wanted != 1); ++at) {
        gain_ = std::abs(wanted - gain_) < kSameGain ? wanted : gain_ + step_ * (wanted - gain_);
        for (int channel = 0; channel < channels_; ++channel) output[channel][at] *= static_cast<float>(gain_);
      }
      at = std::max(at, stop);
      if (isInside) ++span;
    }
    frame_ += frames;
  }

 private:
  static constexpr double kLagSeconds = 0.01, kSameGain = 1e-5;

  int channels_;
  double step_;
  double frame_;
  double gain_ = 1;
};

}  // namespace intonate
