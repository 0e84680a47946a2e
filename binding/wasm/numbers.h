// JavaScript hands over a configuration or settings as a run of numbers, which lib/engine/wasm/numbers.ts writes.
#pragma once

#include "settings.h"

namespace intonate {

class Numbers {
 public:
  explicit Numbers(const double* numbers) : next_(numbers) {}

  Config config() {
    return {.sampleRate = whole(),
            .channels = whole(),
            .method = static_cast<Method>(whole()),
            .latencyFrames = whole(),
            .lowestHz = number(),
            .highestHz = number(),
            .tempo = number(),
            .gateLevel = number(),
            .pitches = floats(),
            .chords = floats(),
            .chordSeconds = number()};
  }

  Settings settings() {
    return {.bypass = flag(),
            .anyOctave = flag(),
            .amount = number(),
            .retuneMs = number(),
            .vibrato = number(),
            .flex = number(),
            .humanize = number(),
            .noteChangeCost = number(),
            .urgency = number(),
            .shortNoteMs = number(),
            .transpose = number(),
            .formant = number(),
            .gain = number(),
            .model = {.listens = flag(),
                      .chooses = flag(),
                      .prior = {fixed<12>(), flag(), flag()},
                      .allowed = static_cast<unsigned>(whole()),
                      .keyboard = number(),
                      .reference = number(),
                      .backingFrame = number()},
            .notes = list([&] { return note(); }),
            .spans = list([&] {
              return Span{number(), number(), number(),
                          number(), note(),   {number(), number(), number(), number(), number()}};
            }),
            .harmonyGains = list([&] { return fixed<kMaxChannels>(); }),
            .copies = list([&] {
              return Copy{number(), number(), number(), number()};
            }),
            .frequencyMap = list([&] { return number(); })};
  }

 private:
  double number() { return *next_++; }
  int whole() { return static_cast<int>(number()); }
  bool flag() { return number() != 0; }
  Note note() { return {number(), fixed<kMaxHarmonies>()}; }

  template <size_t Size>
  std::array<double, Size> fixed() {
    std::array<double, Size> numbers;
    for (double& each : numbers) each = number();
    return numbers;
  }

  /// Its length comes first.
  template <typename Read>
  auto list(Read read) -> std::vector<decltype(read())> {
    std::vector<decltype(read())> items(whole());
    for (auto& item : items) item = read();
    return items;
  }

  std::vector<float> floats() {
    return list([&] { return static_cast<float>(number()); });
  }

  const double* next_;
};

}  // namespace intonate
