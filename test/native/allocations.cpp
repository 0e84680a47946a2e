// Usage: allocations METHOD engine|callback
// Counts every use of the heap, malloc and free included, while audio is processed and settings change.

#include <algorithm>
#include <array>

#include "live/duplex.h"
#include "live/elastic_queue.h"
#include "live/input_tap.h"
#include "support/cases.h"
#include "support/program.h"
#include "support/singer.h"

// Every sanitizer's allocator has this, but GCC ships no header for it.
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*onMalloc)(const volatile void*, size_t),
                                                         void (*onFree)(const volatile void*));

using namespace intonate;
using namespace intonate::checks;

namespace {

constexpr unsigned kCases = 8;

// Volatile, because the compiler assumes that malloc changes no variable of ours.
volatile size_t heapCalls = 0;

void countHeapCall() { heapCalls = heapCalls + 1; }

template <typename Work>
bool touchesHeap(Work work) {
  const size_t before = heapCalls;
  work();
  return heapCalls != before;
}

void checkEngine(Method method, unsigned seed) {
  Dice dice(seed);
  const Config config = anyConfig(dice, method);
  Singer singer(seed, config.sampleRate);
  std::unique_ptr<Engine> engine;
  require(touchesHeap([&] { engine = Engine::create(config); }), "the count sees an engine being built");

  Settings settings;
  std::array<Reading, kKeptReadings> readings;
  for (int done = 0; done < config.sampleRate / 2 + config.latencyFrames * config.tempo;) {
    if (done == 0 || dice.chance(0.3)) {
      settings = anySettings(dice, config);
      require(!touchesHeap([&] { engine->use(settings); }), "changing settings leaves the heap alone");
    }
    const int frames = anyBlockFrames(dice);
    Block input(config.channels, frames), output(config.channels, roomFor(frames, config));
    singer.fill(input);
    require(!touchesHeap([&] { engine->process(input.planes(), frames, output.planes()); }),
            "processing leaves the heap alone");
    require(!touchesHeap([&] { engine->takeReadings(readings); }), "taking readings leaves the heap alone");
    done += frames;
  }
}

void checkCallback(Method method, unsigned seed) {
  Dice dice(seed);
  const Config config = anyLiveConfig(dice, method);
  const Duplex::Routing routing = {1 + dice.upTo(kMaxChannels - 1),
                                   1 + dice.upTo(kMaxChannels - 1),
                                   dice.chance(0.5),
                                   dice.chance(0.5),
                                   dice.chance(0.5),
                                   true,
                                   true};
  Singer singer(seed, config.sampleRate);
  Duplex duplex(config, routing, anySettings(dice, config));
  InputTap tap({routing.inputChannels, 0, routing.inputChannels});
  ElasticQueue bridge({config.sampleRate, routing.inputChannels, 0.03, true});

  for (int done = 0; done < config.sampleRate / 2 + config.latencyFrames;) {
    if (dice.chance(0.3)) {
      require(touchesHeap([&] { duplex.set(anySettings(dice, config)); }), "the count sees settings being made");
    }
    const int frames = anyBlockFrames(dice);
    std::vector<float> input(frames * routing.inputChannels), output(frames * routing.outputChannels);
    singer.fillInterleaved(input, routing.inputChannels);
    if (dice.chance(0.5)) duplex.addBacking(output);
    const auto callback = [&] {
      tap.pick(input.data(), frames, [&](std::span<const float> samples, int, int) { bridge.push(samples); });
      bridge.pull(input.data(), frames);
      duplex.run(input.data(), output.data(), frames, false);
    };
    require(!touchesHeap(callback), "the callback leaves the heap alone");
    done += frames;
  }
}

}  // namespace

int main(int argc, char** argv) {
  require(argc == 3, "the arguments are METHOD engine|callback");
  __sanitizer_install_malloc_and_free_hooks([](const volatile void*, size_t) { countHeapCall(); },
                                            [](const volatile void*) { countHeapCall(); });
  const auto checkCase = std::string_view(argv[2]) == "callback" ? checkCallback : checkEngine;
  for (unsigned seed = 1; seed <= kCases; ++seed) checkCase(methodNamed(argv[1]), seed);
}
