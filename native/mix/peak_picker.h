#pragma once

#include <span>
#include <vector>

#include "dsp/spectrum.h"

namespace intonate {

/// The peaks of one frame, and the regions of the spectrum that go with them.
struct Peaks : PeakList {
  explicit Peaks(int capacity);

  /// The one whose region holds this place. There must be one.
  int at(double bin) const noexcept {
    return static_cast<int>(std::lower_bound(highBins, highBins + count - 1, static_cast<int>(bin + 0.5)) - highBins);
  }

  void copy(const Peaks& other) noexcept;

  int* parents;  // The last frame's peak whose region held this bin.
  // What `WindowSwitcher` passes from parent to child.
  float* shares;  // How much of the peak this layer sounds.
  float* glides;  // How far its frequency has lately moved each frame, in bins.
  float* crowding;  // How high its valleys have lately been, as a share of its amplitude.
  float* holds;  // For how many more of the long layer's frames the short one is to have it.

 private:
  std::vector<int> whole_;
  Buffer fractions_;
};

/// Finds the peaks of successive spectra, shared by some channels, and links each to the frame before.
class PeakPicker {
 public:
  /// Looks from bin 0 to `highBin`.
  PeakPicker(int size, int highBin);

  /// Peaks stand at least three bins apart.
  static int capacityFor(int highBin) noexcept { return highBin / 3 + 1 + kMaxLanes; }

  void pick(std::span<Spectrum> spectra, std::span<Spectrum> lastSpectra, int hopFrames) noexcept;

  Peaks& peaks() noexcept { return frames_[newest_]; }
  const Peaks& peaks() const noexcept { return frames_[newest_]; }

  const Peaks& lastPeaks() const noexcept { return frames_[1 - newest_]; }

  /// The next frame follows silence.
  void forget() noexcept { peaks().count = 0; }

 private:
  const Kernels& kernels_ = kernels();
  int size_;
  int highBin_;
  Buffer power_;
  Buffer turnRe_;
  Buffer turnIm_;
  Peaks frames_[2];
  int newest_ = 0;
};

}  // namespace intonate
