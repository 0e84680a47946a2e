// These bounds are what memory safety needs. Those that users meet are tighter, and are in lib/job.
#include "faults.h"

#include <cstdlib>
#include <stdexcept>

#include "layout.h"
#include "mix/mix_engine.h"

namespace intonate {
namespace {

/// Keeps the first one that fails.
struct Expectations {
  std::string fault;

  void operator()(const char* name, double value, double least, double most) {
    if (!fault.empty() || (value >= least && value <= most)) return;
    // Printing the value would add a tenth to the WebAssembly.
    fault = std::string(name) + " is out of range";
  }

  void that(bool holds, const char* otherwise) {
    if (fault.empty() && !holds) fault = otherwise;
  }

  void note(const Note& note) {
    (*this)("a note", note.pitch, -100, 300);
    for (const double interval : note.harmony) (*this)("a harmony", interval, -100, 100);
  }
};

int leastLatencyFrames(const Config& config) {
  if (config.method == Method::mix) return MixEngine::leastLatencyFrames(config);
  return config.method == Method::psola ? kSincTaps / 2 : 3 * Layout(config).hopFrames;
}

}  // namespace

std::string faultIn(const Config& config) {
  Expectations expect;
  expect("sampleRate", config.sampleRate, kMinSampleRate, kMaxSampleRate);
  expect("channels", config.channels, 1, kMaxChannels);
  expect("lowestHz", config.lowestHz, 30, 2000);
  expect("highestHz", config.highestHz, config.lowestHz, 2000);
  const bool mix = config.method == Method::mix;
  expect("tempo", config.tempo, mix ? 0.25 : 1, mix ? 4 : 1);
  if (!expect.fault.empty()) return expect.fault;  // The least latency is worked out from those.
  expect("latencyFrames", config.latencyFrames, leastLatencyFrames(config), 2 * config.sampleRate);
  expect("gateLevel", config.gateLevel, 0, 1);
  // The shifters have room for the periods of the range, and a little more.
  const double lowest = pitchOfHz(config.lowestHz) - 12, highest = pitchOfHz(config.highestHz) + 12;
  for (const float pitch : config.pitches) {
    if (pitch != 0) expect("a tracked pitch", pitch, lowest, highest);
  }
  expect("chordSeconds", config.chordSeconds, 1e-3, 10);
  for (const float fit : config.chords) expect("a chord's fit", fit, 1e-3, 12);
  return expect.fault;
}

std::string faultIn(const Settings& settings) {
  Expectations expect;
  expect("amount", settings.amount, 0, 1);
  expect("retuneMs", settings.retuneMs, 0, 1e6);
  expect("vibrato", settings.vibrato, 0, 2);
  expect("flex", settings.flex, 0, 1);
  expect("humanize", settings.humanize, 0, 1);
  expect("noteChangeCost", settings.noteChangeCost, 0, 1e6);
  expect("urgency", settings.urgency, 0, 1e6);
  expect("shortNoteMs", settings.shortNoteMs, 0, 1e6);
  expect("transpose", settings.transpose, -24, 24);
  expect("formant", settings.formant, -12, 12);
  expect("gain", settings.gain, 0, 1000);
  const NoteModel& model = settings.model;
  for (const double share : model.prior.shares) expect("a degree's share", share, 0, 1);
  expect.that(!model.listens || std::ranges::max(model.prior.shares) > 1e-3, "the model needs a degree to choose");
  expect("the model's keyboard", model.keyboard, -6, 6);
  expect("the model's reference", model.reference, -6, 6);
  expect("backingFrame", model.backingFrame, -1e15, 1e15);
  for (const Note& note : settings.notes) expect.note(note);
  expect.that(std::ranges::is_sorted(settings.notes, {}, &Note::pitch), "the notes must ascend");
  double lastFrame = -1e15;
  for (const Span& span : settings.spans) {
    expect("a span's start", span.startFrame, lastFrame, 1e15);
    expect("a span's end", lastFrame = span.endFrame, span.startFrame, 1e15);
    expect("a span's amount", span.amount, 0, 1);
    expect("a span's gap", span.gap, 0, 1000);
    expect.note(span.note);
    expect("a span's vibrato", span.shape.vibrato, -2, 2);
    expect("a span's drift", span.shape.drift, 0, 1);
    expect("a span's centre", span.shape.centre, 0, 200);
    expect("a span's formant", span.shape.formant, -12, 12);
    expect("a span's gain", span.shape.gain, 0, 100);
  }
  expect("the number of harmonies", static_cast<double>(settings.harmonyGains.size()), 0, kMaxHarmonies);
  for (const auto& gains : settings.harmonyGains) {
    for (const double gain : gains) expect("a harmony's gain", gain, 0, 4);
  }
  expect("the number of copies", static_cast<double>(settings.copies.size()), 0, kMaxCopies);
  for (const Copy& copy : settings.copies) {
    expect("a copy's shift", copy.semitones, -48, 48);
    expect("a copy's gain", copy.gain, 0, 4);
    expect("a copy's sway", copy.swayCents, 0, 1200);
    expect("a copy's rate of sway", copy.swayHz, 0, 100);
  }
  expect.that(settings.frequencyMap.size() != 1, "a frequency map needs two points");
  for (const double share : settings.frequencyMap) expect("a mapped frequency", share, -1000, 1000);
  return expect.fault;
}

void refuseIf(const std::string& fault) {
  if (fault.empty()) return;
#ifdef __wasm__
  std::abort();
#else
  throw std::invalid_argument(fault);
#endif
}

}  // namespace intonate
