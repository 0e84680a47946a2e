#pragma once

#include "live/driver/stream.h"
#include "live/duplex.h"
#include "live/elastic_queue.h"
#include "live/input_tap.h"

namespace intonate {

/// Runs a `Duplex` between an input and an output.
class Monitor {
 public:
  struct Request {
    Endpoint input;
    Endpoint output;
    int inputChannel;  // From 0.
    double bufferSeconds;
    /// If not, each device gets a stream of its own. Within one stream, PortAudio lets two clocks drift apart.
    bool shareClock;
  };

  Monitor(const Request& request, const Config& config, const Duplex::Routing& routing, Settings settings);

  Duplex& duplex() noexcept { return shared_->duplex; }
  InputTap& tap() noexcept { return shared_->tap; }

  /// From the microphone to the speaker, without the processing: as reckoned on opening, and as it is now.
  double promisedSeconds() const noexcept;
  double deviceSeconds() const noexcept;

  /// Sheds the delay that a drop-out has left.
  void restart();
  void close();

 private:
  struct Shared {
    Shared(const Request& request, const Config& config, const Duplex::Routing& routing, Settings settings);

    void runTogether(const float* input, float* output, int frames, bool dropped) noexcept;
    void capture(const float* input, int frames, bool dropped) noexcept;
    void play(float* output, int frames, bool dropped) noexcept;

    Duplex duplex;
    InputTap tap;
    int outputChannels;
    std::optional<ElasticQueue> bridge;
    std::array<float, 512> piece{};
    std::atomic<bool> inputDropped = false;
  };

  int sampleRate_;
  std::shared_ptr<Shared> shared_;
  std::optional<Stream> output_;  // With the input, where they share a clock.
  std::optional<Stream> input_;
};

}  // namespace intonate
