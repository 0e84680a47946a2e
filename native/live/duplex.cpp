#include "live/duplex.h"

#include <stdexcept>

namespace intonate {
namespace {

// How long the controlling thread may be busy before the recording or the meters lose anything.
constexpr size_t kBacklogSeconds = 10, kMostReadingsPerSecond = 400;

}  // namespace

Duplex::Duplex(const Config& config, const Routing& routing, Settings settings)
    : routing_(routing),
      engine_(Engine::create(config)),
      channels_(config.channels),
      limiter_(config.sampleRate),
      planes_(kMaxChannels * kBlockFrames),
      interleaved_((kMaxChannels + 1) * kBlockFrames),
      readings_(kBacklogSeconds * kMostReadingsPerSecond),
      backing_(routing.backing
                   ? kBacklogSeconds * config.sampleRate * std::clamp(routing.outputChannels, 1, kMaxChannels)
                   : 0),
      recording_(routing.record
                     ? kBacklogSeconds * config.sampleRate * std::clamp(recordedChannels(), 1, kMaxChannels + 1)
                     : 0) {
  const auto usable = [](int channels) { return channels >= 1 && channels <= kMaxChannels; };
  if (!usable(routing.inputChannels) || !usable(routing.outputChannels) || config.tempo != 1) {
    throw std::invalid_argument("live audio takes 1 to 8 channels, at its own tempo");
  }
  if (routing.guards) guard_.emplace(config.sampleRate);
  if (routing.backing && routing.cancels) canceller_.emplace(config.sampleRate, routing.outputChannels);
  set(std::move(settings));
}

void Duplex::run(const float* input, float* output, int frames, bool dropped) noexcept {
  if (const Settings* settings = settings_.takeFresh()) engine_->use(*settings);
  for (int done = 0; done < frames; done += kBlockFrames) {
    runBlock(input + done * routing_.inputChannels, output + done * routing_.outputChannels,
             std::min(kBlockFrames, frames - done));
  }
  std::array<Reading, 16> readings;
  while (const size_t count = engine_->takeReadings(readings)) readings_.push({readings.data(), count});
  framesDone_ += frames;
  dropouts_ += dropped;
}

void Duplex::runBlock(const float* input, float* output, int frames) noexcept {
  const std::span<float> backing(interleaved_.data(), routing_.backing ? frames * routing_.outputChannels : 0);
  if (routing_.backing) takeBacking(backing);
  for (int i = 0; i < frames; ++i) heard_[i] = input[i * routing_.inputChannels];
  if (canceller_) canceller_->process(backing.data(), heard_.data(), frames);

  std::array<float*, kMaxChannels> planes{};
  for (int channel = 0; channel < channels_; ++channel) {
    planes[channel] = planes_.data() + channel * kBlockFrames;
    const int source = std::min(channel, routing_.inputChannels - 1);
    for (int i = 0; i < frames; ++i)
      planes[channel][i] = source ? input[i * routing_.inputChannels + source] : heard_[i];
  }
  engine_->process(planes.data(), frames, planes.data());
  if (guard_) guard_->process(heard_.data(), std::span(planes).first(channels_), frames);

  for (int channel = 0; channel < routing_.outputChannels; ++channel) {
    const float* plane = planes[std::min(channel, channels_ - 1)];
    for (int i = 0; i < frames; ++i) output[i * routing_.outputChannels + channel] = plane[i];
  }
  for (size_t i = 0; i < backing.size(); ++i) output[i] += backing[i];
  const size_t width = routing_.outputChannels;
  for (int i = 0; i < frames; ++i) gains_[i] = limiter_.limit({output + i * width, width});
  if (routing_.record) record(input, output, frames);
}

// Both takes share one queue, so that what a full queue loses of one it loses of the other.
void Duplex::record(const float* input, const float* output, int frames) noexcept {
  const int tunedChannels = recordedChannels() - routing_.dry;
  float* next = interleaved_.data();
  for (int i = 0; i < frames; ++i) {
    for (int channel = 0; channel < tunedChannels; ++channel) {
      *next++ = routing_.backing ? output[i * tunedChannels + channel]
                                 : std::clamp(gains_[i] * planes_.data()[channel * kBlockFrames + i], -1.0f, 1.0f);
    }
    if (routing_.dry) *next++ = input[i * routing_.inputChannels];
  }
  if (!recording_.push({interleaved_.data(), next})) unrecordedFrames_ += frames;
}

void Duplex::takeBacking(std::span<float> room) noexcept {
  // What came too late to be played is skipped, so that the backing stays where the chords are thought to be.
  while (const size_t skipped = backing_.take(room.first(std::min(backingOwed_, room.size())))) backingOwed_ -= skipped;
  const size_t count = backingOwed_ > 0 ? 0 : backing_.take(room);
  // It begins when its first piece is there, and loses nothing before that.
  if (backingStartFrame_ == kNever && count > 0)
    backingStartFrame_ = framesDone_ + (canceller_ ? canceller_->lateFrames() : 0);
  if (backingStartFrame_ != kNever) backingOwed_ += room.size() - count;
  std::ranges::fill(room.subspan(count), 0.0f);
}

}  // namespace intonate
