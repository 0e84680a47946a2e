#include "retuner/retuner.h"

namespace intonate {
namespace {

// A note counts as held between these ages, and full humanizing then lags the correction by this much.
constexpr double kHeldFromMs = 120, kHeldByMs = 300, kHumanizeMs = 500;
// Vibrato is deepened only this far inside a note, or the slide into it would overshoot.
constexpr double kVibratoEdgeMs = 60;
// A note whose end is not in view is likely to last at least this much longer.
constexpr double kLikelyMs = 17;
// Flex fades the pull out over this share of the way to the next note.
constexpr double kFlexFade = 0.1;
// Switching a voice on or off in the middle of a note takes this long.
constexpr double kSwitchMs = 20;
constexpr double kHarmonyGlideMs = 8;
// One note's shape gives way to the next one's at this lag.
constexpr double kShapeGlideMs = 20, kSameShape = 1e-3, kWidestFormant = 12;
// Beyond this a shifted voice is no longer a voice, and its harmonics outnumber the room kept for them.
constexpr double kWidestSemitones = 24;

}  // namespace

const Command& Retuner::retune(const Sung& sung, const Settings& settings) noexcept {
  melody_.add(sung, settings);
  const Moment& moment = melody_.present();
  command_.sung = moment.sung;
  followShape(moment.shape);
  command_.formant = std::clamp(settings.formant + addedFormant_, -kWidestFormant, kWidestFormant);
  if (moment.sung.hz == 0) {
    command_.target = command_.correction = 0;
    // Until its first note is known, a phrase is taken to lie where the last ones did.
    pull_ = -melody_.offset(settings.model);
    for (Command::Voice& voice : command_.voices) voice.presence = 0;
    wasVoiced_ = false;
    return command_;
  }

  const double amount = moment.dictated ? moment.amount : settings.amount;
  const bool neutral = amount == 0 && settings.transpose == 0 && command_.formant == 0;
  command_.homing = neutral;
  plainMs_ = neutral ? plainMs_ + hopMs_ : 0;
  correct(moment, amount, settings);
  setVoices(moment, neutral, settings);
  wasVoiced_ = true;
  return command_;
}

void Retuner::followShape(const Shape& shape) noexcept {
  const auto follow = [&](double& value, double wanted) {
    const bool glides = wasVoiced_ && std::abs(wanted - value) > kSameShape;
    value = glides ? value + stepOfLag(kShapeGlideMs) * (wanted - value) : wanted;
  };
  follow(addedVibrato_, shape.vibrato);
  follow(addedFormant_, shape.formant);
}

/// The semitones of slow drift that are to stay.
double Retuner::driftOf(const Shape& shape, const Held& held) noexcept {
  if (held.hopsBefore * hopMs_ <= kHeldFromMs) settledCentre_ = held.centre;
  return shape.drift * (held.centre - (shape.centre > 0 ? shape.centre : settledCentre_));
}

void Retuner::correct(const Moment& moment, double amount, const Settings& settings) noexcept {
  command_.target = moment.note.pitch;
  if (amount == 0) {
    command_.correction = command_.flattening = pull_ = 0;
    return;
  }
  const Held held = melody_.held();
  const double error = moment.note.pitch - held.centre + driftOf(moment.shape, held);
  double reach = 1;
  if (settings.flex > 0 && moment.gap > 0) {
    const double edge = (1 - settings.flex) / 2;
    reach = 1 - ramp(std::abs(error) / moment.gap, edge, edge + kFlexFade);
  }
  // What passes quickly is a scoop or part of a slide, and keeps the pull of the note before.
  const double lengthMs = (held.hopsBefore + held.hopsAfter + 1) * hopMs_ + (held.isWhole ? 0 : kLikelyMs);
  const bool sure = moment.dictated || settings.shortNoteMs == 0;
  const double certainty = sure ? 1 : held.steadiness * ramp(lengthMs, settings.shortNoteMs / 2, settings.shortNoteMs);
  pull_ += certainty * stepOfLag(settings.retuneMs) * (reach * error - pull_);

  double flattening = reach * (1 - std::clamp(settings.vibrato + addedVibrato_, 0.0, 2.0));
  if (flattening < 0) flattening *= ramp(held.hopsBefore * hopMs_, 0, kVibratoEdgeMs);
  const double wanted = amount * (pull_ - flattening * (moment.sung.pitch - held.centre));
  const double step =
      stepOfLag(settings.humanize * kHumanizeMs * ramp(held.hopsBefore * hopMs_, kHeldFromMs, kHeldByMs));
  command_.correction += step * (wanted - command_.correction);
  command_.correction = std::clamp(command_.correction, -kWidestSemitones, kWidestSemitones);
  command_.flattening = step * amount * flattening;
}

void Retuner::setVoices(const Moment& moment, bool neutral, const Settings& settings) noexcept {
  const double switchStep = wasVoiced_ ? hopMs_ / kSwitchMs : 1;
  for (size_t index = 0; index < command_.voices.size(); ++index) {
    Command::Voice& voice = command_.voices[index];
    const bool exists = index <= settings.harmonyGains.size();
    if (!exists && voice.presence == 0) continue;
    // A shift that passes through 0 stays engaged until its phase matches the input's again.
    const bool idle =
        index == 0 && neutral && (moment.dictated || voice.presence == 0 || plainMs_ > 1000 * kHomingSeconds);
    const double interval = std::clamp(settings.transpose + (index == 0 ? 0 : moment.note.harmony[index - 1]),
                                       -kWidestSemitones - command_.correction, kWidestSemitones - command_.correction);
    const bool glides = index > 0 && voice.presence > 0;
    voice.interval = glides ? voice.interval + stepOfLag(kHarmonyGlideMs) * (interval - voice.interval) : interval;
    voice.presence =
        std::clamp(voice.presence + (exists && !idle && !settings.bypass ? switchStep : -switchStep), 0.0, 1.0);
    if (index == 0) {
      voice.gains.fill(1);
    } else if (exists) {
      voice.gains = settings.harmonyGains[index - 1];
    }
  }
}

}  // namespace intonate
