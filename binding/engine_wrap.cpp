#include <napi.h>

#include <algorithm>

#include "convert.h"
#include "exports.h"
#include "live/second_thread.h"
#include "planes.h"

namespace intonate {
namespace {

/// Shared with a job on the thread pool, which may outlive the JavaScript object.
struct State {
  Config config;
  Settings settings;
  std::unique_ptr<WorkerThreads> threads;
  std::unique_ptr<Engine> engine;
  std::vector<float> jobSamples;
  bool busy = false;

  bool stretches = config.tempo != 1;
  double slowestTempo = config.tempo;

  int roomFor(int frames) const { return stretches ? static_cast<int>(frames / slowestTempo) + 2 : frames; }
};

std::unique_ptr<WorkerThreads> threadsFor(Napi::Object config) {
  if (!config.Get("sharesWork").ToBoolean()) return nullptr;
  try {
    return std::make_unique<SecondThread>();
  } catch (const std::runtime_error&) {
    // The system has no thread to spare, and the engine does as well without.
    return nullptr;
  }
}

/// Works on its own copy of the samples, because JavaScript may detach a buffer while it runs.
class Job final : public Napi::AsyncWorker {
 public:
  Job(std::shared_ptr<State> state, const Planes& input, Napi::Object output)
      : AsyncWorker(output.Env(), "intonate"),
        state_(std::move(state)),
        output_(Napi::Persistent(output)),
        result_(Napi::Promise::Deferred::New(output.Env())),
        frames_(input.frames()) {
    const size_t frames = frames_, room = state_->stretches ? state_->roomFor(frames_) : 0;
    state_->jobSamples.resize(state_->config.channels * (frames + room));
    const auto sources = input.data(frames_);
    for (int channel = 0; channel < state_->config.channels; ++channel) {
      in_[channel] = state_->jobSamples.data() + channel * (frames + room);
      out_[channel] = in_[channel] + (room > 0 ? frames : 0);
      std::copy_n(sources[channel], frames, in_[channel]);
    }
    state_->busy = true;
  }

  Napi::Promise promise() const { return result_.Promise(); }

 private:
  void Execute() override { frames_ = state_->engine->process(in_.data(), frames_, out_.data()); }

  void OnOK() override {
    try {
      const auto targets = Planes(output_.Value(), "output", state_->config.channels).data(frames_);
      for (int channel = 0; channel < state_->config.channels; ++channel)
        std::copy_n(out_[channel], frames_, targets[channel]);
      result_.Resolve(Napi::Number::New(Env(), frames_));
    } catch (const Napi::Error& error) {
      result_.Reject(error.Value());
    }
    state_->busy = false;
  }

  std::shared_ptr<State> state_;
  Napi::ObjectReference output_;
  Napi::Promise::Deferred result_;
  int frames_;
  std::array<float*, kMaxChannels> in_{};
  std::array<float*, kMaxChannels> out_{};
};

class EngineWrap final : public Napi::ObjectWrap<EngineWrap> {
 public:
  explicit EngineWrap(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    Config config = toConfig(info[0]);
    channels_ = config.channels;
    std::unique_ptr<WorkerThreads> threads = threadsFor(info[0].As<Napi::Object>());
    config.threads = threads.get();
    std::unique_ptr<Engine> engine = Engine::create(config);
    config.pitches = std::vector<float>();
    state_ = std::make_shared<State>(State{config, toSettings(info[1]), std::move(threads), std::move(engine), {}});
    state_->engine->use(state_->settings);
    // Tells the garbage collector roughly what it would win.
    externalBytes_ = int64_t{16} * config.sampleRate * config.channels;
    Napi::MemoryManagement::AdjustExternalMemory(info.Env(), externalBytes_);
  }

  void Finalize(Napi::BasicEnv env) override { Napi::MemoryManagement::AdjustExternalMemory(env, -externalBytes_); }

  void use(const Napi::CallbackInfo& info) {
    Settings settings = toSettings(info[0]);
    State& state = idleState();
    state.settings = std::move(settings);
    state.engine->use(state.settings);
  }

  Napi::Value process(const Napi::CallbackInfo& info) {
    const Planes input(info[0], "input", channels_), output(info[1], "output", channels_);
    State& state = idleState();
    const int start = info[2].IsNumber() ? info[2].As<Napi::Number>().Int32Value() : 0;
    const int end = info[3].IsNumber() ? info[3].As<Napi::Number>().Int32Value() : input.frames();
    if (start < 0 || end < start) throw Napi::RangeError::New(Env(), "the part must lie within the block");
    auto in = input.data(end), out = output.data(state.roomFor(end));
    for (int channel = 0; channel < channels_; ++channel) {
      in[channel] += start;
      out[channel] += state.stretches ? 0 : start;
    }
    return Napi::Number::New(Env(), state.engine->process(in.data(), end - start, out.data()));
  }

  void setTempo(const Napi::CallbackInfo& info) {
    const double tempo = info[0].As<Napi::Number>();
    if (!(tempo >= 0.25 && tempo <= 4)) throw Napi::RangeError::New(Env(), "the tempo is out of range");
    State& state = idleState();
    state.stretches = true;
    state.slowestTempo = std::min(state.slowestTempo, tempo);
    state.engine->setTempo(tempo);
  }

  Napi::Value processAsync(const Napi::CallbackInfo& info) {
    const Planes input(info[0], "input", channels_), output(info[1], "output", channels_);
    output.data(idleState().roomFor(input.frames()));
    Job* job = new Job(state_, input, info[1].As<Napi::Object>());
    job->Queue();
    return job->promise();
  }

  Napi::Value takeReadings(const Napi::CallbackInfo& info) {
    const std::span<double> rows = toSpan<double>(info[0], "the rows");
    const std::span readings(reinterpret_cast<Reading*>(rows.data()), rows.size_bytes() / sizeof(Reading));
    return Napi::Number::New(Env(), static_cast<double>(idleState().engine->takeReadings(readings)));
  }

  void close(const Napi::CallbackInfo&) { state_.reset(); }

 private:
  State& idleState() {
    if (!state_) throw Napi::Error::New(Env(), "the engine is closed");
    if (state_->busy) throw Napi::Error::New(Env(), "the engine is busy on another thread");
    return *state_;
  }

  std::shared_ptr<State> state_;
  int channels_ = 0;
  int64_t externalBytes_ = 0;
};

}  // namespace

void exportEngine(Napi::Env env, Napi::Object exports) {
  exports["Engine"] = EngineWrap::DefineClass(env, "Engine",
                                              {
                                                  EngineWrap::InstanceMethod<&EngineWrap::use>("use"),
                                                  EngineWrap::InstanceMethod<&EngineWrap::setTempo>("setTempo"),
                                                  EngineWrap::InstanceMethod<&EngineWrap::process>("process"),
                                                  EngineWrap::InstanceMethod<&EngineWrap::processAsync>("processAsync"),
                                                  EngineWrap::InstanceMethod<&EngineWrap::takeReadings>("takeReadings"),
                                                  EngineWrap::InstanceMethod<&EngineWrap::close>("close"),
                                              });
}

}  // namespace intonate
