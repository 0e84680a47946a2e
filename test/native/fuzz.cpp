// Usage: fuzz METHOD FIRST_SEED COUNT
// Runs one engine for each seed, with its rate, channels, block sizes, settings and input all left to chance.

#include <algorithm>
#include <cmath>
#include <string>

#include "engine.h"
#include "support/cases.h"
#include "support/program.h"
#include "support/singer.h"

using namespace intonate;
using namespace intonate::checks;

namespace {

constexpr double kSecondsHeard = 0.6;

void requireFinite(Block& block, int frames) {
  for (const std::vector<float>& channel : block.channels()) {
    require(std::all_of(channel.begin(), channel.begin() + frames, [](float sample) { return std::isfinite(sample); }),
            "the output is finite");
  }
}

void requireFiniteReadings(Engine& engine, size_t most) {
  std::vector<Reading> readings(most);
  readings.resize(engine.takeReadings(readings));
  for (const auto& [frame, hz, confidence, level, target, shift, pitch, ended] : readings) {
    require(std::isfinite(frame + hz + confidence + level + target + shift + pitch + ended.pitch + ended.spread),
            "the readings are finite");
  }
}

void runCase(Method method, unsigned seed) {
  Dice dice(seed);
  const Config config = anyConfig(dice, method);
  std::fprintf(stderr, "seed %u: %d Hz, %d channels, %d frames late, hears %g to %g Hz, tempo %g\n", seed,
               config.sampleRate, config.channels, config.latencyFrames, config.lowestHz, config.highestHz,
               config.tempo);
  Singer singer(seed, config.sampleRate);
  const std::unique_ptr<Engine> engine = Engine::create(config);
  std::unique_ptr<Settings> settings;

  const double totalFrames = kSecondsHeard * config.sampleRate + config.latencyFrames * config.tempo;
  int taken = 0, given = 0;
  // What has room for the slowest tempo has room for any.
  Config slowest = config;
  const bool varies = method == Method::mix && dice.chance(0.4);
  if (varies) slowest.tempo = 0.25;
  while (taken < totalFrames) {
    if (!settings || dice.chance(0.2)) {
      // The old settings are freed first, as in the binding, so that a pointer kept into them shows.
      settings = std::make_unique<Settings>(anySettings(dice, config));
      engine->use(*settings);
    }
    if (varies && dice.chance(0.3)) engine->setTempo(dice.scaleOrAt(0.25, 4));
    const int frames = std::min(anyBlockFrames(dice), config.sampleRate / 4);
    Block input(config.channels, frames), separate(config.channels, roomFor(frames, slowest));
    Block& output = slowest.tempo == 1 && dice.chance(0.5) ? input : separate;
    singer.fill(input);
    const int written = engine->process(input.planes(), frames, output.planes());

    require(written >= 0 && written <= roomFor(frames, slowest), "the output fits its room");
    taken += frames;
    given += written;
    require(varies || std::abs(given - taken / config.tempo) < 1, "the output keeps pace with the input");
    requireFinite(output, written);
    if (dice.chance(0.3)) requireFiniteReadings(*engine, dice.upTo(2 * kKeptReadings));
  }
}

}  // namespace

int main(int argc, char** argv) {
  require(argc == 4, "the arguments are METHOD FIRST_SEED COUNT");
  const int first = std::stoi(argv[2]), count = std::stoi(argv[3]);
  for (int seed = first; seed < first + count; ++seed) runCase(methodNamed(argv[1]), seed);
}
