#pragma once

// A real FFT as a half-size complex one, in Stockham's self-sorting form: no bit reversal, and every load is a whole
// vector. dsp/fft.cpp lays out the twiddles.

#include "kernels/kernels.h"
#include "kernels/lanes.h"

namespace intonate {
namespace {

struct Complex {
  Lanes re;
  Lanes im;
};

inline Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
inline Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
inline Complex operator*(Complex a, Complex b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
inline Complex operator*(Complex a, float factor) { return {a.re * factor, a.im * factor}; }
inline Complex load(SplitComplex from, int i) { return {load(from.re + i), load(from.im + i)}; }

inline void store(SplitComplex to, int i, Complex value) {
  store(to.re + i, value.re);
  store(to.im + i, value.im);
}

/// Real samples, taken in pairs as complex numbers.
inline Complex load(const float* samples, int i) {
  const Lanes a = load(samples + 2 * i), b = load(samples + 2 * i + kLanes);
  return {shuffle(a, b, [](int lane) { return 2 * lane; }), shuffle(a, b, [](int lane) { return 2 * lane + 1; })};
}

struct Butterfly {
  Complex a, b, c, d;
};

template <typename Source>
inline Butterfly butterfly(Source in, int i, int quarter) {
  const Complex a = load(in, i), b = load(in, i + quarter), c = load(in, i + 2 * quarter),
                d = load(in, i + 3 * quarter);
  const Complex turned = {b.im - d.im, d.re - b.re};
  return {(a + c) + (b + d), (a - c) + turned, (a + c) - (b + d), (a - c) - turned};
}

/// Stores the four outputs of the butterflies at i, each `Stride` apart.
template <int Stride>
inline void scatter(float* out, int i, Lanes a, Lanes b, Lanes c, Lanes d) {
  if constexpr (Stride < kLanes) {
    Lanes ac0, ac1, bd0, bd1;
    zip<Stride>(a, c, ac0, ac1);
    zip<Stride>(b, d, bd0, bd1);
    zip<Stride>(ac0, bd0, a, b);
    zip<Stride>(ac1, bd1, c, d);
  }
  constexpr int kStep = Stride < kLanes ? kLanes : Stride;
  out += 4 * i - 3 * (i % kStep);
  store(out, a);
  store(out + kStep, b);
  store(out + 2 * kStep, c);
  store(out + 3 * kStep, d);
}

/// A pass whose stride may be narrower than a vector, so that each lane has its own twiddles.
template <int Stride, typename Source>
void narrowPass(Source in, SplitComplex out, int quarter, const float* twiddles) {
  for (int i = 0; i < quarter; i += kLanes) {
    const auto twiddle = [&](int n) {
      return Complex{load(twiddles + 2 * n * quarter + i), load(twiddles + (2 * n + 1) * quarter + i)};
    };
    const Butterfly y = butterfly(in, i, quarter);
    const Complex b = y.b * twiddle(0), c = y.c * twiddle(1), d = y.d * twiddle(2);
    scatter<Stride>(out.re, i, y.a.re, b.re, c.re, d.re);
    scatter<Stride>(out.im, i, y.a.im, b.im, c.im, d.im);
  }
}

void widePass(SplitComplex in, SplitComplex out, int quarter, int stride, const float* twiddles) {
  for (int group = 0; group < quarter; group += stride, twiddles += 6) {
    const Complex w1 = {splat(twiddles[0]), splat(twiddles[1])}, w2 = {splat(twiddles[2]), splat(twiddles[3])},
                  w3 = {splat(twiddles[4]), splat(twiddles[5])};
    for (int i = 0; i < stride; i += kLanes) {
      const Butterfly y = butterfly(in, group + i, quarter);
      store(out, 4 * group + i, y.a);
      store(out, 4 * group + i + stride, y.b * w1);
      store(out, 4 * group + i + 2 * stride, y.c * w2);
      store(out, 4 * group + i + 3 * stride, y.d * w3);
    }
  }
}

/// A last radix-4 pass needs no twiddles, and can work in place.
void lastPass(SplitComplex data, int quarter) {
  for (int i = 0; i < quarter; i += kLanes) {
    const Butterfly y = butterfly(data, i, quarter);
    store(data, i, y.a);
    store(data, i + quarter, y.b);
    store(data, i + 2 * quarter, y.c);
    store(data, i + 3 * quarter, y.d);
  }
}

/// Takes what the first pass left in `spare`. Overwrites that and `data`, and returns the one that holds the result.
SplitComplex laterPasses(SplitComplex data, SplitComplex spare, int size, const float* twiddles) {
  const int quarter = size / 4;
  narrowPass<4>(spare, data, quarter, twiddles + 6 * quarter);
  twiddles += 12 * quarter;
  int stride = 16;
  for (; stride < quarter; stride *= 4) {
    widePass(data, spare, quarter, stride, twiddles);
    twiddles += 6 * (quarter / stride);
    const SplitComplex done = spare;
    spare = data;
    data = done;
  }
  if (stride == quarter) lastPass(data, quarter);
  for (int i = 0; stride > quarter && i < stride; i += kLanes) {
    const Complex a = load(data, i), b = load(data, i + stride);
    store(data, i, a + b);
    store(data, i + stride, a - b);
  }
  return data;
}

/// The conjugates of the bins that mirror those at i.
inline Complex mirrored(SplitComplex from, int i, int half) {
  const Complex value = load(from, half - i - (kLanes - 1));
  return {reversed(value.re), -reversed(value.im)};
}

/// The other way round.
inline void storeMirrored(SplitComplex to, int i, int half, Complex value) {
  store(to, half - i - (kLanes - 1), {reversed(value.re), -reversed(value.im)});
}

void forwardFft(const FftPlan& plan, const float* samples, SplitComplex spectrum) {
  const int half = plan.size / 2;
  const SplitComplex twiddles = plan.packTwiddles;
  narrowPass<1>(samples, plan.work[1], half / 4, plan.passTwiddles);
  const SplitComplex z = laterPasses(plan.work[0], plan.work[1], half, plan.passTwiddles);
  z.re[half] = z.re[0];
  z.im[half] = z.im[0];
  // A bin and its mirror are made from the same sum and difference.
  for (int i = half / 2 - kLanes; i >= 0; i -= kLanes) {
    const Complex a = load(z, i), b = mirrored(z, i, half);
    const Complex even = (a + b) * 0.5f, odd = (a - b) * load(twiddles, i) * 0.5f;
    store(spectrum, i, even + odd);
    storeMirrored(spectrum, i, half, even - odd);
  }
  spectrum.re[half / 2] = z.re[half / 2];
  spectrum.im[half / 2] = -z.im[half / 2];
}

void inverseFft(const FftPlan& plan, SplitComplex spectrum, int reach, float* samples) {
  const int half = plan.size / 2;
  // Swapping the real and imaginary parts, before and after, makes the forward transform an inverse one.
  const SplitComplex packed = plan.work[0], swapped = {packed.im, packed.re}, twiddles = plan.packTwiddles;
  for (int i = 0; i < half / 2; i += kLanes) {
    const Complex a = load(spectrum, i), b = mirrored(spectrum, i, half), twiddle = load(twiddles, i);
    const Complex even = a + b, odd = (a - b) * Complex{twiddle.re, -twiddle.im};
    store(swapped, i, even + odd);
    storeMirrored(swapped, i, half, even - odd);
  }
  swapped.re[half / 2] = 2 * spectrum.re[half / 2];
  swapped.im[half / 2] = -2 * spectrum.im[half / 2];
  narrowPass<1>(packed, plan.work[1], half / 4, plan.passTwiddles);
  const SplitComplex z = laterPasses(packed, plan.work[1], half, plan.passTwiddles);
  for (int i = 0; i < half; i += kLanes) {
    if (2 * i == reach) i = half - i;
    Lanes first, second;
    zip<1>(load(z.im + i), load(z.re + i), first, second);
    store(samples + 2 * i, first);
    store(samples + 2 * i + kLanes, second);
  }
}

}  // namespace
}  // namespace intonate
