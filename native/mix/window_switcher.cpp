#include "mix/window_switcher.h"

#include "dsp/math.h"

namespace intonate {
namespace {

// A frequency is trusted to have moved only while the power holds this well, which rules out beats and onsets.
constexpr float kHeldPower = 0.8f, kMostGlideBins = 8;
constexpr float kGlideFollow = 0.3f, kCrowdingFollow = 0.1f;
// The scene is remembered for most of a second, and no one peak counts for more than this in it.
constexpr float kSceneMemory = 0.97f, kMostCounted = 0.3f;
// A voice or a violin on its own has deep valleys and a pitch that never rests. A piano has only the first, and a band
// only the second.
constexpr float kSoloCrowding = 0.08f, kSoloGlide = 0.02f;
// In fast speech a whole syllable is no longer than the long window, and is better off under the short one.
constexpr float kHurriedCrowding = 0.2f, kHurriedValley = 0.1f;
// In company, a partial must be plainly alone and plainly moving.
constexpr float kLoneValley = 0.02f, kLoneCrowding = 0.02f;
constexpr float kLeastGlideAlone = 0.03f, kLeastGlideInCompany = 0.25f;
constexpr float kLeastSmear = 0.05f;
// Lower than this, the short window cannot tell a partial from its own mirror image.
constexpr float kLowestBin = 4.5f;
// The long window sees further ahead, so where it finds this much more, a note is about to begin.
constexpr float kOnsetRise = 1.3f;
// Longer than a cycle of vibrato, which rests at its ends.
constexpr float kHeldFrames = 8;

/// Which of the short window's peaks is the same sound as a peak of the long one.
int ownerOf(const Peaks& longer, int index, const Peaks& shorter, float ratio) {
  const int holder = shorter.at(longer.places[index] / ratio);
  // Far stronger than what the short window had there, it has just moved in from next door.
  const float power = longer.powers[index];
  if (shorter.powers[holder] > 0.1f * power) return holder;
  const int below = std::max(holder - 1, 0), above = std::min(holder + 1, shorter.count - 1);
  const int stronger = shorter.powers[below] > shorter.powers[above] ? below : above;
  return shorter.powers[stronger] > power && shorter.holds[stronger] > 0 ? stronger : holder;
}

}  // namespace

void WindowSwitcher::follow(Peaks& peaks, const Peaks& last, int count, float binsPerTurn, float step) noexcept {
  for (float* field : {peaks.shares, peaks.holds, peaks.glides, peaks.crowding}) std::fill_n(field, peaks.count, 0.0f);
  for (int i = 0; i < count && last.count > 0; ++i) {
    const int parent = peaks.parents[i];
    const float glide = (peaks.advanceTurns[i] - last.advanceTurns[parent]) * binsPerTurn;
    const auto [less, more] = std::minmax(peaks.powers[i], last.powers[parent]);
    if (less > kHeldPower * more && std::abs(glide) < kMostGlideBins) {
      peaks.glides[i] = last.glides[parent] + kGlideFollow * (glide - last.glides[parent]);
    }
    const float crowding = std::min(1.0f, std::sqrt(peaks.valleys[i]));
    peaks.crowding[i] = last.crowding[parent] + kCrowdingFollow * (crowding - last.crowding[parent]);
    peaks.holds[i] = last.holds[parent];
    peaks.shares[i] = std::clamp(last.shares[parent] + (peaks.holds[i] > 0 ? step : -step), 0.0f, 1.0f);
  }
}

void WindowSwitcher::assign(Peaks& longer, Peaks& shorter, int sizeRatio, bool hurried) noexcept {
  std::fill_n(longer.shares, longer.count, 1.0f);
  if (shorter.count == 0 || longer.count == 0) return;
  const float ratio = static_cast<float>(sizeRatio);
  const int count = shorter.at(static_cast<float>(longer.highBins[longer.count - 1]) / ratio) + 1;
  for (float* sum : {&weight_, &crowding_, &gliding_}) *sum *= kSceneMemory;
  for (int i = 0; i < count; ++i) {
    const float weight = std::sqrt(shorter.powers[i]);
    weight_ += weight;
    crowding_ += weight * std::min(kMostCounted, std::sqrt(shorter.valleys[i]));
    gliding_ += weight * std::min(kMostCounted, std::abs(shorter.glides[i]));
  }
  const bool solo = crowding_<kSoloCrowding * weight_, lively = gliding_> kSoloGlide * weight_;
  const bool speech = hurried && crowding_ < kHurriedCrowding * weight_;

  for (int i = 0, piece = 0; i < count; ++i) {
    float power = 0, smear = 0;
    for (; piece < longer.count && longer.places[piece] < (static_cast<float>(shorter.highBins[i]) + 0.5f) * ratio;
         ++piece) {
      power += longer.powers[piece];
      smear += longer.powers[piece] * longer.smears[piece];
    }
    const bool alone = speech ? shorter.valleys[i] < kHurriedValley
                              : shorter.valleys[i] < kLoneValley && shorter.places[i] > kLowestBin &&
                                    (solo || shorter.crowding[i] < kLoneCrowding);
    const bool setsOff = std::abs(shorter.glides[i]) > (solo && lively ? kLeastGlideAlone : kLeastGlideInCompany) &&
                         power < kOnsetRise * shorter.powers[i];
    const bool moves = smear >= kLeastSmear * power && (speech || setsOff || shorter.holds[i] > 0);
    shorter.holds[i] = alone && moves ? kHeldFrames : std::max(0.0f, shorter.holds[i] - 1);
  }
  for (int i = 0; i < longer.count; ++i) {
    if (shorter.holds[ownerOf(longer, i, shorter, ratio)] > 0) longer.shares[i] = 0;
  }
}

}  // namespace intonate
