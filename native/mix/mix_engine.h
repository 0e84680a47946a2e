#pragma once

#include <cstdint>
#include <optional>

#include "dsp/fader.h"
#include "engine.h"
#include "mix/attack_splitter.h"
#include "mix/low_band.h"
#include "mix/peak_vocoder.h"
#include "mix/tempo_map.h"

namespace intonate {

/// Shifts and stretches any sound, in three layers: steady low partials under a long window, the others under a shorter
/// one, and attacks under a very short one.
class MixEngine final : public Engine {
 public:
  explicit MixEngine(const Config& config);

  /// The latency that the shortest windows need.
  static int leastLatencyFrames(const Config& config) noexcept;

  void use(const Settings& settings) noexcept override;
  void setTempo(double tempo) noexcept override;
  int process(const float* const* input, int frames, float* const* output) noexcept override;

 private:
  int shareBatch(const float* const* input, int offset, int frames, float* const* output, int written) noexcept;
  /// It divides the hop of every layer.
  int stepFrames() const noexcept { return splitter_.hopFrames(); }
  int64_t dueAfter(int64_t takenFrames) const noexcept;
  bool isHoming(int64_t givenFrame) const noexcept;
  void take(const float* const* input, int offset, int frames) noexcept;
  void analyseBass(int64_t centre) noexcept;
  void analyseFrames() noexcept;
  int giveAttacks(float* const* output, int written) noexcept;
  int giveDue(int frames, float* const* output, int written) noexcept;
  void addFrames() noexcept;
  PeakVocoder::Place placeOf(int64_t givenFrame) const noexcept;
  PeakVocoder::Place placeOfFrame(size_t layer, int64_t givenFrame) const noexcept;
  void judgeChannels(PeakVocoder& longest) noexcept;
  void give(float* const* output, int offset, int frames) noexcept;

  const Kernels& kernels_ = kernels();
  Config config_;
  int shortestSize_;
  int longestSize_;
  double aheadFrames_;  // The input that has come beyond the centre of the longest window.
  const Settings* settings_ = nullptr;
  std::vector<DelayLine> input_;
  TempoMap tempoMap_;
  AttackSplitter splitter_;
  std::vector<PeakVocoder> layers_;  // For what is steady, from the longest.
  std::optional<LowBand> lowBand_;  // Where the latency allows a layer for the bass.
  double slowestTempo_;
  Fader fader_;
  int64_t taken_ = 0;  // What `giveDue` has been told of. The splitter may be further on.
  int64_t given_ = 0;
  bool moves_ = false;
  int64_t plainFrames_;  // For how long the phases have been on their way back to the input's.
  double wetShare_ = 0;
  PeakVocoder::Coherence coherence_;
  bool apart_ = false;
  alignas(kCacheLineBytes) PeakVocoder attackLayer_;
  int64_t attacksGiven_ = 0;
  int64_t lowEnd_ = INT64_MIN;  // The frame that the low band's newest sample stands for.
};

}  // namespace intonate
