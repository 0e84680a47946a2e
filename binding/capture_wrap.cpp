#include <napi.h>

#include <thread>

#include "device_convert.h"
#include "exports.h"
#include "live/input_tap.h"
#include "live/queue.h"
#include "live/wake_event.h"

namespace intonate {
namespace {

// How long the event loop may be blocked before audio is lost.
constexpr size_t kBacklogSeconds = 5;
constexpr int kMostSampleRate = 1'000'000;

/// What the audio thread leaves for JavaScript.
struct CaptureQueue {
  CaptureQueue(const InputTap::Choice& choice, int sampleRate)
      : tap(choice), samples(kBacklogSeconds * std::clamp(sampleRate, 1, kMostSampleRate) * choice.count) {}

  void receive(const float* input, int frames) noexcept {
    tap.pick(input, frames, [&](std::span<const float> piece, int count, int) {
      if (!samples.push(piece)) lostFrames += count;
    });
    wake.signal();
  }

  /// Calling into Node takes a lock, so a thread of its own does that for the audio thread.
  void startRelay(Napi::ThreadSafeFunction onAudio) {
    relay = std::thread([this, onAudio] {
      for (wake.wait(); !isClosed && onAudio.NonBlockingCall() != napi_closing;) wake.wait();
    });
  }

  /// Returns whether this was the first call.
  bool stopRelay() {
    if (isClosed.exchange(true)) return false;
    wake.signal();
    if (relay.joinable()) relay.join();
    return true;
  }

  InputTap tap;
  Queue<float> samples;
  std::atomic<size_t> lostFrames = 0;
  WakeEvent wake;
  std::thread relay;
  std::atomic<bool> isClosed = false;
};

class CaptureWrap final : public Napi::ObjectWrap<CaptureWrap> {
 public:
  explicit CaptureWrap(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const Napi::Object wish = toObject(info[0], "the request");
    if (!info[1].IsFunction()) throw Napi::TypeError::New(Env(), "the listener must be a function");
    const Stream::Request request = {
        endpointIn(wish, "input"), {}, integerIn(wish, "sampleRate"), numberIn(wish, "bufferSeconds")};
    const InputTap::Choice choice = {request.input->channels, integerIn(wish, "inputChannel"),
                                     integerIn(wish, "channels")};
    inbox_ = std::make_shared<CaptureQueue>(choice, request.sampleRate);
    stream_.emplace(request,
                    [inbox = inbox_](const float* input, float*, int frames, bool) { inbox->receive(input, frames); });
    // A Worker that is terminated finalises the function without a call of `close`.
    onAudio_ = Napi::ThreadSafeFunction::New(Env(), info[1].As<Napi::Function>(), "intonate microphone", 1, 1,
                                             [inbox = inbox_](Napi::Env) { inbox->stopRelay(); });
    inbox_->startRelay(onAudio_);
  }

  ~CaptureWrap() override { stop(); }

  Napi::Value take(const Napi::CallbackInfo&) { return fromSamples(Env(), inbox_->samples.takeAll()); }
  Napi::Value takePeaks(const Napi::CallbackInfo&) { return fromSamples(Env(), inbox_->tap.takePeaks()); }
  Napi::Value takeLostFrames(const Napi::CallbackInfo&) {
    return Napi::Number::New(Env(), static_cast<double>(inbox_->lostFrames.exchange(0)));
  }
  void close(const Napi::CallbackInfo&) { stop(); }

 private:
  void stop() {
    stream_.reset();
    if (inbox_->stopRelay()) onAudio_.Release();
  }

  std::shared_ptr<CaptureQueue> inbox_;
  std::optional<Stream> stream_;
  Napi::ThreadSafeFunction onAudio_;
};

}  // namespace

void exportCapture(Napi::Env env, Napi::Object exports) {
  exports["Capture"] =
      CaptureWrap::DefineClass(env, "Capture",
                               {
                                   CaptureWrap::InstanceMethod<&CaptureWrap::take>("take"),
                                   CaptureWrap::InstanceMethod<&CaptureWrap::takePeaks>("takePeaks"),
                                   CaptureWrap::InstanceMethod<&CaptureWrap::takeLostFrames>("takeLostFrames"),
                                   CaptureWrap::InstanceMethod<&CaptureWrap::close>("close"),
                               });
}

}  // namespace intonate
