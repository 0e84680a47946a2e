#include "convert.h"

#include <cmath>
#include <string>

namespace intonate {
namespace {

constexpr uint32_t kLongestList = 1 << 20;

[[noreturn]] void refuse(Napi::Value value, const char* name, const char* expected) {
  throw Napi::TypeError::New(value.Env(), std::string(name) + " must be " + expected);
}

double toNumber(Napi::Value value, const char* name) {
  if (!value.IsNumber()) refuse(value, name, "a number");
  return value.As<Napi::Number>().DoubleValue();
}

template <typename Convert>
auto listIn(Napi::Object object, const char* name, Convert convert) {
  const Napi::Array array = toArray(object.Get(name), name);
  std::vector<decltype(convert(array, name))> items;
  for (uint32_t index = 0, length = array.Length(); index < length; ++index)
    items.push_back(convert(array.Get(index), name));
  return items;
}

/// A list of up to `Size` numbers, filled out with zeros.
template <size_t Size>
std::array<double, Size> toNumbers(Napi::Value value, const char* name) {
  const Napi::Array array = toArray(value, name);
  const uint32_t length = array.Length();
  if (length > Size) refuse(value, name, "shorter");
  std::array<double, Size> numbers{};
  for (uint32_t index = 0; index < length; ++index) numbers[index] = toNumber(array.Get(index), name);
  return numbers;
}

Note toNote(Napi::Value value, const char* name) {
  const Napi::Object note = toObject(value, name);
  return {numberIn(note, "pitch"), toNumbers<kMaxHarmonies>(note.Get("harmony"), "harmony")};
}

Shape toShape(Napi::Value value) {
  if (value.IsUndefined()) return {};
  const Napi::Object shape = toObject(value, "shape");
  return {numberIn(shape, "vibrato"), numberIn(shape, "drift"), numberIn(shape, "centre"), numberIn(shape, "formant"),
          numberIn(shape, "gain")};
}

Span toDictated(Napi::Value value, const char* name) {
  const Napi::Object span = toObject(value, name);
  return {numberIn(span, "startFrame"), numberIn(span, "endFrame"),       numberIn(span, "amount"),
          numberIn(span, "gap"),        toNote(span.Get("note"), "note"), toShape(span.Get("shape"))};
}

Copy toCopy(Napi::Value value, const char* name) {
  const Napi::Object copy = toObject(value, name);
  return {numberIn(copy, "semitones"), numberIn(copy, "gain"), numberIn(copy, "swayCents"), numberIn(copy, "swayHz")};
}

std::vector<float> floatsIn(Napi::Object object, const char* name) {
  const Napi::Value given = object.Get(name);
  const auto floats = given.IsUndefined() ? std::span<float>() : toSpan<float>(given, name);
  return {floats.begin(), floats.end()};
}

NoteModel toNoteModel(Napi::Value value) {
  const Napi::Object model = toObject(value, "the model");
  return {
      .listens = flagIn(model, "listens"),
      .chooses = flagIn(model, "chooses"),
      .prior = toPrior(model.Get("prior")),
      .allowed = static_cast<unsigned>(integerIn(model, "allowed")),
      .keyboard = numberIn(model, "keyboard"),
      .reference = numberIn(model, "reference"),
      .backingFrame = numberIn(model, "backingFrame"),
  };
}

Method toMethod(Napi::Value value) {
  const std::string name = value.IsString() ? value.As<Napi::String>().Utf8Value() : "";
  if (name == "peak") return Method::peak;
  if (name == "psola") return Method::psola;
  if (name == "mix") return Method::mix;
  if (name == "track") return Method::track;
  refuse(value, "method", "peak, psola, mix or track");
}

}  // namespace

Napi::Object toObject(Napi::Value value, const char* name) {
  if (!value.IsObject()) refuse(value, name, "an object");
  return value.As<Napi::Object>();
}

Napi::Array toArray(Napi::Value value, const char* name) {
  if (!value.IsArray() || value.As<Napi::Array>().Length() > kLongestList)
    refuse(value, name, "an array of a usual length");
  return value.As<Napi::Array>();
}

double numberIn(Napi::Object object, const char* name) { return toNumber(object.Get(name), name); }

int integerIn(Napi::Object object, const char* name) {
  const double number = numberIn(object, name);
  if (!(std::abs(number) < 1e9) || number != std::floor(number)) refuse(object, name, "a whole number");
  return static_cast<int>(number);
}

bool flagIn(Napi::Object object, const char* name) {
  const Napi::Value value = object.Get(name);
  if (!value.IsBoolean()) refuse(value, name, "true or false");
  return value.As<Napi::Boolean>();
}

Config toConfig(Napi::Value value) {
  const Napi::Object config = toObject(value, "the configuration");
  return {
      .sampleRate = integerIn(config, "sampleRate"),
      .channels = integerIn(config, "channels"),
      .method = toMethod(config.Get("method")),
      .latencyFrames = integerIn(config, "latencyFrames"),
      .lowestHz = numberIn(config, "lowestHz"),
      .highestHz = numberIn(config, "highestHz"),
      .tempo = numberIn(config, "tempo"),
      .gateLevel = numberIn(config, "gateLevel"),
      .pitches = floatsIn(config, "pitches"),
      .chords = floatsIn(config, "chords"),
      .chordSeconds = config.Get("chordSeconds").IsUndefined() ? 1 : numberIn(config, "chordSeconds"),
  };
}

MelodyPrior toPrior(Napi::Value value) {
  const Napi::Object prior = toObject(value, "the prior");
  return {toNumbers<12>(prior.Get("shares"), "shares"), flagIn(prior, "isKeyKnown"), flagIn(prior, "hasBacking")};
}

Settings toSettings(Napi::Value value) {
  const Napi::Object object = toObject(value, "the settings");
  Settings settings = {
      .bypass = flagIn(object, "bypass"),
      .anyOctave = flagIn(object, "anyOctave"),
      .amount = numberIn(object, "amount"),
      .retuneMs = numberIn(object, "retuneMs"),
      .vibrato = numberIn(object, "vibrato"),
      .flex = numberIn(object, "flex"),
      .humanize = numberIn(object, "humanize"),
      .noteChangeCost = numberIn(object, "noteChangeCost"),
      .urgency = numberIn(object, "urgency"),
      .shortNoteMs = numberIn(object, "shortNoteMs"),
      .transpose = numberIn(object, "transpose"),
      .formant = numberIn(object, "formant"),
      .gain = numberIn(object, "gain"),
      .model = toNoteModel(object.Get("model")),
      .notes = listIn(object, "notes", toNote),
      .spans = listIn(object, "spans", toDictated),
      .harmonyGains = listIn(object, "harmonyGains", toNumbers<kMaxChannels>),
      .copies = listIn(object, "copies", toCopy),
      .frequencyMap = listIn(object, "frequencyMap", toNumber),
  };
  check(settings);
  return settings;
}

}  // namespace intonate
