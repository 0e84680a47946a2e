#pragma once

#include <napi.h>

#include <cmath>
#include <string>

#include "convert.h"

namespace intonate {

/// One Float32Array for each channel. Reading an array's elements can run a getter, which could detach a buffer, so all
/// the arrays of a call are gathered before any is looked into.
class Planes {
 public:
  Planes(Napi::Value value, const char* name, int channels) : name_(name), channels_(channels) {
    const Napi::Array array = toArray(value, name);
    if (array.Length() != static_cast<uint32_t>(channels)) refuse(array, "have one array for each channel");
    for (int channel = 0; channel < channels; ++channel) values_[channel] = array.Get(static_cast<uint32_t>(channel));
  }

  /// The length that all the arrays have.
  int frames() const {
    if (frames_ < 0) inspect();
    return frames_;
  }

  /// Valid until JavaScript next runs.
  std::array<float*, kMaxChannels> data(int leastFrames) const {
    if (frames() < leastFrames) refuse(values_[0], "have room for the result");
    return data_;
  }

 private:
  static constexpr size_t kMostFrames = 1 << 28;

  /// One call for each array, because on a small block the calls cost as much as the work.
  void inspect() const {
    size_t first = 0;
    for (int channel = 0; channel < channels_; ++channel) {
      const Napi::Value plane = values_[channel];
      napi_typedarray_type type{};
      size_t length = 0;
      void* samples = nullptr;
      const auto status = napi_get_typedarray_info(plane.Env(), plane, &type, &length, &samples, nullptr, nullptr);
      if (status != napi_ok || type != napi_float32_array) refuse(plane, "hold Float32Arrays");
      if (length > kMostFrames) refuse(plane, "be given in shorter blocks");
      if (channel == 0) first = length;
      if (length != first) refuse(plane, "hold arrays of one length");
      data_[channel] = static_cast<float*>(samples);
    }
    frames_ = static_cast<int>(first);
  }

  [[noreturn]] void refuse(Napi::Value value, const char* rule) const {
    throw Napi::TypeError::New(value.Env(), std::string(name_) + " must " + rule);
  }

  const char* name_;
  int channels_;
  std::array<Napi::Value, kMaxChannels> values_;
  mutable int frames_ = -1;
  mutable std::array<float*, kMaxChannels> data_{};
};

}  // namespace intonate
