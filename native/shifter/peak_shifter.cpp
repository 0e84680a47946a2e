#include "shifter/peak_shifter.h"

#include "worker_threads.h"

namespace intonate {
namespace {

bool sounds(const Command& command) {
  return std::ranges::any_of(command.voices, [](const Command::Voice& voice) { return voice.presence > 0; });
}

}  // namespace

PeakShifter::PeakShifter(const Config& config, const Layout& layout, int batchHops)
    : layout_(layout),
      channels_(config.channels),
      slots_(batchHops + 2),
      slotSamples_(channels_ * 2 * layout.hopFrames),
      frames_(slots_),
      changes_(slots_ * slotSamples_) {
  for (int worker = 0; worker < (batchHops > 0 ? WorkerThreads::kWorkers : 1); ++worker)
    workers_.emplace_back(config, layout);
}

void PeakShifter::prepare(std::span<const DelayLine> input, const Command& command) noexcept {
  plan(command);
  shift(input, planned_ - 1, 0);
}

void PeakShifter::addChange(std::span<const DelayLine>, int position, int frames, float* const* output) noexcept {
  addChangeOf(planned_, position, frames, output);
}

void PeakShifter::plan(const Command& command) noexcept {
  FrameShifter::Frame& frame = frames_[slotOf(planned_++)];
  frame.centre = planned_ * layout_.hopFrames - layout_.aheadFrames;
  frame.command = command;
  for (int index = 0; index < kMaxVoices; ++index) {
    if (command.voices[index].presence > 0) {
      turnVoice(index, frame);
    } else {
      voices_[index] = {};
    }
  }
  if (!sounds(command)) return;
  fundamentalTurns_ = wrapTurns(fundamentalTurns_ + (lastHz_ + command.sung.hz) / 2 * layout_.hopSeconds);
  lastHz_ = command.sung.hz;
  frame.fundamentalTurns = fundamentalTurns_;
}

void PeakShifter::turnVoice(int index, FrameShifter::Frame& frame) noexcept {
  const Command& command = frame.command;
  Voice& voice = voices_[index];
  const double ratio = ratioOfSemitones(command.correction + command.voices[index].interval);
  const double addedHz = command.sung.hz * (ratio - 1);
  // One angle for every harmonic keeps the waveform's shape, which is what avoids phasiness.
  if (voice.sounding) voice.rotationTurns += (voice.addedHz + addedHz) / 2 * layout_.hopSeconds;
  voice = {wrapTurns(voice.rotationTurns), addedHz, true};
  const double homingTurns = index == 0 && command.homing ? kHomingHz * layout_.hopSeconds : 0;
  voice.rotationTurns -= std::clamp(voice.rotationTurns, -homingTurns, homingTurns);
  frame.voices[index] = {ratio, voice.rotationTurns};
}

void PeakShifter::shift(std::span<const DelayLine> input, int64_t hop, int worker) noexcept {
  const FrameShifter::Frame& frame = frames_[slotOf(hop)];
  if (sounds(frame.command)) {
    workers_[worker].shift(input, frame, changeOf(hop));
  } else {
    std::fill_n(changeOf(hop), slotSamples_, 0.0f);
  }
}

void PeakShifter::addChangeOf(int64_t hop, int position, int frames, float* const* output) noexcept {
  const float *falling = changeOf(hop - 2) + layout_.hopFrames, *rising = changeOf(hop - 1);
  for (int channel = 0, at = position; channel < channels_; ++channel, at += 2 * layout_.hopFrames) {
    for (int i = 0; i < frames; ++i) output[channel][i] += falling[at + i] + rising[at + i];
  }
}

}  // namespace intonate
