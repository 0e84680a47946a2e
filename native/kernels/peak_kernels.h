#pragma once

#include "kernels/spectrum_kernels.h"

namespace intonate {
namespace {

/// atan2 in turns, to a millionth of one, at a fraction of the library's cost.
inline float turnsOfPoint(float x, float y) {
  const float across = fabsf(x), up = fabsf(y);
  const float t = (up - across) / (up + across + 1e-37f), s = t * t;
  const float turns =
      t *
      (0.15915132f + s * (-0.05293867f + s * (0.03080340f + s * (-0.01853087f + s * (0.00838004f - s * 0.00186549f)))));
  return copysignf(0.25f - copysignf(0.125f - turns, x), y);
}

void addPowerAndTurn(SplitComplex now, SplitComplex last, int count, bool adds, float* power, SplitComplex turn) {
  for (int i = 0; i < count; i += kLanes) {
    const Complex bin = load(now, i), before = load(last, i), product = bin * Complex{before.re, -before.im};
    const Lanes own = bin.re * bin.re + bin.im * bin.im;
    store(power + i, adds ? load(power + i) + own : own);
    store(turn, i, adds ? load(turn, i) + product : product);
  }
}

int findPeaks(const float* power, int last, int* peaks, int* valleys) {
  // A peak 90 dB below the strongest is rounding or dither, and joins its neighbour's region.
  constexpr float kFaintestShare = 1e-9f;
  Lanes strongest{};
  for (int bin = 0; bin <= last; bin += kLanes) {
    strongest = most(strongest, laneNumbers() <= static_cast<float>(last - bin) ? load(power + bin) : splat(0));
  }
  const Lanes floor = -kFaintestShare * leastOfAll(-strongest);
  int count = 0;
  for (int bin = 0; bin <= last; bin += kLanes) {
    const float* at = power + bin;
    const Lanes others = most(most(most(load(at - 2), load(at - 1)), most(load(at + 1), load(at + 2))), floor);
    const auto isPeak = (load(at) > others) & (laneNumbers() <= static_cast<float>(last - bin));
    // Peaks stand three bins apart. A loop that ended with the last of them would be mispredicted most times.
    for (int turn = 0, bits = bitsOf(isPeak); turn < (kLanes + 2) / 3; ++turn, bits &= bits - 1) {
      peaks[count] = bin + lowestBit(bits | 1 << kLanes);
      count += bits != 0;
    }
  }
  for (int index = 0; index + 1 < count; ++index) {
    Lanes lowest = splat(INFINITY), places{};
    for (int bin = peaks[index] + 1; bin < peaks[index + 1]; bin += kLanes) {
      const Lanes bins = static_cast<float>(bin) + laneNumbers(), value = load(power + bin);
      const auto isLower = (value < lowest) & (bins < static_cast<float>(peaks[index + 1]));
      lowest = isLower ? value : lowest;
      places = isLower ? bins : places;
    }
    valleys[index] = static_cast<int>(firstLane(leastOfAll(lowest == leastOfAll(lowest) ? places : splat(INFINITY))));
  }
  if (count > 0) valleys[count - 1] = last;
  return count;
}

void measurePeaks(const float* power, SplitComplex turn, int size, int hopFrames, const PeakList& peaks) {
  // A peak that the last frame held less of than this is new.
  constexpr float kNewShare = 0.3f;
  const PeakList p = peaks;
  const float turnsPerBin = static_cast<float>(hopFrames) / static_cast<float>(size);
  constexpr int kBatch = 64;
  for (int done = 0; done < p.count; done += kBatch) {
    const int count = p.count - done < kBatch ? p.count - done : kBatch;
    float lower[kBatch], upper[kBatch], re[kBatch], im[kBatch], ends[kBatch + 1];
    ends[0] = done > 0 ? power[p.highBins[done - 1]] : 0;
    for (int i = 0; i < count; ++i) {
      const int bin = p.bins[done + i];
      lower[i] = power[bin - 1];
      p.powers[done + i] = power[bin];
      upper[i] = power[bin + 1];
      re[i] = turn.re[bin];
      im[i] = turn.im[bin];
      ends[i + 1] = power[p.highBins[done + i]];
    }
#pragma omp simd
    for (int i = 0; i < count; ++i) {
      const int index = done + i, bin = p.bins[index];
      const float below = sqrtf(lower[i]), top = sqrtf(p.powers[index]), above = sqrtf(upper[i]);
      // Both of these are exact for a steady partial under a Hann window, where a parabola is only close.
      const float offset = 2 * (above - below) / (below + 2 * top + above);
      const float steadySides = (4 + 2 * offset * offset) / (4 - offset * offset);
      const float place = static_cast<float>(bin) + offset, expected = place * turnsPerBin;
      // The two end bins are real, so they have no phase either.
      const bool carries =
          (hopFrames > 0) & (bin > 0) & (bin < size / 2) & (fabsf(re[i]) + fabsf(im[i]) >= kNewShare * p.powers[index]);
      const float surprise = turnsOfPoint(re[i], im[i]) - expected;
      p.places[index] = place;
      p.advanceTurns[index] = expected + (carries ? surprise - static_cast<float>(roundDown(surprise + 0.5f)) : 0);
      p.carried[index] = carries ? 1 : 0;
      p.valleys[index] = (ends[i] > ends[i + 1] ? ends[i] : ends[i + 1]) / p.powers[index];
      p.smears[index] = fabsf((below + above) / top - steadySides);
    }
  }
}

}  // namespace
}  // namespace intonate
