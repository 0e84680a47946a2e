#pragma once

#include <span>
#include <vector>

#include "dsp/delay_line.h"
#include "layout.h"

namespace intonate {

/// One voice of the psola method. Each cycle of the output fades from one grain to the next. A grain is a tap into the
/// input, so it starts to sound before its end has arrived; each is placed from the last, so the phase never breaks.
class GrainVoice {
 public:
  /// What holds for one hop.
  struct Course {
    double periodFrames;  // Of the input, where the grains read it.
    double speed;  // Of reading: this moves pitch and formants together.
    double spacing;  // Of the grains, against their own period: this moves the pitch alone, the other way.
  };

  GrainVoice(const Config& config, const Layout& layout, const float* sincTable);

  /// How much history the grains need beyond the latency.
  static int reachFrames(const Layout& layout) noexcept;

  /// Starts in step with the delayed input.
  void start() noexcept;
  void steer(const Course& course) noexcept;

  /// How much later than the latency the voice is reading.
  double lagFrames() const noexcept { return (leavingDelay_ + arrivingDelay_) / 2 - latencyFrames_; }
  double arrivingLagFrames() const noexcept { return arrivingDelay_ - latencyFrames_; }

  /// Renders the newest `frames` of the input.
  void render(std::span<const DelayLine> input, int frames) noexcept;
  const DelayLine& rendered(size_t channel) const noexcept { return rendered_[channel]; }

 private:
  /// A value that runs in a straight line over each cycle.
  struct Glide {
    double from = 0;
    double to = 0;
  };

  void beginCycle(std::span<const DelayLine> input, int agoFrames) noexcept;
  double survey(std::span<const DelayLine> input, int agoFrames) noexcept;
  double placeGrain(double delay) const noexcept;
  double safeDrift(double delay) const noexcept;
  void renderRun(std::span<const DelayLine> input, int agoFrames, int frames) noexcept;

  const Kernels& kernels_ = kernels();
  const float* sincTable_;
  int latencyFrames_;
  int surveyFrames_;
  double levelFrames_;
  double longestDelay_;
  std::vector<DelayLine> rendered_;
  Buffer arriving_;
  double cycleSpacing_ = 1;
  double speed_ = 1;  // The course's, and what makes up for this cycle's spacing.
  Course course_{};
  double leavingDelay_ = 0;
  double arrivingDelay_ = 0;
  double leavingDrift_ = 0;
  double arrivingDrift_ = 0;
  double cycleFrames_ = 0;
  double fadeFrames_ = 0;
  double firstPosition_ = 0;  // Of the cycle's first frame, from 0 to 1.
  int cycleFrame_ = 0;
  int cycles_ = 0;
  int unsurveyedFrames_ = 0;
  Glide gain_;
  std::array<Glide, kMaxChannels> offsets_;
  double inputPower_ = 0;
  double outputPower_ = 0;
};

}  // namespace intonate
