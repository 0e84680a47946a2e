#pragma once

#include <cstdint>

#include "dsp/delay_line.h"
#include "dsp/fft.h"
#include "mix/frame_analyser.h"
#include "mix/window_switcher.h"
#include "settings.h"
#include "shifter/regions.h"

namespace intonate {

/// Laroche and Dolson's peak shift at one window length. Every bin of a region turns with its peak (identity phase
/// locking), and as a rule every channel with the same angle, so the stereo image holds.
class PeakVocoder {
 public:
  enum class Role { whole, bass, treble };

  /// The centre of a frame, in the input and in the output.
  struct Place {
    int64_t input = 0;
    int64_t output = 0;
  };

  struct Request {
    Place place;
    bool apart;  // Each channel has peaks of its own.
    bool homing;  // Nothing is moved, so the phases are to return to the input's.
    PeakVocoder* partner;  // The treble for the bass, and the other way round.
    const Settings& settings;
  };

  /// How the channels' own frequencies compare at their shared peaks.
  struct Coherence {
    double overlap = 0;  // The share of the power that is in more than one channel.
    double discord = 0;  // The same, weighted from 0 where they turn alike to 2 where they turn against each other.
  };

  /// Sizes and places are in frames at the full rate. The bass is given, and gives, the samples of a `LowBand`.
  /// `analyse` may be up to `aheadFrames` of output ahead of `addFrame`.
  PeakVocoder(const Config& config, int size, Role role, int aheadFrames);

  int hopFrames() const noexcept { return hopFrames_; }

  /// How long before a frame's centre its output begins. Only this middle half is heard, where interpolation between
  /// bins is accurate.
  static int leadFrames(int size) noexcept { return size / 4; }
  int leadFrames() const noexcept { return leadFrames(size_); }

  /// Each frame is first analysed, and then added. Its centre is counted in the samples that are given.
  void analyse(std::span<const DelayLine> input, int64_t centre) noexcept { analyser_.add(input, centre); }
  void addFrame(const Request& request) noexcept;

  /// Of the last frame.
  Coherence likeness() noexcept;

  /// The hop of output that the last frame finished.
  const float* finished(size_t channel) const noexcept { return sums_[channel].data(); }

 private:
  /// Channels that are shifted alike.
  struct Group {
    PeakPicker picker;
    Buffer rotations;  // For each copy, a turn for each peak.
    Buffer lastRotations;
    WindowSwitcher switcher{};
  };

  void part() noexcept;
  void shiftGroup(size_t group, size_t channels, const Request& request) noexcept;
  void turnPeaks(size_t group, size_t copy, const Request& request) noexcept;
  void followPartner(size_t group, size_t copy, const PeakVocoder& partner) noexcept;
  void followEarlierChannels(size_t group, size_t copy) noexcept;
  void placeRegions(size_t group, size_t copy) noexcept;
  void overlapAdd(size_t channel) noexcept;

  const Group& groupOf(size_t channel) const noexcept { return groups_[apart_ ? channel : 0]; }

  const Kernels& kernels_ = kernels();
  int size_;
  int decimation_;
  int samples_;  // In a window.
  int hopFrames_;
  float binHz_;
  float lowTopHz_;  // The bass can send a peak no higher.
  Role role_;
  int highBin_;
  int capacity_;
  FrameAnalyser analyser_;
  Place place_;
  int inputHopFrames_ = 1;
  bool apart_ = false;
  Fft fft_;
  std::vector<Group> groups_;
  Regions regions_;
  std::vector<Spectrum> outputs_;
  std::vector<Buffer> sums_;
  Buffer frame_;
  Buffer fade_;
  Buffer targets_;  // Where each peak goes, in bins.
  Buffer oldRates_;  // In turns a frame.
  Buffer newRates_;
};

}  // namespace intonate
