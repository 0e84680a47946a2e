#pragma once

#include "retuner/melody.h"

namespace intonate {

/// What a shifter is to do for one hop. Voice 0 is the singer; the rest are harmonies.
struct Command {
  struct Voice {
    double interval = 0;  // Semitones on top of the correction.
    double presence = 0;  // 0 to 1. The singer's voice takes the place of this much of the input.
    std::array<double, kMaxChannels> gains{};
  };

  Sung sung;
  double target = 0;  // The note, or 0.
  double correction = 0;  // In semitones.
  double flattening = 0;  // The share of a quick change in the sung pitch that the correction takes out.
  double formant = 0;
  bool homing = false;  // Nothing is moved, so the singer's voice is to return to the phase of the input.
  std::array<Voice, kMaxVoices> voices;
};

/// Turns the sung pitch into the shift that each voice needs.
class Retuner {
 public:
  Retuner(const Config& config, const Layout& layout) : hopMs_(1000 * layout.hopSeconds), melody_(config, layout) {}

  const Command& retune(const Sung& sung, const Settings& settings) noexcept;
  const SungNote& ended() const noexcept { return melody_.ended(); }

 private:
  void followShape(const Shape& shape) noexcept;
  double driftOf(const Shape& shape, const Held& held) noexcept;
  void correct(const Moment& moment, double amount, const Settings& settings) noexcept;
  void setVoices(const Moment& moment, bool neutral, const Settings& settings) noexcept;

  /// The share of the way that a lag of this length goes in one hop.
  double stepOfLag(double lagMs) const noexcept { return lagMs > 0 ? 1 - std::exp(-hopMs_ / lagMs) : 1; }

  double hopMs_;
  Melody melody_;
  Command command_;
  double pull_ = 0;
  double plainMs_ = 0;
  double addedVibrato_ = 0, addedFormant_ = 0;
  double settledCentre_ = 0;
  bool wasVoiced_ = false;
};

}  // namespace intonate
