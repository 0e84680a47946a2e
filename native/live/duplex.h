#pragma once

#include <optional>

#include "dsp/buffer.h"
#include "engine.h"
#include "feedback/backing_canceller.h"
#include "feedback/feedback_guard.h"
#include "live/limiter.h"
#include "live/queue.h"
#include "live/triple_buffer.h"

namespace intonate {

/// All that happens inside the audio callback, and the hand-over to and from the thread that controls it.
class Duplex {
 public:
  /// The first input channels feed the engine's, and the engine's feed the output's; the last of too few is repeated.
  struct Routing {
    int inputChannels;
    int outputChannels;
    bool record;  // With a backing, in the output's channels, and otherwise in the engine's.
    bool backing = false;
    bool dry = false;  // The recording has the first input channel too, after its others.
    bool guards = false;  // Against feedback.
    bool cancels = false;  // The backing is taken out of the first input channel.
  };

  Duplex(const Config& config, const Routing& routing, Settings settings);

  /// The audio thread. Samples are interleaved. Real-time safe.
  void run(const float* input, float* output, int frames, bool dropped) noexcept;

  // The controlling thread.
  void set(Settings settings) { settings_.publish(std::move(settings)); }
  /// Interleaved for the output's channels. Returns false, and takes none, if they do not fit yet.
  bool addBacking(std::span<const float> samples) noexcept { return backing_.push(samples); }
  std::vector<Reading> takeReadings() { return readings_.takeAll(); }
  std::vector<float> takeRecording() { return recording_.takeAll(); }
  size_t framesDone() const noexcept { return framesDone_; }
  /// Until the backing begins, the present.
  size_t backingStartFrame() const noexcept { return std::min(backingStartFrame_.load(), framesDone()); }
  bool hasLimited() const noexcept { return limiter_.hasActed(); }
  bool hasFedBack() const noexcept { return guard_ && guard_->hasActed(); }
  size_t dropouts() const noexcept { return dropouts_; }
  size_t unrecordedFrames() const noexcept { return unrecordedFrames_; }

 private:
  static constexpr int kBlockFrames = 256;
  static constexpr size_t kNever = SIZE_MAX;

  void runBlock(const float* input, float* output, int frames) noexcept;
  void takeBacking(std::span<float> room) noexcept;
  void record(const float* input, const float* output, int frames) noexcept;
  int recordedChannels() const noexcept {
    return (routing_.backing ? routing_.outputChannels : channels_) + routing_.dry;
  }

  Routing routing_;
  std::unique_ptr<Engine> engine_;
  int channels_;
  Limiter limiter_;
  std::optional<FeedbackGuard> guard_;
  std::optional<BackingCanceller> canceller_;
  std::array<float, kBlockFrames> heard_{};
  std::array<float, kBlockFrames> gains_{};
  Buffer planes_;
  Buffer interleaved_;
  TripleBuffer<Settings> settings_;
  Queue<Reading> readings_;
  Queue<float> backing_;
  size_t backingOwed_ = 0;
  Queue<float> recording_;
  std::atomic<size_t> framesDone_ = 0;
  std::atomic<size_t> backingStartFrame_ = kNever;
  std::atomic<size_t> dropouts_ = 0;
  std::atomic<size_t> unrecordedFrames_ = 0;
};

}  // namespace intonate
