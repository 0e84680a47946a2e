// The engine as a WebAssembly module. lib/engine/wasm/instance.ts declares these functions for TypeScript.
#include <cstdlib>

#include "engine.h"
#include "numbers.h"

#define EXPORT(name) extern "C" __attribute__((export_name(#name)))

namespace intonate {
namespace {

struct Handle {
  int channels;
  Settings settings;
  std::unique_ptr<Engine> engine;
};

std::string fault;

template <typename Given>
bool accepts(const Given& given) {
  fault = faultIn(given);
  return fault.empty();
}

}  // namespace

EXPORT(allocate) void* intonate_allocate(size_t bytes) { return std::malloc(bytes); }

EXPORT(release) void intonate_release(void* memory) { std::free(memory); }

/// Why the last call that gave 0 did so.
EXPORT(fault) const char* intonate_fault() { return fault.c_str(); }

/// It needs settings before it can process.
EXPORT(create) Handle* intonate_create(const double* numbers) {
  const Config config = Numbers(numbers).config();
  return accepts(config) ? new Handle{config.channels, {}, Engine::create(config)} : nullptr;
}

EXPORT(destroy) void intonate_destroy(Handle* handle) { delete handle; }

EXPORT(use) bool intonate_use(Handle* handle, const double* numbers) {
  Settings settings = Numbers(numbers).settings();
  if (!accepts(settings)) return false;
  handle->settings = std::move(settings);
  handle->engine->use(handle->settings);
  return true;
}

EXPORT(setTempo) void intonate_set_tempo(Handle* handle, double tempo) { handle->engine->setTempo(tempo); }

/// In the input and in the output, each channel starts `stride` samples after the last.
EXPORT(process) int intonate_process(Handle* handle, const float* input, int frames, float* output, int stride) {
  std::array<const float*, kMaxChannels> in{};
  std::array<float*, kMaxChannels> out{};
  for (int channel = 0; channel < handle->channels; ++channel) {
    in[channel] = input + channel * stride;
    out[channel] = output + channel * stride;
  }
  return handle->engine->process(in.data(), frames, out.data());
}

EXPORT(takeReadings) size_t intonate_take_readings(Handle* handle, Reading* readings, size_t most) {
  return handle->engine->takeReadings({readings, most});
}

}  // namespace intonate
