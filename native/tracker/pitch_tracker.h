#pragma once

#include <span>

#include "tracker/downmix.h"
#include "tracker/period_path.h"
#include "tracker/period_refiner.h"
#include "tracker/period_search.h"

namespace intonate {

/// The input at one moment.
struct Sung {
  double hz = 0;  // 0 where there is no pitch.
  double pitch = 0;  // As a MIDI number.
  double semitonesPerFrame = 0;
  double confidence = 0;
  double level = 0;
};

/// Follows the pitch of one voice, a hop at a time.
class PitchTracker {
 public:
  PitchTracker(const Config& config, const Layout& layout, int batchHops = 0);

  /// Takes the newest hop, and reports on the moment `layout.noteHops` ahead of the shifter's.
  Sung track(std::span<const DelayLine> channels) noexcept {
    hear(channels);
    return judge();
  }

  // The same in two stages, for worker threads. After `makeRoom`, the first may be that many hops ahead of the second.
  void makeRoom(int hops) noexcept;
  void hear(std::span<const DelayLine> channels) noexcept;
  Sung judge() noexcept;

 private:
  const Kernels& kernels_ = kernels();
  Layout layout_;
  int lowPassTaps_;
  Buffer lowPass_;
  float shrillShare_;
  Downmix downmix_;
  DelayLine mono_;
  DelayLine filtered_;
  std::vector<char> shrill_;  // For each hop, in a ring.
  PeriodSearch search_;
  PeriodPath path_;
  PeriodRefiner refiner_;
  int64_t judged_ = 0;
  double lastPitch_ = 0;
  double lastAgoFrames_ = 0;
  double slope_ = 0;
};

}  // namespace intonate
