#pragma once

#include <napi.h>

#include <span>

#include "engine.h"

namespace intonate {

/// Each of these throws a TypeError or a RangeError that names what is wrong.
Napi::Object toObject(Napi::Value value, const char* name);
Napi::Array toArray(Napi::Value value, const char* name);
double numberIn(Napi::Object object, const char* name);
int integerIn(Napi::Object object, const char* name);
bool flagIn(Napi::Object object, const char* name);
Config toConfig(Napi::Value value);
Settings toSettings(Napi::Value value);

/// Each reading as its fields in a row.

/// The contents of a Float32Array or a Float64Array, until JavaScript next runs.
template <typename Number>
std::span<Number> toSpan(Napi::Value value, const char* name) {
  const auto type = sizeof(Number) == 4 ? napi_float32_array : napi_float64_array;
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type) {
    throw Napi::TypeError::New(value.Env(), std::string(name) + " must be a typed array of floats");
  }
  auto array = value.As<Napi::TypedArrayOf<Number>>();
  return {array.Data(), array.ElementLength()};
}

Napi::Float64Array fromReadings(Napi::Env env, std::span<const Reading> readings);

}  // namespace intonate
