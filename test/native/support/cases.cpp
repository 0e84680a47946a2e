#include "support/cases.h"

#include <algorithm>
#include <stdexcept>

#include "engine.h"

namespace intonate::checks {
namespace {

/// Asks the engine, so that the cases follow its bound wherever that moves.
int leastLatencyFrames(Config config) {
  for (config.latencyFrames = 0; config.latencyFrames < config.sampleRate; ++config.latencyFrames) {
    try {
      Engine::create(config);
      return config.latencyFrames;
    } catch (const std::invalid_argument&) {
    }
  }
  throw std::logic_error("the engine refuses this configuration at any latency");
}

Config anyConfigAt(Dice& dice, Method method, double tempo) {
  constexpr int kUsualRates[] = {8000, 11025, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 176400, 192000};
  Config config{.method = method, .tempo = tempo, .gateLevel = dice.chance(0.2) ? dice.scale(1e-6, 1) : 0};
  config.sampleRate = dice.chance(0.7) ? kUsualRates[dice.upTo(std::size(kUsualRates) - 1)]
                                       : static_cast<int>(dice.scale(kMinSampleRate, kMaxSampleRate));
  config.channels = 1 + dice.upTo(dice.chance(0.7) ? 1 : kMaxChannels - 1);
  if (dice.chance(0.5)) {
    config.lowestHz = dice.scaleOrAt(30, 2000);
    config.highestHz = dice.scaleOrAt(config.lowestHz, 2000);
  }
  config.chords.resize(dice.upTo(100));
  for (float& fit : config.chords) fit = static_cast<float>(dice.scaleOrAt(0.002, 12));
  config.chordSeconds = dice.scaleOrAt(1e-3, 10);
  const double mostSeconds = dice.chance(0.1) ? 2 : 0.2;
  config.latencyFrames = static_cast<int>(dice.scaleOrAt(leastLatencyFrames(config), mostSeconds * config.sampleRate));
  return config;
}

Note anyNote(Dice& dice) {
  const bool wild = dice.chance(0.1);
  Note note{.pitch = wild ? dice.betweenOrAt(-100, 300) : dice.between(30, 96)};
  for (double& interval : note.harmony) interval = wild ? dice.betweenOrAt(-100, 100) : dice.between(-12, 12);
  return note;
}

std::vector<Span> anySpans(Dice& dice, const Config& config) {
  std::vector<Span> spans(dice.upTo(12));
  double frame = -0.1 * config.sampleRate;
  const auto later = [&] { return frame += dice.betweenOrAt(0, 0.2) * config.sampleRate; };
  for (Span& span : spans) {
    span = {later(), later(), dice.betweenOrAt(0, 1), dice.betweenOrAt(0, 3), anyNote(dice)};
    if (dice.chance(0.5)) {
      span.shape = {dice.betweenOrAt(-2, 2), dice.betweenOrAt(0, 1), dice.betweenOrAt(0, 200),
                    dice.betweenOrAt(-12, 12), dice.betweenOrAt(0, 4)};
    }
  }
  return spans;
}

NoteModel anyModel(Dice& dice) {
  NoteModel model = {.listens = true, .chooses = dice.chance(0.8), .prior = {}};
  // Most settings keep the prior, so that the model lives long enough to hear notes.
  model.prior.shares.fill(1.0 / 12);
  if (dice.chance(0.2)) {
    for (double& share : model.prior.shares) share = dice.betweenOrAt(0, 1);
    model.prior.shares[dice.upTo(11)] = 0.5;
    model.prior.isKeyKnown = dice.chance(0.5);
    model.prior.hasBacking = dice.chance(0.5);
  }
  if (dice.chance(0.3)) model.allowed = dice.upTo(0xfff);
  if (dice.chance(0.3)) model.keyboard = dice.betweenOrAt(-6, 6);
  if (dice.chance(0.3)) model.reference = dice.betweenOrAt(-6, 6);
  if (dice.chance(0.3)) model.backingFrame = dice.betweenOrAt(-1e15, 1e15);
  return model;
}

Copy anyCopy(Dice& dice) {
  return {dice.betweenOrAt(-48, 48), dice.betweenOrAt(0, 4), dice.betweenOrAt(0, 1200), dice.betweenOrAt(0, 100)};
}

std::vector<double> anyFrequencyMap(Dice& dice) {
  std::vector<double> map(2 + dice.upTo(64));
  const double reach = dice.chance(0.2) ? 1000 : 1;
  for (double& share : map) share = dice.betweenOrAt(-reach, reach);
  return map;
}

}  // namespace

Config anyConfig(Dice& dice, Method method) {
  return anyConfigAt(dice, method, method == Method::mix && dice.chance(0.5) ? dice.scaleOrAt(0.25, 4) : 1);
}

Config anyLiveConfig(Dice& dice, Method method) { return anyConfigAt(dice, method, 1); }

Settings anySettings(Dice& dice, const Config& config) {
  const auto anyAmountOfTime = [&] { return dice.chance(0.3) ? 0 : dice.scaleOrAt(0.01, 1e6); };
  Settings settings;
  settings.bypass = dice.chance(0.1);
  settings.anyOctave = dice.chance(0.5);
  settings.amount = dice.betweenOrAt(0, 1);
  settings.retuneMs = anyAmountOfTime();
  settings.vibrato = dice.betweenOrAt(0, 2);
  settings.flex = dice.betweenOrAt(0, 1);
  settings.humanize = dice.betweenOrAt(0, 1);
  settings.noteChangeCost = anyAmountOfTime();
  settings.urgency = anyAmountOfTime();
  settings.shortNoteMs = anyAmountOfTime();
  if (dice.chance(0.6)) settings.transpose = dice.betweenOrAt(-24, 24);
  if (dice.chance(0.5)) settings.formant = dice.betweenOrAt(-12, 12);

  if (dice.chance(0.3)) settings.gain = dice.betweenOrAt(0, 10);

  if (dice.chance(0.8)) settings.model = anyModel(dice);
  settings.notes.resize(dice.upTo(dice.chance(0.3) ? 2 : 128));
  for (Note& note : settings.notes) note = anyNote(dice);
  std::ranges::sort(settings.notes, {}, &Note::pitch);
  if (dice.chance(0.3)) settings.spans = anySpans(dice, config);

  if (dice.chance(0.4)) settings.harmonyGains.resize(dice.upTo(kMaxHarmonies));
  for (auto& gains : settings.harmonyGains) {
    for (double& gain : gains) gain = dice.betweenOrAt(0, 4);
  }
  settings.copies.resize(dice.chance(0.1) ? kMaxCopies : dice.upTo(3));
  for (Copy& copy : settings.copies) copy = anyCopy(dice);
  if (dice.chance(0.2)) settings.frequencyMap = anyFrequencyMap(dice);

  check(settings);
  return settings;
}

int anyBlockFrames(Dice& dice) { return dice.chance(0.02) ? 0 : static_cast<int>(dice.scale(1, 16385)); }

int roomFor(int frames, const Config& config) {
  return config.tempo == 1 ? frames : static_cast<int>(frames / config.tempo) + 2;
}

}  // namespace intonate::checks
