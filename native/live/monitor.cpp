#include "live/monitor.h"

namespace intonate {

Monitor::Shared::Shared(const Request& request, const Config& config, const Duplex::Routing& routing, Settings settings)
    : duplex(config, routing, std::move(settings)),
      tap({request.input.channels, request.inputChannel, 1}),
      outputChannels(request.output.channels) {
  if (routing.inputChannels != 1 || routing.outputChannels != outputChannels) {
    throw std::invalid_argument("the routing does not fit the devices");
  }
  if (!request.shareClock) bridge.emplace(ElasticQueue::Shape{config.sampleRate, 1, request.bufferSeconds, true});
}

void Monitor::Shared::runTogether(const float* input, float* output, int frames, bool dropped) noexcept {
  tap.pick(input, frames, [&](std::span<const float> samples, int count, int done) {
    duplex.run(samples.data(), output + done * outputChannels, count, dropped && done == 0);
  });
}

void Monitor::Shared::capture(const float* input, int frames, bool dropped) noexcept {
  tap.pick(input, frames, [&](std::span<const float> samples, int, int) { dropped |= !bridge->push(samples); });
  if (dropped) inputDropped = true;
}

void Monitor::Shared::play(float* output, int frames, bool dropped) noexcept {
  dropped |= inputDropped.exchange(false);
  for (int done = 0; done < frames;) {
    const int count = std::min(static_cast<int>(piece.size()), frames - done);
    const size_t skippedBefore = bridge->skippedFrames();
    const bool isWhole = bridge->pull(piece.data(), count) && bridge->skippedFrames() == skippedBefore;
    duplex.run(piece.data(), output + done * outputChannels, count, !isWhole || (dropped && done == 0));
    done += count;
  }
}

Monitor::Monitor(const Request& request, const Config& config, const Duplex::Routing& routing, Settings settings)
    : sampleRate_(config.sampleRate), shared_(std::make_shared<Shared>(request, config, routing, std::move(settings))) {
  const auto between = [&](std::optional<Endpoint> input, std::optional<Endpoint> output) {
    return Stream::Request{input, output, sampleRate_, request.bufferSeconds};
  };
  const auto shared = shared_;
  if (request.shareClock) {
    output_.emplace(between(request.input, request.output), [shared](auto... block) { shared->runTogether(block...); });
    return;
  }
  output_.emplace(
      between({}, request.output),
      [shared](const float*, float* output, int frames, bool dropped) { shared->play(output, frames, dropped); },
      [shared](int frames, int owedFrames) { return shared->bridge->isReady(frames, owedFrames); });
  input_.emplace(between(request.input, {}), [shared](const float* input, float*, int frames, bool dropped) {
    shared->capture(input, frames, dropped);
  });
}

double Monitor::promisedSeconds() const noexcept {
  if (!input_) return output_->promisedSeconds();
  return input_->promisedSeconds() + 1.0 * shared_->bridge->cushionFrames() / sampleRate_ + output_->promisedSeconds();
}

double Monitor::deviceSeconds() const noexcept {
  if (!input_) return output_->deviceSeconds();
  return input_->deviceSeconds() + 1.0 * shared_->bridge->queuedFrames() / sampleRate_ + output_->deviceSeconds();
}

void Monitor::restart() {
  // Between two streams, the delay gathers in the bridge, which sheds it.
  if (!input_) output_->restart();
}

void Monitor::close() {
  output_->close();
  if (input_) input_->close();
}

}  // namespace intonate
