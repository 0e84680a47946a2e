#include "shifter/psola_shifter.h"

namespace intonate {
namespace {

// Reading faster or slower answers at once but moves the formants; respacing keeps them but answers once a period.
// A correction is shared between the two, and reading takes no more than a small one's share.
constexpr double kReadShare = 0.5, kMostReadSemitones = 0.5;
constexpr double kHomingLagSeconds = 0.03;

/// One row of windowed-sinc taps for each fraction of a frame of delay.
void fillSincTable(float* table) {
  for (int phase = 0; phase < kSincPhases; ++phase, table += kSincTaps) {
    std::array<double, kSincTaps> taps{};
    double total = 0;
    for (int tap = 0; tap < kSincTaps; ++tap) {
      const double offset = tap - kSincTaps / 2 + static_cast<double>(phase) / kSincPhases;
      total += taps[tap] = sinc(offset) * blackman(offset / (kSincTaps / 2));
    }
    for (int tap = 0; tap < kSincTaps; ++tap) table[tap] = static_cast<float>(taps[tap] / total);
  }
}

}  // namespace

PsolaShifter::PsolaShifter(const Config& config, const Layout& layout)
    : layout_(layout), latencyFrames_(config.latencyFrames), sincTable_(kSincPhases * kSincTaps) {
  fillSincTable(sincTable_.data());
  for (int voice = 0; voice < kMaxVoices; ++voice) voices_.push_back({GrainVoice(config, layout, sincTable_.data())});
}

void PsolaShifter::prepare(std::span<const DelayLine> input, const Command& command) noexcept {
  for (int index = 0; index < kMaxVoices; ++index) {
    Voice& voice = voices_[index];
    const Command::Voice& order = command.voices[index];
    const bool wanted = order.presence > 0;
    if (wanted && !voice.wanted) voice.grains.start();
    voice.sounding = wanted || voice.wanted;
    voice.wanted = wanted;
    if (!voice.sounding) continue;
    voice.fromGains = voice.toGains;
    for (size_t channel = 0; channel < input.size(); ++channel) {
      voice.toGains[channel] = static_cast<float>(order.presence * order.gains[channel]);
    }
    if (!wanted) continue;

    // The grains read from a little earlier than the moment that the command describes.
    const double earlier = -command.sung.semitonesPerFrame * voice.grains.lagFrames();
    const double correction = command.correction - command.flattening * earlier;
    const double read = std::clamp(kReadShare * correction, -kMostReadSemitones, kMostReadSemitones);
    const double lagTurns = wrapTurns(voice.grains.arrivingLagFrames() * command.sung.hz / layout_.sampleRate);
    const double homingHz =
        index == 0 && command.homing ? std::clamp(lagTurns / kHomingLagSeconds, -kHomingHz, kHomingHz) : 0;
    voice.grains.steer({
        .periodFrames = std::clamp(layout_.sampleRate / command.sung.hz * ratioOfSemitones(-earlier), 2.0,
                                   1.5 * layout_.longestPeriodFrames),
        .speed = ratioOfSemitones(read + command.formant) * (1 + homingHz / command.sung.hz),
        .spacing = ratioOfSemitones(command.formant - order.interval - (correction - read)),
    });
  }
}

void PsolaShifter::addChange(std::span<const DelayLine> input, int position, int frames,
                             float* const* output) noexcept {
  for (int index = 0; index < kMaxVoices; ++index) {
    Voice& voice = voices_[index];
    if (!voice.sounding) continue;
    voice.grains.render(input, frames);
    const float replaces = index == 0 ? 1.0f : 0.0f;
    for (size_t channel = 0; channel < input.size(); ++channel) {
      const float* wet = voice.grains.rendered(channel).ago(frames);
      const float* dry = input[channel].ago(frames + latencyFrames_);
      const float from = voice.fromGains[channel];
      const float step = (voice.toGains[channel] - from) / static_cast<float>(layout_.hopFrames);
      float* out = output[channel];
      for (int i = 0; i < frames; ++i) {
        out[i] += (from + step * static_cast<float>(position + i)) * (wet[i] - replaces * dry[i]);
      }
    }
  }
}

}  // namespace intonate
