// Usage: sharing METHOD FIRST_SEED COUNT
// Runs two engines for each seed, one of them with a second thread, and compares all that they give.

#include <algorithm>
#include <cstring>
#include <string>

#include "engine.h"
#include "live/second_thread.h"
#include "support/cases.h"
#include "support/program.h"
#include "support/singer.h"

using namespace intonate;
using namespace intonate::checks;

namespace {

constexpr int kBlocks = 4;

void requireSameReadings(Engine& alone, Engine& helped) {
  std::vector<Reading> expected(kKeptReadings), found(kKeptReadings);
  require(alone.takeReadings(expected) == helped.takeReadings(found) &&
              std::memcmp(expected.data(), found.data(), kKeptReadings * sizeof(Reading)) == 0,
          "the readings are the same");
}

void runCase(Method method, unsigned seed) {
  Dice dice(seed);
  Config config = anyConfig(dice, method == Method::track ? Method::peak : method);
  config.method = method;
  config.channels = std::min(config.channels, 2);
  // With less, a voice keeps to one thread.
  if (method != Method::mix) config.latencyFrames = config.sampleRate / 4;
  std::fprintf(stderr, "seed %u: %d Hz, %d channels, %d frames late, tempo %g\n", seed, config.sampleRate,
               config.channels, config.latencyFrames, config.tempo);
  SecondThread threads;
  const std::unique_ptr<Engine> alone = Engine::create(config);
  config.threads = &threads;
  const std::unique_ptr<Engine> helped = Engine::create(config);
  Singer singer(seed, config.sampleRate);

  for (int block = 0; block < kBlocks; ++block) {
    const Settings settings = anySettings(dice, config);
    alone->use(settings);
    helped->use(settings);
    const int frames = dice.upTo(WorkerThreads::kMostFrames + WorkerThreads::kLeastFrames);
    const int room = roomFor(frames, config);
    Block input(config.channels, frames), expected(config.channels, room), separate(config.channels, room);
    Block& found = config.tempo == 1 && dice.chance(0.5) ? input : separate;
    singer.fill(input);
    const int written = alone->process(input.planes(), frames, expected.planes());
    require(helped->process(input.planes(), frames, found.planes()) == written, "the outputs are of one length");
    for (int channel = 0; channel < config.channels; ++channel) {
      require(std::equal(found.planes()[channel], found.planes()[channel] + written, expected.planes()[channel]),
              "the samples are the same");
    }
    requireSameReadings(*alone, *helped);
  }
}

}  // namespace

int main(int argc, char** argv) {
  require(argc == 4, "the arguments are METHOD FIRST_SEED COUNT");
  const int first = std::stoi(argv[2]), count = std::stoi(argv[3]);
  for (int seed = first; seed < first + count; ++seed) runCase(methodNamed(argv[1]), seed);
}
