#pragma once

#include "kernels/fft_kernels.h"

namespace intonate {
namespace {

/// How much of each bin lies between the sloping edges. Whole-bin edges would jump from frame to frame, which makes
/// noise.
inline Lanes coverage(Lanes bins, float low, float high, float steepness = 1) {
  return most(least(least(bins - low, high - bins) * steepness + 0.5f, splat(1)), splat(0));
}

/// Rounds down in a way that vectorises with every instruction set.
inline int roundDown(float value) {
  const int truncated = static_cast<int>(value);
  return truncated - (value < static_cast<float>(truncated));
}

inline float sineOfTurns(float turns) {
  const float centred = turns - static_cast<float>(roundDown(turns + 0.5f));
  const float x = copysignf(0.25f - fabsf(fabsf(centred) - 0.25f), centred), square = x * x;
  return x *
         (6.2831852f + square * (-41.341655f + square * (81.601004f + square * (-76.549782f + square * 39.536706f))));
}

void addPower(SplitComplex spectrum, int count, float* power) {
  for (int i = 0; i < count; i += kLanes) {
    const Complex bin = load(spectrum, i);
    store(power + i, load(power + i) + bin.re * bin.re + bin.im * bin.im);
  }
}

void totalFromTop(float* power, int count) {
  Lanes above{};
  for (int bin = count - kLanes; bin >= 0; bin -= kLanes) {
    const Lanes totals = totalsFromTop(load(power + bin));
    store(power + bin, totals + above);
    above += splat(firstLane(totals));
  }
}

float sumBands(const float* __restrict totals, float spacing, int count, float* __restrict energies) {
#pragma omp simd
  for (int k = 0; k <= count; ++k) {
    const float edge = (static_cast<float>(k) + 0.5f) * spacing + 0.5f;
    const int bin = static_cast<int>(edge);
    energies[k] = totals[bin] + (edge - static_cast<float>(bin)) * (totals[bin + 1] - totals[bin]);
  }
  const float whole = energies[0] - energies[count];
  for (int k = 0; k < count; k += kLanes) {
    store(energies + k, most(load(energies + k) - load(energies + k + 1), splat(0)));
  }
  return whole > 0 ? whole : 0;
}

float planHarmonics(const HarmonicPlan& plan, const float* energies, const RegionList& regions) {
  const HarmonicPlan p = plan;
  float* __restrict low = regions.low;
  float* __restrict high = regions.high;
  float* __restrict shift = regions.shift;
  float* __restrict gain = regions.gain;
  float* __restrict turns = regions.turns;
  float energy = 0;
#pragma omp simd reduction(+ : energy)
  for (int i = 0; i < p.count; ++i) {
    const float harmonic = static_cast<float>(i + 1), last = static_cast<float>(p.sourceCount);
    float position = harmonic * p.envelopeStep;
    position = position > 1 ? position : 1;
    position = position < last ? position : last;
    const int source = static_cast<int>(position + 0.5f);
    const float offset = position - static_cast<float>(source), distance = fabsf(offset);
    const float own = energies[source - 1] + 1e-20f,
                neighbour = energies[source - 1 + (offset > 0) - (offset < 0)] + 1e-20f;
    // The envelope is a straight line in decibels. This is Pade's form of that power, which also bounds the gain.
    const float step = sqrtf(sqrtf(neighbour)) / sqrtf(sqrtf(own)) - 1;
    const float root = (2 + (1 + distance) * step) / (2 + (1 - distance) * step);
    const float centre = harmonic * p.ratio * p.sourceSpacing;
    low[i] = centre - p.sourceSpacing / 2;
    high[i] = centre + p.sourceSpacing / 2;
    shift[i] = centre - static_cast<float>(source) * p.sourceSpacing;
    gain[i] = root * root;
    turns[i] = harmonic * p.rotationTurns + (harmonic - static_cast<float>(source)) * p.fundamentalTurns;
    energy += gain[i] * gain[i] * own;
  }
  return energy;
}

float sharesOverCeiling(const Ceiling& rule, const float* __restrict weights, int count, float* __restrict ceilings,
                        float* __restrict powers) {
  const Ceiling r = rule;
  for (int i = 0; i < count; i += kLanes) {
    const Lanes power = load(powers + i) + 1e-20f, last = load(ceilings + i);
    const Lanes ceiling = most(most(last * r.fall, r.deepest * power), least(last * r.rise, r.headroom * power));
    store(ceilings + i, ceiling);
    store(powers + i, least(ceiling / power, splat(1)));
  }
  float total = 0;
#pragma omp simd reduction(+ : total)
  for (int i = 0; i < count; ++i) {
    powers[i] = weights[i] * (1 - sqrtf(powers[i]));
    total += powers[i];
  }
  return total;
}

void moveRegions(const RegionList& regions, float gain, SplitComplex in, SplitComplex out) {
  constexpr int kBatch = 128, kApart = 4;
  // Lagrange interpolation droops away from the frame's centre. This lifts it back over the part that is heard.
  constexpr float kLift = 0.15f / 48;
  const float halfEdge = regions.edgeBins / 2, steepness = 1 / regions.edgeBins;
  for (int done = 0; done < regions.count; done += kBatch) {
    const int count = regions.count - done < kBatch ? regions.count - done : kBatch;
    const float *low = regions.low + done, *high = regions.high + done;
    float taps[4][kBatch], cosine[kBatch], sine[kBatch];
    int offset[kBatch], first[kBatch], last[kBatch];
#pragma omp simd
    for (int i = 0; i < count; ++i) {
      // Four-point Lagrange interpolation, between the middle two bins.
      const float back = -regions.shift[done + i], f = back - static_cast<float>(roundDown(back));
      offset[i] = roundDown(back) - 1;
      const float lift = kLift * (f + 1) * f * (f - 1) * (f - 2);
      taps[0][i] = f * (f - 1) * (f - 2) * (-1.0f / 6) - lift;
      taps[1][i] = (f + 1) * (f - 1) * (f - 2) * 0.5f + lift;
      taps[2][i] = (f + 1) * f * (f - 2) * -0.5f + lift;
      taps[3][i] = (f + 1) * f * (f - 1) * (1.0f / 6) - lift;
      cosine[i] = gain * regions.gain[done + i] * sineOfTurns(regions.turns[done + i] + 0.25f);
      sine[i] = gain * regions.gain[done + i] * sineOfTurns(regions.turns[done + i]);
      first[i] = roundDown(low[i] - halfEdge + 1);
      last[i] = roundDown(high[i] + halfEdge);
    }
    // Neighbours overlap, and a load that straddles a recent store has to wait for it. So they are taken far apart.
    for (int start = 0; start < kApart; ++start)
      for (int i = start; i < count; i += kApart) {
        for (int bin = first[i]; bin <= last[i]; bin += kLanes) {
          const Lanes share = coverage(static_cast<float>(bin) + laneNumbers(), low[i], high[i], steepness);
          const auto read = [&](const float* part) {
            part += bin + offset[i];
            return share * ((taps[0][i] * load(part) + taps[1][i] * load(part + 1)) +
                            (taps[2][i] * load(part + 2) + taps[3][i] * load(part + 3)));
          };
          store(out, bin,
                load(out, bin) + Complex{read(in.re), read(in.im)} * Complex{splat(cosine[i]), splat(sine[i])});
        }
      }
  }
}

}  // namespace
}  // namespace intonate
