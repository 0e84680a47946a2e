#include <algorithm>
#include <climits>

#include "exports.h"
#include "kernels/kernels.h"
#include "planes.h"

namespace intonate {
namespace {

/// A block and the bytes that stand for it, checked to be of one size.
struct Conversion {
  Conversion(Napi::Value block, Napi::Value sampleBytes, Napi::Value interleaved)
      : channels(static_cast<int>(toArray(block, "the block").Length())),
        width(sampleBytes.IsNumber() ? sampleBytes.As<Napi::Number>().Int32Value() : 0) {
    const auto require = [&](bool holds, const char* rule) {
      if (!holds) throw Napi::TypeError::New(block.Env(), rule);
    };
    require(channels >= 1 && channels <= kMaxChannels && (width == 2 || width == 3), "this format has no native loop");
    const Planes arrays(block, "the block", channels);
    const std::span<uint8_t> array = toSpan<uint8_t>(interleaved, "the bytes");
    frames = arrays.frames();
    require(array.size() == static_cast<size_t>(frames) * channels * width, "the bytes must match the block");
    planes = arrays.data(frames);
    bytes = array.data();
  }

  int channels;
  int width;
  int frames;
  std::array<float*, kMaxChannels> planes;
  unsigned char* bytes;
};

void unpack(const Napi::CallbackInfo& info) {
  const auto [channels, width, frames, planes, bytes] = Conversion(info[2], info[1], info[0]);
  for (int channel = 0; channel < channels && frames > 0; ++channel) {
    kernels().unpackPcm(bytes + channel * width, width, channels, frames, planes[channel]);
  }
}

Napi::Value pack(const Napi::CallbackInfo& info) {
  const auto [channels, width, frames, planes, bytes] = Conversion(info[0], info[1], info[2]);
  bool fits = true;
  for (int channel = 0; channel < channels && frames > 0 && fits; ++channel) {
    fits = kernels().packPcm(planes[channel], frames, width, channels, bytes + channel * width);
  }
  return Napi::Boolean::New(info.Env(), fits);
}

Napi::Value peakOf(const Napi::CallbackInfo& info) {
  const std::span<const float> samples = toSpan<float>(info[0], "the samples");
  return Napi::Number::New(
      info.Env(), kernels().peakOf(samples.data(), static_cast<int>(std::min<size_t>(samples.size(), INT_MAX))));
}

}  // namespace

void exportPcm(Napi::Env env, Napi::Object exports) {
  exports["unpackPcm"] = Napi::Function::New(env, unpack);
  exports["peakOf"] = Napi::Function::New(env, peakOf);
  exports["packPcm"] = Napi::Function::New(env, pack);
}

}  // namespace intonate
