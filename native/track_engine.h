#pragma once

#include <vector>

#include "reading_log.h"
#include "tracker/pitch_tracker.h"
#include "worker_threads.h"

namespace intonate {

/// The tracker alone. It finds what that of a `peak` engine with the same latency would, hop for hop.
class TrackEngine final : public Engine {
 public:
  explicit TrackEngine(const Config& config)
      : layout_(config),
        threads_(config.threads),
        tracker_(config, layout_, threads_ ? WorkerThreads::kMostFrames / layout_.hopFrames : 0),
        frame_(layout_.noteHops * layout_.hopFrames - layout_.aheadFrames) {
    for (int channel = 0; channel < config.channels; ++channel) input_.emplace_back(8 * layout_.hopFrames);
  }

  void use(const Settings&) noexcept override {}
  size_t takeReadings(std::span<Reading> readings) noexcept override { return readings_.take(readings); }

  int process(const float* const* input, int frames, float* const*) noexcept override {
    for (int done = 0; done < frames;) {
      const int left = frames - done;
      done += threads_ && position_ == 0 && left >= WorkerThreads::kLeastFrames
                  ? shareHops(input, done, std::min(left, WorkerThreads::kMostFrames) / layout_.hopFrames)
                  : processWithinHop(input, done, left);
    }
    return 0;
  }

 private:
  /// Returns the frames that it did.
  int processWithinHop(const float* const* input, int offset, int mostFrames) noexcept {
    const int frames = std::min(mostFrames, layout_.hopFrames - position_);
    take(input, offset, frames);
    position_ = (position_ + frames) % layout_.hopFrames;
    if (position_ == 0) log(tracker_.track(input_));
    return frames;
  }

  /// One thread filters and correlates, and the other judges. Returns the frames that they did.
  int shareHops(const float* const* input, int offset, int hops) noexcept {
    const int size = layout_.hopFrames, partHops = std::max(2, WorkerThreads::kPartFrames / size);
    const auto endOf = [&](int part) { return std::min(hops, (part + 1) * partHops); };
    tracker_.makeRoom(hops);
    threads_->share((hops + partHops - 1) / partHops, WorkerThreads::Order::strict,
                    [&](int part) {
                      for (int hop = part * partHops; hop < endOf(part); ++hop) {
                        take(input, offset + hop * size, size);
                        tracker_.hear(input_);
                      }
                    },
                    // It stays a hop behind, because vectors reach a little past the newest sample.
                    [&](int part, int) {
                      for (int hop = std::max(1, part * partHops); hop < endOf(part); ++hop) log(tracker_.judge());
                    });
    log(tracker_.judge());
    return hops * size;
  }

  void take(const float* const* input, int offset, int frames) noexcept {
    for (size_t channel = 0; channel < input_.size(); ++channel) {
      kernels_.sanitise(input[channel] + offset, frames, input_[channel].extend(frames));
    }
  }

  void log(const Sung& sung) noexcept {
    frame_ += layout_.hopFrames;
    readings_.add({frame_, sung.hz, sung.confidence, sung.level, 0, 0, sung.pitch, {}});
  }

  const Kernels& kernels_ = kernels();
  Layout layout_;
  WorkerThreads* threads_;
  std::vector<DelayLine> input_;
  PitchTracker tracker_;
  ReadingLog readings_;
  int position_ = 0;
  double frame_;
};

}  // namespace intonate
