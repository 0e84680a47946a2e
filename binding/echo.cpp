// What takes a backing out of a recording.
#include <algorithm>
#include <cmath>

#include "exports.h"
#include "feedback/echo_canceller.h"
#include "planes.h"

namespace intonate {
namespace {

EchoCanceller::Shape toShape(Napi::Value value) {
  const Napi::Object shape = toObject(value, "the shape");
  return {integerIn(shape, "blockFrames"), integerIn(shape, "partitions"), integerIn(shape, "references")};
}

class CancellerWrap final : public Napi::ObjectWrap<CancellerWrap> {
 public:
  explicit CancellerWrap(const Napi::CallbackInfo& info)
      : ObjectWrap(info), shape_(toShape(info[0])), canceller_(shape_), echo_(shape_.blockFrames) {
    const std::span<float> state = toSpan<float>(info[1], "the state");
    if (state.size() != canceller_.state().size()) throw Napi::RangeError::New(Env(), "the state must fit the shape");
    std::ranges::copy(state, canceller_.state().begin());
  }

  void cancel(const Napi::CallbackInfo& info) {
    const auto references = Planes(info[0], "the references", shape_.references).data(shape_.blockFrames);
    const std::span<float> heard = toSpan<float>(info[1], "the block");
    if (heard.size() != echo_.size()) throw Napi::RangeError::New(Env(), "the block must fit the shape");
    canceller_.predict(references.data(), echo_.data());
    std::ranges::transform(heard, echo_, heard.begin(), std::minus{});
    if (info[2].ToBoolean()) canceller_.adapt(heard.data());
  }

  Napi::Value state(const Napi::CallbackInfo&) {
    Napi::Float32Array copy = Napi::Float32Array::New(Env(), canceller_.state().size());
    std::ranges::copy(canceller_.state(), copy.Data());
    return copy;
  }

 private:
  EchoCanceller::Shape shape_;
  EchoCanceller canceller_;
  std::vector<float> echo_;
};

/// The twin of `interpolate` in lib/base/resampler.ts.
void interpolate(const Napi::CallbackInfo& info) {
  const auto taps = toSpan<float>(info[0], "the taps"), input = toSpan<float>(info[2], "the input");
  const auto output = toSpan<float>(info[5], "the output");
  const int width = info[1].As<Napi::Number>();
  const double start = info[3].As<Napi::Number>(), step = info[4].As<Napi::Number>();
  const auto frames = static_cast<double>(output.size());
  if (output.empty()) return;
  if (!(width > 0 && width % kMaxLanes == 0 && std::ssize(taps) / 2 >= width && start >= 0 && step > 0 &&
        std::floor(start + (frames - 1) * step) + width <= static_cast<double>(input.size()))) {
    throw Napi::RangeError::New(info.Env(), "the output must lie within the input");
  }
  const auto phases = static_cast<double>(taps.size() / width - 1);
  for (size_t frame = 0; frame < output.size(); ++frame) {
    const double position = start + static_cast<double>(frame) * step;
    const size_t first = std::min(static_cast<size_t>(position), input.size() - width);
    const double phase = std::min(position - static_cast<double>(first), 1 - 1e-9) * phases;
    const auto row = static_cast<size_t>(phase);
    output[frame] = kernels().dotBetween(&taps[row * width], width,
                                         static_cast<float>(phase - static_cast<double>(row)), &input[first]);
  }
}

}  // namespace

void exportEcho(Napi::Env env, Napi::Object exports) {
  exports["interpolate"] = Napi::Function::New(env, interpolate);
  exports["EchoCanceller"] =
      CancellerWrap::DefineClass(env, "EchoCanceller",
                                 {
                                     CancellerWrap::InstanceMethod<&CancellerWrap::cancel>("cancel"),
                                     CancellerWrap::InstanceMethod<&CancellerWrap::state>("state"),
                                 });
}

}  // namespace intonate
