#pragma once

#include <napi.h>

#include <cstring>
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
MelodyPrior toPrior(Napi::Value value);
Settings toSettings(Napi::Value value);

/// The contents of a Uint8Array, a Float32Array or a Float64Array, until JavaScript next runs.
template <typename Number>
std::span<Number> toSpan(Napi::Value value, const char* name) {
  constexpr bool kBytes = sizeof(Number) == 1;
  constexpr auto kWanted = kBytes ? napi_uint8_array : sizeof(Number) == 4 ? napi_float32_array : napi_float64_array;
  napi_typedarray_type type{};
  size_t length = 0;
  void* data = nullptr;
  if (napi_get_typedarray_info(value.Env(), value, &type, &length, &data, nullptr, nullptr) != napi_ok ||
      type != kWanted) {
    throw Napi::TypeError::New(value.Env(),
                               std::string(name) + " must be a " + (kBytes ? "Uint8Array" : "typed array of floats"));
  }
  return {static_cast<Number*>(data), length};
}

/// Each of the structs, which hold only doubles, as its fields in a row.
template <typename Row>
Napi::Float64Array toRows(Napi::Env env, std::span<const Row> structs) {
  Napi::Float64Array rows = Napi::Float64Array::New(env, structs.size_bytes() / sizeof(double));
  if (!structs.empty()) std::memcpy(rows.Data(), structs.data(), structs.size_bytes());
  return rows;
}

}  // namespace intonate
