#include "retuner/note_path.h"

#include "dsp/math.h"

namespace intonate {
namespace {

// Wobbles smaller than this are smoothed before they count as evidence; larger moves pass at once.
constexpr double kWobbleSemitones = 0.2, kWobbleMs = 40;
// A pitch that keeps returning to within this of the border between two notes is hovering, not crossing.
constexpr double kBorderSemitones = 0.05, kHoveringAfterMs = 35, kHoverMemoryMs = 600;
// How much nearer a neighbour must be to gain on the present note, as a rule and while hovering.
constexpr double kLoyaltySemitones = 0.04, kHoveringLoyaltySemitones = 0.35;
// A neighbour that is nearer by more than this gains at the settings' `urgency` as well. Sooner would cut a
// quick slide into more steps than can be heard as notes.
constexpr double kPlainlyNearerSemitones = 0.85;
// The first readings of a phrase see only part of a period, so they leave no evidence behind.
constexpr double kOnsetMs = 25;
// Long enough to outlast every window that looks back over a note.
constexpr int kOldestHops = 1 << 20;

}  // namespace

NotePath::Choice NotePath::follow(double pitch, const Settings& settings) noexcept {
  const auto& notes = settings.notes;
  const int count = static_cast<int>(notes.size());
  const int above = static_cast<int>(std::ranges::lower_bound(notes, pitch, {}, &Note::pitch) - notes.begin());
  const double lowerPitch = notes[std::max(above - 1, 0)].pitch, upperPitch = notes[std::min(above, count - 1)].pitch;
  const double nearest = std::min(std::abs(pitch - lowerPitch), std::abs(pitch - upperPitch));
  const int first = std::max(0, std::min(above - kWidth / 2, count - kWidth)), width = std::min(kWidth, count);
  phraseMs_ = first_ == kNowhere ? 0 : phraseMs_ + hopMs_;
  const bool onset = phraseMs_ < kOnsetMs;
  steady(pitch, onset);
  const double favour = onset ? 0 : loyalty(pitch, lowerPitch, upperPitch);

  std::array<State, kWidth> next{};
  int best = 0;
  for (int i = 0; i < width; ++i) {
    const int before = first + i - first_;
    const double note = notes[first + i].pitch;
    const double plainlyFar = std::max(0.0, std::abs(pitch - note) - nearest - kPlainlyNearerSemitones);
    const bool stays = before >= 0 && before < width && states_[before].cost <= settings.noteChangeCost;
    next[i] = stays ? states_[before] : State{settings.noteChangeCost, 0};
    if (onset) next[i].cost = 0;
    next[i].cost +=
        hopMs_ * (std::abs(steadyPitch_ - note) + settings.urgency * plainlyFar - (before == best_ ? favour : 0));
    next[i].hops = std::min(next[i].hops + 1, kOldestHops);
    if (next[i].cost < next[best].cost) best = i;
  }
  for (int i = 0; i < width; ++i) states_[i] = {next[i].cost - next[best].cost, next[i].hops};
  first_ = first;
  best_ = best;
  notePitch_ = notes[first + best].pitch;
  return {first + best, next[best].hops};
}

void NotePath::steady(double pitch, bool onset) noexcept {
  if (onset) {
    steadyPitch_ = pitch;
    borderMs_ = 0;
  }
  steadyPitch_ += (pitch - steadyPitch_) * hopMs_ / kWobbleMs;
  steadyPitch_ = std::clamp(steadyPitch_, pitch - kWobbleSemitones, pitch + kWobbleSemitones);
}

double NotePath::loyalty(double pitch, double lowerPitch, double upperPitch) noexcept {
  // The margins are those of a chromatic scale, and shrink with a finer one.
  const double gap = std::min(upperPitch - lowerPitch, 1.0);
  const double border = (lowerPitch + upperPitch) / 2, fromBorder = std::abs(steadyPitch_ - border);
  borderMs_ *= fromBorder > gap / 4 ? 0 : 1 - hopMs_ / kHoverMemoryMs;
  // After a slide the steadied pitch creeps over the border, when the voice itself has already left it.
  const bool left = (notePitch_ > border ? border - pitch : pitch - border) > gap * kBorderSemitones;
  if (fromBorder < gap * kBorderSemitones && !left) borderMs_ = std::min(borderMs_ + hopMs_, 4 * kHoveringAfterMs);
  return gap *
         (kLoyaltySemitones + kHoveringLoyaltySemitones * ramp(borderMs_, kHoveringAfterMs, 2 * kHoveringAfterMs));
}

}  // namespace intonate
