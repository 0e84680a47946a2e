#pragma once

#include <array>
#include <vector>

#include "dsp/delay_line.h"
#include "tracker/gate.h"

namespace intonate {

struct Candidate {
  double periodFrames = 0;  // 0 stands for no pitch.
  double octaves = 0;  // The period's logarithm.
  double correlation = 0;
  double cost = 0;
};

/// What one hop might be. The first is always "no pitch".
struct Candidates {
  static constexpr int kCapacity = 6;
  std::array<Candidate, kCapacity> items;
  int count = 1;
  double level = 0;
};

/// Finds likely periods as the peaks of a normalised autocorrelation, on a decimated signal. Each hop is correlated
/// once; a window is a weighted sum of hops, and so each lag has a window of its own length.
class PeriodSearch {
 public:
  PeriodSearch(const Config& config, const Layout& layout, int inputDelayFrames, int batchHops);

  /// Takes one hop of low-passed input.
  void correlate(const float* samples) noexcept;
  /// For each hop in turn, at most `batchHops` behind. It is `shrill` if the filter left next to nothing of it.
  void search(int64_t hop, bool shrill, Candidates& found) noexcept;
  void makeRoom(int hops) noexcept { blockEnergies_.makeRoom(hops * blockSize_); }

 private:
  void decimate(const float* samples) noexcept;
  double weigh(int64_t hop) noexcept;
  int rowOf(int64_t hop) const noexcept { return rowCount_ - 1 - static_cast<int>(hop % rowCount_); }
  void offerPeak(int index, double costPerOctave, Candidates& found) noexcept;

  const Kernels& kernels_ = kernels();
  int decimation_;
  int blockSize_;
  int longestLag_;  // Arrays over lags run from this one down, so that they read the history forwards.
  int lagCount_;
  int rowSize_;
  int blockCount_;
  int rowCount_;
  double shortestPeriod_;
  double longestPeriod_;
  double rumblePole_;
  Gate gate_;
  double aboveRange_ = 0;  // The best correlation of this hop at a period that is too short.
  DelayLine signal_;
  DelayLine blockEnergies_;  // For each sample, the energy of the block that ends with it.
  Buffer weights_;
  Buffer products_;
  Buffer sums_;
  std::vector<int> peaks_;
  std::vector<double> lagOctaves_;
  alignas(kCacheLineBytes) std::array<float, 2> rumble_{};
};

}  // namespace intonate
