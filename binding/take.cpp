// The search of a whole take. Notes cross as rows of numbers, which lib/engine/whole-take.ts writes and reads.
#include <algorithm>
#include <cmath>

#include "convert.h"
#include "exports.h"
#include "take/interpretation.h"
#include "take/segmentation.h"

namespace intonate {
namespace {

void require(Napi::Env env, bool holds, const char* rule) {
  if (!holds) throw Napi::RangeError::New(env, rule);
}

bool isPitch(double pitch) { return pitch >= 0 && pitch < 140; }

Napi::Value findNotesIn(const Napi::CallbackInfo& info) {
  const Napi::Object given = toObject(info[0], "the curve");
  const Napi::Value pitches = given.Get("pitches"), levels = given.Get("levels");
  const PitchCurve curve = {numberIn(given, "firstSeconds"), numberIn(given, "stepSeconds"),
                            toSpan<float>(pitches, "pitches"), toSpan<float>(levels, "levels")};
  const auto isLevel = [](float level) { return level >= 0; };
  require(info.Env(),
          curve.stepSeconds > 1e-6 && curve.stepSeconds < 0.05 && curve.pitches.size() == curve.levels.size() &&
              curve.pitches.size() < 1 << 30 && std::ranges::all_of(curve.pitches, isPitch) &&
              std::ranges::all_of(curve.levels, isLevel),
          "the curve is out of range");
  return toRows<HeardNote>(info.Env(), findNotes(curve));
}

Napi::Value interpretRows(const Napi::CallbackInfo& info) {
  const MelodyPrior prior = toPrior(info[1]);
  const std::span<const double> numbers = toSpan<double>(info[0], "the notes");
  const std::span rows(reinterpret_cast<const Observation*>(numbers.data()),
                       numbers.size_bytes() / sizeof(Observation));
  const auto isFinite = [](double number) { return std::isfinite(number); };
  const auto isNote = [](const Observation& note) { return isPitch(note.pitch) && note.seconds >= 0; };
  require(info.Env(), std::ranges::all_of(numbers, isFinite) && std::ranges::all_of(rows, isNote),
          "a note is out of range");
  const Interpretation meant = interpret({rows.begin(), rows.end()}, prior);
  Napi::Object result = Napi::Object::New(info.Env());
  result["notes"] = toRows<Interpretation::Note>(info.Env(), meant.notes);
  result["keys"] = toRows<double>(info.Env(), meant.keys);
  result["keyChance"] = meant.keyChance;
  result["certainty"] = meant.certainty;
  return result;
}

}  // namespace

void exportTake(Napi::Env env, Napi::Object exports) {
  exports["findNotes"] = Napi::Function::New(env, findNotesIn);
  exports["interpret"] = Napi::Function::New(env, interpretRows);
}

}  // namespace intonate
