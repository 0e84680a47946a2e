#include "shifter/grain_voice.h"

namespace intonate {
namespace {

// The interpolator reads this far ahead of its position.
constexpr double kShortestDelay = kSincTaps / 2;
// A grain keeps its place within a span of this many periods. Over 1, so that vibrato does not splice to and fro.
constexpr double kDelaySpanPeriods = 1.2;
// Room for the speed to rise while a grain sounds.
constexpr double kSpeedMargin = 0.03;
// A semitone: more than a correction changes by in one cycle.
constexpr double kMostMakingUp = 1.06;
// Periods by which the grains' centres move towards a sharp pulse at each survey.
constexpr double kPulseFollow = 0.2;
constexpr double kLevelSeconds = 0.02;
constexpr double kLevelFollow = 0.4;
constexpr double kMostGain = 4;
// Respacing by less than this changes the level too little to be worth chasing.
constexpr double kLevelFromSemitones = 1;
// The longest life of a grain: two cycles, two octaves down, of a period half as long again as the longest.
constexpr int kLifePeriods = 13;

}  // namespace

GrainVoice::GrainVoice(const Config& config, const Layout& layout, const float* sincTable)
    : sincTable_(sincTable),
      latencyFrames_(config.latencyFrames),
      surveyFrames_(layout.hopFrames / 2),
      levelFrames_(kLevelSeconds * config.sampleRate),
      longestDelay_(config.latencyFrames + kLifePeriods * layout.longestPeriodFrames),
      arriving_(layout.hopFrames) {
  for (int channel = 0; channel < config.channels; ++channel) {
    rendered_.emplace_back((kLifePeriods + 1) * layout.longestPeriodFrames + 2 * layout.hopFrames);
  }
}

int GrainVoice::reachFrames(const Layout& layout) noexcept {
  return (kLifePeriods + 4) * layout.longestPeriodFrames + 2 * layout.hopFrames + 2 * kSincTaps;
}

void GrainVoice::start() noexcept {
  leavingDelay_ = arrivingDelay_ = latencyFrames_;
  cycleFrames_ = firstPosition_ = inputPower_ = outputPower_ = 0;
  cycleFrame_ = cycles_ = 0;
  unsurveyedFrames_ = surveyFrames_;
  cycleSpacing_ = 1;
  gain_ = {1, 1};
  offsets_.fill({});
}

void GrainVoice::steer(const Course& course) noexcept {
  course_ = course;
  // A new spacing can act only from the next cycle. Until then, reading makes up for it.
  speed_ = course.speed * std::clamp(cycleSpacing_ / course.spacing, 1 / kMostMakingUp, kMostMakingUp);
  leavingDrift_ = safeDrift(leavingDelay_);
  arrivingDrift_ = safeDrift(arrivingDelay_);
}

void GrainVoice::render(std::span<const DelayLine> input, int frames) noexcept {
  while (frames > 0) {
    if (cycleFrame_ >= cycleFrames_ - firstPosition_) beginCycle(input, frames);
    const int run = std::min(frames, static_cast<int>(std::ceil(cycleFrames_ - firstPosition_)) - cycleFrame_);
    renderRun(input, frames, run);
    frames -= run;
  }
}

void GrainVoice::beginCycle(std::span<const DelayLine> input, int agoFrames) noexcept {
  firstPosition_ = std::max(0.0, firstPosition_ + cycleFrame_ - cycleFrames_);
  unsurveyedFrames_ += cycleFrame_;
  cycleFrame_ = 0;
  leavingDelay_ = arrivingDelay_;
  gain_.from = gain_.to;
  for (Glide& offset : offsets_) offset.from = offset.to;

  // A grain keeps the formants only if it is centred on the pulse that excites them.
  const double pulse = unsurveyedFrames_ >= surveyFrames_ ? survey(input, agoFrames) : 0;
  const double cyclePeriods = course_.spacing + kPulseFollow * pulse * std::min(1.0, course_.spacing);
  cycleFrames_ = std::max(2.0, cyclePeriods * course_.periodFrames / course_.speed);
  fadeFrames_ = cycleFrames_ / std::max(1.0, course_.spacing);
  arrivingDelay_ = placeGrain(leavingDelay_ + course_.periodFrames * (course_.spacing - 1));
  cycleSpacing_ = course_.spacing;
  steer(course_);
  cycles_ = std::min(cycles_ + 1, 3);
}

/// Respacing changes the level and the mean by amounts that depend on the voice, so this compares the last two cycles
/// with their source and steers both back. Returns which way the pulse lies, from -1 to 1.
double GrainVoice::survey(std::span<const DelayLine> input, int agoFrames) noexcept {
  const double centreAgo = leavingDelay_ + firstPosition_ * course_.speed;
  const int endAgo = static_cast<int>(centreAgo);
  const bool comparable = cycles_ >= 3;
  double inputPower = 0, outputPower = 0, pulse = 0;
  for (size_t channel = 0; channel < input.size(); ++channel) {
    const Cycle source =
        kernels_.measureCycle(input[channel].ago(agoFrames + endAgo), static_cast<float>(endAgo - centreAgo),
                              static_cast<float>(course_.periodFrames));
    inputPower += source.power;
    pulse += source.pulse;
    if (!comparable) continue;
    const Cycle made = kernels_.measureCycle(rendered_[channel].ago(0), static_cast<float>(-firstPosition_),
                                             static_cast<float>(cycleFrames_));
    outputPower += made.power / (gain_.to * gain_.to);
    offsets_[channel].to += kLevelFollow * (made.mean - source.mean);
  }
  if (comparable) {
    const double follow = std::min(1.0, unsurveyedFrames_ / levelFrames_);
    inputPower_ += follow * (inputPower - inputPower_);
    outputPower_ += follow * (outputPower - outputPower_);
    const double share = ramp(std::abs(std::log2(course_.spacing)) * 12, kLevelFromSemitones, 2 * kLevelFromSemitones);
    const double restoring = std::clamp(std::sqrt(inputPower_ / (outputPower_ + 1e-30)), 1 / kMostGain, kMostGain);
    gain_.to += kLevelFollow * (1 + share * (restoring - 1) - gain_.to);
  }
  unsurveyedFrames_ = 0;
  return pulse / (inputPower + 1e-30);
}

/// Moves a grain by whole periods, if it must, to keep it near the latency and behind the newest input.
double GrainVoice::placeGrain(double delay) const noexcept {
  const double period = course_.periodFrames;
  const double gained = (course_.speed - 1 + kSpeedMargin) * (cycleFrames_ + fadeFrames_);
  // The latency is kept at the grain's centre, a cycle from now.
  const double centred = latencyFrames_ + (course_.speed - 1) * cycleFrames_ - kDelaySpanPeriods * period / 2;
  const double least = std::max(kShortestDelay + std::max(0.0, gained), centred);
  const double most = least + kDelaySpanPeriods * period;
  if (delay < least) delay += period * std::ceil((least - delay) / period);
  if (delay > most) delay -= period * std::ceil((delay - most) / period);
  return std::min(delay, longestDelay_);
}

/// The change of a grain's delay each frame, slowed if the grain would leave the history before the cycle ends.
double GrainVoice::safeDrift(double delay) const noexcept {
  const double framesLeft = cycleFrames_ + 1 - cycleFrame_;
  return std::clamp(1 - speed_, std::min(0.0, kShortestDelay - delay) / framesLeft,
                    std::max(0.0, longestDelay_ - delay) / framesLeft);
}

void GrainVoice::renderRun(std::span<const DelayLine> input, int agoFrames, int frames) noexcept {
  double leavingDelay = 0, arrivingDelay = 0;
  for (size_t channel = 0; channel < input.size(); ++channel) {
    const float* signal = input[channel].ago(agoFrames);
    float* out = rendered_[channel].extend(frames);
    leavingDelay = kernels_.readDelayed(sincTable_, signal, leavingDelay_, leavingDrift_, frames, out);
    arrivingDelay = kernels_.readDelayed(sincTable_, signal, arrivingDelay_, arrivingDrift_, frames, arriving_.data());
    const Crossfade fade = {
        .cycleFrames = static_cast<float>(cycleFrames_),
        .fadeFrames = static_cast<float>(fadeFrames_),
        .firstPosition = static_cast<float>(firstPosition_),
        .gain = static_cast<float>(gain_.from),
        .gainChange = static_cast<float>(gain_.to - gain_.from),
        .offset = static_cast<float>(offsets_[channel].from),
        .offsetChange = static_cast<float>(offsets_[channel].to - offsets_[channel].from),
    };
    kernels_.crossfade(fade, cycleFrame_, frames, arriving_.data(), out);
  }
  leavingDelay_ = leavingDelay;
  arrivingDelay_ = arrivingDelay;
  cycleFrame_ += frames;
}

}  // namespace intonate
