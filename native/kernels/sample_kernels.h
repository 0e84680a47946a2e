#pragma once

#include "kernels/kernels.h"
#include "kernels/lanes.h"

namespace intonate {
namespace {

void sanitise(const float* __restrict in, int count, float* __restrict out) {
  // -200 dB: squares of anything quieter would come near the subnormal floats, which are slow.
  constexpr float kQuietest = 1e-10f;
  // Room for float files that are scaled like 16-bit integers.
  constexpr float kLoudest = 65536;
  for (int i = 0; i < count; ++i) {
    const float size = fabsf(in[i]);
    const float limited = copysignf(size < kLoudest ? size : kLoudest, in[i]);
    out[i] = ((size >= kQuietest) & (size < INFINITY)) ? limited : 0;
  }
}

/// cos(pi/2 * x) to five places, from the square of an x between -1 and 1.
inline Lanes quarterCosine(Lanes square) {
  return (1.0f - square) * (1.0f + square * (-0.233536f + square * 0.019016f));
}

void window(int count, float first, float step, float* out) {
  Lanes index = laneNumbers();
  for (int i = 0; i < count; i += kLanes, index += static_cast<float>(kLanes)) {
    const Lanes position = first + index * step;
    const Lanes cosine = quarterCosine(least(position * position, splat(1)));
    store(out + i, cosine * cosine);
  }
}

float peakOf(const float* samples, int count) {
  Lanes peaks{};
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) peaks = most(most(load(samples + i), -load(samples + i)), peaks);
  for (; i < count; ++i) peaks = most(splat(fabsf(samples[i])), peaks);
  return -firstLane(leastOfAll(-peaks));
}

void multiply(const float* a, const float* b, int count, float* out) {
  for (int i = 0; i < count; i += kLanes) store(out + i, load(a + i) * load(b + i));
}

bool isSilent(const float* samples, int count) {
  for (int i = 0; i < count; i += kLanes) {
    if (bitsOf(load(samples + i) != 0.0f) != 0) return false;
  }
  return true;
}

void addProduct(const float* a, const float* b, int count, float* sum) {
  for (int i = 0; i < count; i += kLanes) store(sum + i, load(sum + i) + load(a + i) * load(b + i));
}

void fadeChange(const float* fade, const float* wet, const float* window, const float* dry, float dryGain, int count,
                float* out) {
  for (int i = 0; i < count; i += kLanes) {
    store(out + i, load(fade + i) * (load(wet + i) / load(window + i) - dryGain * load(dry + i)));
  }
}

float dotBetween(const float* rows, int width, float share, const float* samples) {
  Lanes sum{};
  for (int i = 0; i < width; i += kLanes) {
    const Lanes lower = load(rows + i);
    sum += (lower + share * (load(rows + width + i) - lower)) * load(samples + i);
  }
  return total(sum);
}

}  // namespace
}  // namespace intonate
