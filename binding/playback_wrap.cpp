#include <napi.h>

#include "device_convert.h"
#include "exports.h"
#include "live/elastic_queue.h"

namespace intonate {
namespace {

/// What JavaScript leaves for the audio thread.
struct PlaybackQueue {
  explicit PlaybackQueue(const ElasticQueue::Shape& shape) : queue(shape) {}

  void play(float* output, int frames, bool dropped) noexcept {
    const bool hadAudio = queue.queuedFrames() > 0;
    underflows += !queue.pull(output, frames) || (dropped && hadAudio);
    framesDone += frames;
  }

  ElasticQueue queue;
  std::atomic<size_t> underflows = 0;
  std::atomic<size_t> framesDone = 0;
};

class PlaybackWrap final : public Napi::ObjectWrap<PlaybackWrap> {
 public:
  explicit PlaybackWrap(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const Napi::Object wish = toObject(info[0], "the request");
    const Stream::Request request = {
        {}, endpointIn(wish, "output"), integerIn(wish, "sampleRate"), numberIn(wish, "bufferSeconds")};
    channels_ = request.output->channels;
    outbox_ = std::make_shared<PlaybackQueue>(
        ElasticQueue::Shape{request.sampleRate, channels_, request.bufferSeconds, flagIn(wish, "live")});
    stream_.emplace(
        request,
        [outbox = outbox_](const float*, float* output, int frames, bool dropped) {
          outbox->play(output, frames, dropped);
        },
        [outbox = outbox_](int frames, int owedFrames) { return outbox->queue.isReady(frames, owedFrames); });
  }

  Napi::Value write(const Napi::CallbackInfo& info) {
    const std::span<float> samples = toSpan<float>(info[0], "the audio");
    if (samples.size() % channels_ != 0) throw Napi::RangeError::New(Env(), "the audio must be whole frames");
    return Napi::Boolean::New(Env(), outbox_->queue.push(samples));
  }

  Napi::Value poll(const Napi::CallbackInfo&) {
    Napi::Object news = Napi::Object::New(Env());
    news["queuedFrames"] = outbox_->queue.queuedFrames();
    news["frames"] = static_cast<double>(outbox_->framesDone);
    news["underflows"] = static_cast<double>(outbox_->underflows);
    news["skippedFrames"] = static_cast<double>(outbox_->queue.skippedFrames());
    news["deviceSeconds"] = std::max(stream_->deviceSeconds(), stream_->promisedSeconds());
    return news;
  }

  void end(const Napi::CallbackInfo&) { outbox_->queue.end(); }
  void close(const Napi::CallbackInfo&) { stream_->close(); }

 private:
  int channels_;
  std::shared_ptr<PlaybackQueue> outbox_;
  std::optional<Stream> stream_;
};

}  // namespace

void exportPlayback(Napi::Env env, Napi::Object exports) {
  exports["Playback"] = PlaybackWrap::DefineClass(env, "Playback",
                                                  {
                                                      PlaybackWrap::InstanceMethod<&PlaybackWrap::write>("write"),
                                                      PlaybackWrap::InstanceMethod<&PlaybackWrap::poll>("poll"),
                                                      PlaybackWrap::InstanceMethod<&PlaybackWrap::end>("end"),
                                                      PlaybackWrap::InstanceMethod<&PlaybackWrap::close>("close"),
                                                  });
}

}  // namespace intonate
