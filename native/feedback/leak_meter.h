#pragma once

#include <array>
#include <vector>

#include "dsp/fft.h"

namespace intonate {

/// Finds a late copy of what was played in what is heard, by their whitened cross-correlation. Real-time safe.
class LeakMeter {
 public:
  /// The strongest copy, from 25 to 630 ms late.
  struct Scan {
    double coherence = 0;  // From 0 to 1.
    double rival = 0;  // The most coherence near it. A held note is a copy of itself at every period.
    double prominence = 0;  // How far it stands above that.
    double gain = 0;
    double delaySeconds = 0;
    bool leaks = false;  // It is prominent, and where it was in the scan before.
  };

  explicit LeakMeter(int sampleRate);

  /// Takes one frame of each. Returns whether a scan has just ended.
  bool add(float heard, float played) noexcept;
  void forget() noexcept;
  void remember(double seconds) noexcept { memorySeconds_ = seconds; }

  const Scan& scan() const noexcept { return scan_; }
  double scanSeconds() const noexcept { return 2.0 * kHop * kSlots / kSlotsPerFrame / rate_; }
  /// Of sound, since it last forgot.
  double heardSeconds() const noexcept { return heardSeconds_; }

 private:
  // At about 8 kHz, and from 125 Hz to 3.4 kHz. Each slot holds the lags within half a hop of its own.
  static constexpr int kSize = 256, kHop = 64, kFirstBin = 4, kBins = 104, kSlots = 80, kSlotsPerFrame = 10;
  using Samples = std::array<float, kSize + 1>;

  struct Bins {
    std::array<float, kBins> re{}, im{};
  };

  struct Slot {
    Bins products;
    double heardTotal = 0;
    double playedTotal = 0;
  };

  bool addHop() noexcept;
  void transform(Samples& samples, Bins& bins) noexcept;
  void correlate(const Bins& heard) noexcept;
  void scanSlot(int index) noexcept;
  void findPeak() noexcept;

  int decimation_;
  double rate_;
  double memorySeconds_ = 0.4;
  Fft fft_{kSize};
  Spectrum spectrum_{kSize};
  Buffer window_{kSize};
  Buffer frame_{kSize};
  Samples heard_{}, played_{};
  std::vector<Bins> past_;
  std::vector<Slot> slots_;
  std::vector<float> envelope_;
  int phase_ = 0;
  int filled_ = kSize - kHop;
  int hops_ = 0;
  int scanned_ = 0;
  double heardSeconds_ = 0;
  Scan scan_;
};

}  // namespace intonate
