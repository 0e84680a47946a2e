#pragma once

#include <array>
#include <vector>

namespace intonate {

class WorkerThreads;

inline constexpr int kMinSampleRate = 8000;
inline constexpr int kMaxSampleRate = 192000;
inline constexpr int kMaxChannels = 8;
inline constexpr int kMaxHarmonies = 4;
inline constexpr int kMaxVoices = 1 + kMaxHarmonies;
inline constexpr int kMaxCopies = 24;

/// `track` only listens, and leaves the output alone.
enum class Method { peak, psola, mix, track };

/// What is fixed for the life of an engine.
struct Config {
  int sampleRate = 48000;
  int channels = 1;
  Method method = Method::peak;
  int latencyFrames = 0;
  double lowestHz = 60;
  double highestHz = 1400;
  double tempo = 1;
  double gateLevel = 0;  // RMS below which nothing is tracked. At 0 the gate follows the recording.
  std::vector<float> pitches{};  // What `track` found at each hop. Given these, a voice is not tracked again.
  std::vector<float> chords{};  // For each moment of a backing, how much likelier it makes each pitch class.
  double chordSeconds = 1;  // From one such moment to the next.
  WorkerThreads* threads =
      nullptr;  // Shares long blocks among threads, so it is not for a callback. It must outlive the engine.
};

/// A pitch to pull towards, as a MIDI number, and how many semitones from it each harmony voice sings.
struct Note {
  double pitch = 0;
  std::array<double, kMaxHarmonies> harmony{};
};

/// What one note gets beside its pitch. The defaults change nothing.
struct Shape {
  double vibrato = 0;  // Added to the share that the settings keep.
  double drift = 0;  // The share of its slow drift that is kept.
  double centre = 0;  // The pitch that it drifts round. At 0, the one on which it first settles.
  double formant = 0;  // Added to the settings'.
  double gain = 1;
};

/// A stretch of the input whose note is dictated.
struct Span {
  double startFrame = 0;
  double endFrame = 0;
  double amount = 1;
  double gap = 0;  // Semitones to the note's neighbour on the sung side, for flex. At 0, flex does not apply.
  Note note;
  Shape shape = {};
};

/// What is known of a take before it is heard. lib/music/meant/prior.ts describes each field.
struct MelodyPrior {
  std::array<double, 12> shares{};
  bool isKeyKnown = false;
  bool hasBacking = false;

  bool operator==(const MelodyPrior&) const = default;
};

/// How the notes that are meant are found as the voice comes. lib/engine/core.ts describes each field.
struct NoteModel {
  bool listens = false;
  bool chooses = false;
  MelodyPrior prior;
  unsigned allowed = 0xfff;
  double keyboard = 0;
  double reference = 0;
  double backingFrame = 0;
};

/// One copy of every peak of a mix, with a slow sway in its pitch.
struct Copy {
  double semitones = 0;
  double gain = 1;
  double swayCents = 0;
  double swayHz = 0;
};

/// What may change while an engine runs. lib/engine/core.ts describes each field.
struct Settings {
  bool bypass = false;
  bool anyOctave = false;
  double amount = 0;
  double retuneMs = 0;
  double vibrato = 1;
  double flex = 0;
  double humanize = 0;
  double noteChangeCost = 0;
  double urgency = 0;
  double shortNoteMs = 0;
  double transpose = 0;
  double formant = 0;
  double gain = 1;
  NoteModel model;
  std::vector<Note> notes;
  std::vector<Span> spans;
  std::vector<std::array<double, kMaxChannels>> harmonyGains;
  std::vector<Copy> copies;
  std::vector<double> frequencyMap;
};

}  // namespace intonate
