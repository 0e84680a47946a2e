#include "voice_engine.h"

#include "shifter/psola_shifter.h"
#include "worker_threads.h"

namespace intonate {
namespace {

/// Only spectral frames stand alone, and only those that stay clear of the newest input while more is being added.
WorkerThreads* threadsFor(const Config& config, const Layout& layout) {
  const bool canShare = config.method == Method::peak && layout.aheadFrames > FrameShifter::reachFrames(layout);
  return canShare ? config.threads : nullptr;
}

}  // namespace

VoiceEngine::VoiceEngine(const Config& config)
    : layout_(config),
      latencyFrames_(config.latencyFrames),
      threads_(threadsFor(config, layout_)),
      tracker_(config, layout_),
      pitches_(config.pitches),
      retuner_(config, layout_),
      noteFader_(config),
      fader_(config.sampleRate),
      frame_(-layout_.aheadFrames) {
  const bool peak = config.method == Method::peak;
  const int reachFrames = peak ? FrameShifter::reachFrames(layout_) : GrainVoice::reachFrames(layout_);
  const int batchFrames = threads_ ? WorkerThreads::kMostFrames : 0;
  for (int channel = 0; channel < config.channels; ++channel)
    input_.emplace_back(latencyFrames_ + reachFrames, batchFrames);
  if (peak) {
    shifter_ = std::make_unique<PeakShifter>(config, layout_, batchFrames / layout_.hopFrames);
  } else {
    shifter_ = std::make_unique<PsolaShifter>(config, layout_);
  }
}

void VoiceEngine::use(const Settings& settings) noexcept { settings_ = &settings; }

int VoiceEngine::process(const float* const* input, int frames, float* const* output) noexcept {
  for (int done = 0; done < frames;) {
    const int left = frames - done;
    done += threads_ && position_ == 0 && left >= WorkerThreads::kLeastFrames
                ? shareHops(input, output, done, std::min(left, WorkerThreads::kMostFrames) / layout_.hopFrames)
                : processWithinHop(input, output, done, left);
  }
  noteFader_.apply(*settings_, output, frames);
  fader_.apply(settings_->gain, output, input_.size(), frames);
  return frames;
}

/// Returns the frames that it did.
int VoiceEngine::processWithinHop(const float* const* input, float* const* output, int offset,
                                  int mostFrames) noexcept {
  const int frames = std::min(mostFrames, layout_.hopFrames - position_);
  take(input, offset, frames);
  shifter_->addChange(input_, position_, frames, giveDry(input_[0].length() - frames, output, offset, frames).data());
  position_ = (position_ + frames) % layout_.hopFrames;
  if (position_ == 0) shifter_->prepare(input_, decide());
  return frames;
}

/// One thread listens and decides, and both shift. Returns the frames that they did.
int VoiceEngine::shareHops(const float* const* input, float* const* output, int offset, int hops) noexcept {
  auto& shifter = static_cast<PeakShifter&>(*shifter_);
  const int size = layout_.hopFrames, partHops = std::max(2, WorkerThreads::kPartFrames / size);
  const int64_t first = shifter.plannedHops();
  const auto endOf = [&](int part) { return std::min(hops, (part + 1) * partHops); };
  const auto give = [&](int hop) {
    shifter.addChangeOf(first + hop, 0, size, giveDry((first + hop) * size, output, offset + hop * size, size).data());
  };
  for (DelayLine& channel : input_) channel.makeRoom(hops * size);
  threads_->share((hops + partHops - 1) / partHops, WorkerThreads::Order::any,
                  [&](int part) {
                    for (int hop = part * partHops; hop < endOf(part); ++hop) {
                      take(input, offset + hop * size, size);
                      shifter.plan(decide());
                    }
                  },
                  [&](int part, int worker) {
                    for (int hop = part * partHops; hop < endOf(part); ++hop) {
                      if (hop % partHops >= 2) give(hop);
                      shifter.shift(input_, first + hop, worker);
                    }
                  });
  // A part's first two hops hold frames of the part before.
  for (int hop = 0; hop < hops; ++hop) {
    if (hop % partHops < 2) give(hop);
  }
  return hops * size;
}

void VoiceEngine::take(const float* const* input, int offset, int frames) noexcept {
  for (size_t channel = 0; channel < input_.size(); ++channel) {
    kernels_.sanitise(input[channel] + offset, frames, input_[channel].extend(frames));
  }
}

/// Writes the delayed input that is due from `frame` on, and returns where it put it.
VoiceEngine::Planes VoiceEngine::giveDry(int64_t frame, float* const* output, int offset, int frames) const noexcept {
  Planes places{};
  for (size_t channel = 0; channel < input_.size(); ++channel) {
    places[channel] = output[channel] + offset;
    std::copy_n(input_[channel].at(frame - latencyFrames_), frames, places[channel]);
  }
  return places;
}

/// At the end of each hop.
const Command& VoiceEngine::decide() noexcept {
  frame_ += layout_.hopFrames;
  const Command& command = retuner_.retune(nextSung(), *settings_);
  const double pull = command.voices[0].presence * command.correction;
  const Sung& sung = command.sung;
  readings_.add({frame_, sung.hz, sung.confidence, sung.level, command.target, pull, sung.pitch, retuner_.ended()});
  return command;
}

Sung VoiceEngine::nextSung() noexcept {
  if (pitches_.empty()) return tracker_.track(input_);
  const double pitch = hop_ < pitches_.size() ? pitches_[hop_++] : 0;
  return pitch == 0 ? Sung{} : Sung{.hz = hzOfPitch(pitch), .pitch = pitch};
}

}  // namespace intonate
