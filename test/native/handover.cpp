// Usage: handover METHOD
// One thread plays the audio callback while another changes settings and collects the readings and the recording.

#include <algorithm>
#include <atomic>
#include <thread>

#include "live/duplex.h"
#include "live/elastic_queue.h"
#include "support/cases.h"
#include "support/program.h"
#include "support/singer.h"

using namespace intonate;
using namespace intonate::checks;

namespace {

constexpr int kSampleRate = 16000, kChannels = 2, kBlockFrames = 64, kBlocks = 1000, kBlocksPerDropout = 100;

/// Relaxed, so that the test itself orders nothing between the threads and hides no race.
std::atomic<int> changesMade = 0;

/// Returns all that went to the speakers.
std::vector<float> playCallback(Duplex& duplex) {
  Singer singer(1, kSampleRate);
  std::vector<float> input(kBlockFrames), played(kBlocks * kBlockFrames * kChannels);
  for (int block = 0; block < kBlocks; ++block) {
    // However the threads are scheduled, there are at least as many changes as blocks.
    while (changesMade.load(std::memory_order_relaxed) < block) std::this_thread::yield();
    singer.fillInterleaved(input, 1);
    duplex.run(input.data(), &played[block * kBlockFrames * kChannels], kBlockFrames, block % kBlocksPerDropout == 0);
  }
  return played;
}

template <typename Item>
void append(std::vector<Item>& all, const std::vector<Item>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

void requireNoneMissing(const std::vector<Reading>& readings) {
  require(readings.size() > 1, "readings arrive");
  const double hopFrames = readings[1].frame - readings[0].frame;
  require(readings.size() * hopFrames == kBlocks * kBlockFrames, "there is a reading for every hop");
  for (size_t i = 1; i < readings.size(); ++i) {
    require(readings[i].frame - readings[i - 1].frame == hopFrames, "the readings are in order");
  }
}

/// One thread writes a ramp while another plays it, and however they are scheduled, it comes out whole.
void checkElasticQueue() {
  ElasticQueue queue({kSampleRate, 1, 0.03, false});
  constexpr int kFrames = kBlocks * kBlockFrames;
  std::thread writer([&] {
    for (int frame = 1; frame <= kFrames; ++frame) queue.push(std::array{static_cast<float>(frame)});
    queue.end();
  });
  std::array<float, kBlockFrames> block;
  for (int last = 0; last < kFrames; std::this_thread::yield()) {
    queue.pull(block.data(), kBlockFrames);
    for (const float sample : block) require(sample == 0 || sample == ++last, "the queue keeps every frame, in order");
  }
  writer.join();
}

}  // namespace

int main(int argc, char** argv) {
  require(argc == 2, "the argument is METHOD");
  const Config config{
      .sampleRate = kSampleRate, .channels = kChannels, .method = methodNamed(argv[1]), .latencyFrames = 480};
  checkElasticQueue();
  Dice dice(1);
  Duplex duplex(config, {.inputChannels = 1, .outputChannels = kChannels, .record = true, .backing = true},
                anySettings(dice, config));

  std::vector<float> played, recording;
  std::vector<Reading> readings;
  const auto collect = [&] {
    append(recording, duplex.takeRecording());
    append(readings, duplex.takeReadings());
  };
  std::thread audio([&] { played = playCallback(duplex); });
  while (duplex.framesDone() < kBlocks * kBlockFrames) {
    duplex.set(anySettings(dice, config));
    duplex.addBacking(std::vector<float>(kBlockFrames * kChannels, 0.25f));
    changesMade.fetch_add(1, std::memory_order_relaxed);
    collect();
    std::this_thread::yield();
  }
  audio.join();
  collect();

  require(recording == played && duplex.unrecordedFrames() == 0, "the recording is what was played");
  require(std::ranges::all_of(played, [](float sample) { return std::abs(sample) <= 1; }), "nothing passes full scale");
  require(duplex.dropouts() == kBlocks / kBlocksPerDropout, "every drop-out is counted");
  if (config.method != Method::mix) requireNoneMissing(readings);
}
