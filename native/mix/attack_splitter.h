#pragma once

#include <span>
#include <vector>

#include "dsp/delay_line.h"
#include "dsp/fft.h"
#include "settings.h"

namespace intonate {

/// Parts a signal into what rises faster than a set rate, at each frequency, and the rest. A long window would smear
/// the first kind ahead of its time. The two parts add up to the input.
class AttackSplitter {
 public:
  AttackSplitter(const Config& config, int size, int keptFrames, int batchFrames);

  int hopFrames() const noexcept { return hopFrames_; }

  /// Takes the newest hop of the input. A frame of it stands `lateFrames()` later in the parts.
  void split(std::span<const DelayLine> input) noexcept;
  int lateFrames() const noexcept { return size_ - hopFrames_; }

  /// As `DelayLine` has it, for both parts.
  void makeRoom(int frames) noexcept;

  std::span<const DelayLine> steady() const noexcept { return steady_; }
  std::span<const DelayLine> attacks() const noexcept { return attacks_; }

 private:
  bool findAttacks() noexcept;

  const Kernels& kernels_ = kernels();
  int size_;
  int hopFrames_;
  float rise_;
  float fall_;
  Fft fft_;
  std::vector<Spectrum> spectra_;
  std::vector<Buffer> sums_;
  std::vector<DelayLine> steady_;
  std::vector<DelayLine> attacks_;
  Buffer frame_;
  Buffer window_;
  Buffer fade_;
  Buffer weights_;
  Buffer shares_;
  Buffer ceilings_;
};

}  // namespace intonate
