#pragma once

namespace intonate {

/// The widest vector, in floats. Kernels work on whole vectors, so every buffer has this much room past its end.
inline constexpr int kMaxLanes = 16;
inline constexpr int kSincTaps = 16;
inline constexpr int kSincPhases = 512;
inline constexpr int kNearbyLags = 5;

/// Complex numbers with their parts in separate arrays.
struct SplitComplex {
  float* re;
  float* im;
};

struct FftPlan {
  int size;
  const float* passTwiddles;
  SplitComplex packTwiddles;
  SplitComplex work[2];
};

/// Pieces of a spectrum and where they go, one array a field.
struct RegionList {
  int count;
  float edgeBins;  // Each edge fades over this width, centred on it. At least 1.
  float* low;  // Edges after the move, in bins.
  float* high;
  float* shift;  // In bins.
  float* gain;
  float* turns;  // Phase rotation.
};

/// The peaks of a spectrum, one array a field.
struct PeakList {
  int count;
  int* bins;
  int* highBins;  // Each region ends at the lowest bin before the next peak.
  float* places;  // In bins, refined.
  float* advanceTurns;  // Of its phase since the last frame, whole turns included.
  float* powers;
  float* carried;  // 1, or 0 for a new peak, which has no phase to carry on.
  float* valleys;  // The power at the higher end of its region, as a share of its own.
  float* smears;  // How much wider it is than a steady partial.
};

/// Which harmonics of a voice to make, and from what.
struct HarmonicPlan {
  int count;
  int sourceCount;
  float sourceSpacing;  // In bins.
  float ratio;
  float envelopeStep;  // Source harmonics per output harmonic.
  float rotationTurns;
  float fundamentalTurns;
};

/// The recent blocks of a signal, each already correlated at every lag.
struct BlockSums {
  int count;
  int size;
  int rowSize;
  int longestLag;
  int rowCount;
  int newestRow;
  const float* weights;  // A row for each block, newest first.
  const float* products;  // The same, as a ring of `rowCount`.
  const float* newestEnergy;  // Before it, for each sample, the energy of the block that ends there.
};

/// How a ceiling follows a power, as factors for each hop and as shares of that power.
struct Ceiling {
  float rise;
  float fall;
  float headroom;
  float deepest;
};

struct Mismatch {
  float difference;
  float energy;
};

/// One period of a periodic signal.
struct Cycle {
  float mean;
  float power;
  float pulse;  // Positive if the power peaks just after the period's start, negative if just before.
};

/// How two grains make one cycle of output. Positions are in frames from the cycle's start.
struct Crossfade {
  float cycleFrames;
  float fadeFrames;
  float firstPosition;
  float gain;
  float gainChange;  // Over the cycle.
  float offset;
  float offsetChange;
};

/// The inner loops, compiled once for each instruction set.
struct Kernels {
  const char* name;

  /// Copies samples. What is not finite or is too small to matter becomes 0, and what is absurdly large is limited.
  void (*sanitise)(const float* in, int count, float* out);
  /// out[i] = hann(first + i * step), where the window spans -1 to 1.
  void (*window)(int count, float first, float step, float* out);
  /// out[i] = a[i] * b[i].
  void (*multiply)(const float* a, const float* b, int count, float* out);
  /// Over whole vectors.
  bool (*isSilent)(const float* samples, int count);
  /// The sum of the squares, over whole vectors.
  float (*energy)(const float* samples, int count);
  /// out[i] = the sum over j of pattern[j] * signal[i + j].
  void (*correlate)(const float* pattern, int length, const float* signal, int count, float* out);
  /// The same at every `step`th place only. The pattern must be padded with zeros.
  void (*decimate)(const float* pattern, int length, const float* signal, int step, int count, float* out);
  /// The sum of the samples times a row of whole vectors that lies `share` of the way from one of two to the other.
  float (*dotBetween)(const float* rows, int width, float share, const float* samples);
  /// A one-pole filter, in place, over whole vectors. `state` is the part that it takes out.
  void (*highPass)(float pole, int count, float* state, float* samples);
  /// For each sample of a block of whole vectors, the energy of the `count` samples that end with it.
  void (*slidingEnergies)(const float* block, int count, float* energies);
  /// The three sums of a normalised correlation.
  void (*weighBlocks)(const BlockSums& blocks, int count, float* productSum, float* energySum, float* laggedSum);
  /// products[i] /= sqrt(energies[i] * lagged[i]). Lists the local maxima above `floor` and returns their number.
  int (*normalisePeaks)(float* products, const float* energies, const float* lagged, int count, float floor,
                        int* peaks);
  /// The weighted energies of a - b and of b. The weights are 0 from `count` to the end of the vector.
  Mismatch (*compare)(const float* weights, const float* a, const float* b, int count);
  /// The same for b and the few stretches that begin just before it, in one pass. Returns the weighted energy of a.
  float (*compareLags)(const float* weights, const float* a, const float* b, int count, Mismatch* results);
  /// A mean that favours values near `guess`, under a window that is flat at a `taper` of 0 and a bell at 1. Fed its
  /// own result, it closes in on the median.
  float (*meanNear)(const float* values, int count, float taper, float guess, float sharpness);
  /// Reads `signal` at i - delay for each i, adding `drift` to the delay each time. Returns the last delay.
  double (*readDelayed)(const float* sincTable, const float* signal, double delay, double drift, int count, float* out);
  /// Measures the two periods that end `phase` frames after `end`, under a Hann window. Reads nothing from `end` on.
  Cycle (*measureCycle)(const float* end, float phase, float periodFrames);
  /// Makes `count` frames of the cycle, from frame `first`, in `leaving`.
  void (*crossfade)(const Crossfade& fade, int first, int count, const float* arriving, float* leaving);

  void (*forwardFft)(const FftPlan& plan, const float* samples, SplitComplex spectrum);
  /// Makes `reach` samples at each end, a power of two from 32 to half the size. They are `plan.size` times too large.
  void (*inverseFft)(const FftPlan& plan, SplitComplex spectrum, int reach, float* samples);
  void (*addPower)(SplitComplex spectrum, int count, float* power);
  /// Replaces each power with the total from it to the top. A voice's spectrum falls, so in this order a faint band is
  /// not lost in the rounding of the strong ones.
  void (*totalFromTop)(float* power, int count);
  /// From those totals, the power within half a spacing of each harmonic, from the first. Returns the sum of them.
  float (*sumBands)(const float* totals, float spacing, int count, float* energies);
  /// Fills `regions` with output harmonics 1 to `plan.count`, scaled to the envelope. Returns their energy.
  float (*planHarmonics)(const HarmonicPlan& plan, const float* energies, const RegionList& regions);
  /// Moves the ceilings on, and replaces each power with the weighted share of its amplitude that is above its ceiling.
  /// Returns the sum of the shares.
  float (*sharesOverCeiling)(const Ceiling& rule, const float* weights, int count, float* ceilings, float* powers);
  /// Lists the bins that top their four nearest neighbours, and the lowest bin after each. Returns how many.
  int (*findPeaks)(const float* power, int last, int* peaks, int* valleys);
  /// Sets, or adds to, each bin's power and its product with the conjugate of the last frame's.
  void (*addPowerAndTurn)(SplitComplex now, SplitComplex last, int count, bool adds, float* power, SplitComplex turn);
  /// Fills in the rest of a list whose bins have been found. A hop of 0 means that there was no last frame.
  void (*measurePeaks)(const float* power, SplitComplex turn, int size, int hopFrames, const PeakList& peaks);
  /// Adds each region of `in`, moved, scaled and rotated, to `out`.
  void (*moveRegions)(const RegionList& regions, float gain, SplitComplex in, SplitComplex out);
  /// sum[i] += a[i] * b[i].
  void (*addProduct)(const float* a, const float* b, int count, float* sum);
  /// out[i] = fade[i] * (wet[i] / window[i] - dryGain * dry[i]).
  void (*fadeChange)(const float* fade, const float* wet, const float* window, const float* dry, float dryGain,
                     int count, float* out);

  /// One channel of interleaved little-endian integers, `width` bytes each, which is 2 or 3. These touch nothing past
  /// the end.
  void (*unpackPcm)(const unsigned char* bytes, int width, int channels, int frames, float* out);
  float (*peakOf)(const float* samples, int count);
  /// Returns false if a sample does not fit.
  bool (*packPcm)(const float* in, int frames, int width, int channels, unsigned char* bytes);
};

/// The widest kernels that this processor runs. The environment's INTONATE_SIMD can name a narrower set.
const Kernels& kernels() noexcept;

}  // namespace intonate
