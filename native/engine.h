#pragma once

#include <memory>
#include <span>

#include "faults.h"
#include "settings.h"

namespace intonate {

/// A note that is over, as the model of the meant note heard it.
struct SungNote {
  double endFrame;
  double seconds;  // 0 stands for no note.
  double pitch;
  double spread;
  double meant;  // On the model's keyboard, whether or not it was allowed.
};

/// What the engine heard and did at one moment of the input.
struct Reading {
  double frame;
  double hz;  // 0 where there is no pitch.
  double confidence;
  double level;
  double target;  // The note, as a MIDI number.
  double correction;  // In semitones, apart from any transposing.
  double pitch;  // As a MIDI number, or 0.
  SungNote ended;
};

/// Older readings are overwritten. This is over a second and a half at any rate.
inline constexpr size_t kKeptReadings = 512;

/// After construction an engine never allocates, locks or throws.
class Engine {
 public:
  /// Throws std::invalid_argument if the configuration is out of range.
  static std::unique_ptr<Engine> create(const Config& config);
  virtual ~Engine() = default;

  /// The engine reads these until it is given others; they must have passed `check`. Call before `process`.
  virtual void use(const Settings& settings) noexcept = 0;

  /// For the input from now on, from 1/4 to 4. Only a mix has a tempo.
  virtual void setTempo(double) noexcept {}

  /// Returns the frames written: as many as were given, unless the tempo is changed. Input and output may be the same.
  virtual int process(const float* const* input, int frames, float* const* output) noexcept = 0;

  /// Moves out the readings that have gathered, oldest first, and returns their number.
  virtual size_t takeReadings(std::span<Reading>) noexcept { return 0; }
};

}  // namespace intonate
