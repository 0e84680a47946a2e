#include "live/duplex.h"

#include <stdexcept>

namespace intonate {
namespace {

// How long the controlling thread may be busy before the recording or the meters lose anything.
constexpr size_t kBacklogSeconds = 10, kMostReadingsPerSecond = 400;

}  // namespace

Duplex::Duplex(const Config& config, const Wiring& wiring, Settings settings)
    : wiring_(wiring),
      engine_(Engine::create(config)),
      channels_(config.channels),
      limiter_(config.sampleRate),
      planes_(kMaxChannels * kBlockFrames),
      interleaved_((kMaxChannels + 1) * kBlockFrames),
      readings_(kBacklogSeconds * kMostReadingsPerSecond),
      backing_(wiring.backing ? kBacklogSeconds * config.sampleRate * std::clamp(wiring.outputChannels, 1, kMaxChannels)
                              : 0),
      recording_(wiring.record
                     ? kBacklogSeconds * config.sampleRate * std::clamp(recordedChannels(), 1, kMaxChannels + 1)
                     : 0) {
  const auto usable = [](int channels) { return channels >= 1 && channels <= kMaxChannels; };
  if (!usable(wiring.inputChannels) || !usable(wiring.outputChannels) || config.tempo != 1) {
    throw std::invalid_argument("live audio takes 1 to 8 channels, at its own tempo");
  }
  set(std::move(settings));
}

void Duplex::run(const float* input, float* output, int frames, bool dropped) noexcept {
  if (const Settings* settings = settings_.takeFresh()) engine_->use(*settings);
  for (int done = 0; done < frames; done += kBlockFrames) {
    runBlock(input + done * wiring_.inputChannels, output + done * wiring_.outputChannels,
             std::min(kBlockFrames, frames - done));
  }
  std::array<Reading, 16> readings;
  while (const size_t count = engine_->takeReadings(readings)) readings_.push({readings.data(), count});
  framesDone_ += frames;
  dropouts_ += dropped;
}

void Duplex::runBlock(const float* input, float* output, int frames) noexcept {
  std::array<float*, kMaxChannels> planes{};
  for (int channel = 0; channel < channels_; ++channel) {
    planes[channel] = planes_.data() + channel * kBlockFrames;
    const float* source = input + std::min(channel, wiring_.inputChannels - 1);
    for (int i = 0; i < frames; ++i) planes[channel][i] = source[i * wiring_.inputChannels];
  }
  engine_->process(planes.data(), frames, planes.data());

  for (int channel = 0; channel < wiring_.outputChannels; ++channel) {
    const float* plane = planes[std::min(channel, channels_ - 1)];
    for (int i = 0; i < frames; ++i) output[i * wiring_.outputChannels + channel] = plane[i];
  }
  if (wiring_.backing) mixBacking(output, frames);
  const size_t width = wiring_.outputChannels;
  for (int i = 0; i < frames; ++i) gains_[i] = limiter_.limit({output + i * width, width});
  if (wiring_.record) record(input, output, frames);
}

// Both takes share one queue, so that what a full queue loses of one it loses of the other.
void Duplex::record(const float* input, const float* output, int frames) noexcept {
  const int tunedChannels = recordedChannels() - wiring_.dry;
  float* next = interleaved_.data();
  for (int i = 0; i < frames; ++i) {
    for (int channel = 0; channel < tunedChannels; ++channel) {
      *next++ = wiring_.backing ? output[i * tunedChannels + channel]
                                : std::clamp(gains_[i] * planes_.data()[channel * kBlockFrames + i], -1.0f, 1.0f);
    }
    if (wiring_.dry) *next++ = input[i * wiring_.inputChannels];
  }
  if (!recording_.push({interleaved_.data(), next})) unrecordedFrames_ += frames;
}

void Duplex::mixBacking(float* output, int frames) noexcept {
  const std::span<float> room(interleaved_.data(), frames * wiring_.outputChannels);
  // What came too late to be played is skipped, so that the backing stays where the chords are thought to be.
  while (const size_t skipped = backing_.take(room.first(std::min(backingOwed_, room.size())))) backingOwed_ -= skipped;
  const size_t count = backingOwed_ > 0 ? 0 : backing_.take(room);
  // It begins when its first piece is there, and loses nothing before that.
  if (backingStartFrame_ == kNever && count > 0) backingStartFrame_ = framesDone_.load();
  if (backingStartFrame_ != kNever) backingOwed_ += room.size() - count;
  for (size_t i = 0; i < count; ++i) output[i] += room[i];
}

}  // namespace intonate
