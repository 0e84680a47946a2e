#include <napi.h>

#include "device_convert.h"
#include "exports.h"
#include "live/monitor.h"

namespace intonate {
namespace {

Napi::Value load(const Napi::CallbackInfo& info) {
  const Napi::Array array = toArray(info[0], "paths");
  std::vector<std::string> paths;
  for (uint32_t index = 0; index < array.Length(); ++index) paths.push_back(array.Get(index).As<Napi::String>());
  return Napi::Boolean::New(info.Env(), loadPortAudio(paths));
}

Napi::Value survey(const Napi::CallbackInfo& info) {
  const Survey found = surveyDevices();
  Napi::Array array = Napi::Array::New(info.Env());
  for (const Device& device : found.devices) {
    Napi::Object object = Napi::Object::New(info.Env());
    object["index"] = device.index;
    object["name"] = device.name;
    object["hostApi"] = device.hostApi;
    object["inputChannels"] = device.inputChannels;
    object["outputChannels"] = device.outputChannels;
    object["sampleRate"] = device.sampleRate;
    object["defaultInput"] = device.defaultInput;
    object["defaultOutput"] = device.defaultOutput;
    object["hostDefaultInput"] = device.hostDefaultInput;
    object["hostDefaultOutput"] = device.hostDefaultOutput;
    object["leastBufferSeconds"] = device.leastBufferSeconds;
    array[array.Length()] = object;
  }
  Napi::Array alsaNames = Napi::Array::New(info.Env());
  for (const std::string& name : found.alsaNames) alsaNames[alsaNames.Length()] = name;
  Napi::Object both = Napi::Object::New(info.Env());
  both["devices"] = array;
  both["alsaNames"] = alsaNames;
  return both;
}

class LiveWrap final : public Napi::ObjectWrap<LiveWrap> {
 public:
  explicit LiveWrap(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const Napi::Object wish = toObject(info[0], "the request");
    const Monitor::Request request = {endpointIn(wish, "input"), endpointIn(wish, "output"),
                                      integerIn(wish, "inputChannel"), numberIn(wish, "bufferSeconds"),
                                      flagIn(wish, "shareClock")};
    const Duplex::Routing routing = {1,
                                     request.output.channels,
                                     flagIn(wish, "record"),
                                     flagIn(wish, "backing"),
                                     flagIn(wish, "dry"),
                                     flagIn(wish, "guards"),
                                     flagIn(wish, "cancels")};
    monitor_ = std::make_unique<Monitor>(request, toConfig(info[1]), routing, toSettings(info[2]));
  }

  void use(const Napi::CallbackInfo& info) { monitor_->duplex().set(toSettings(info[0])); }

  Napi::Value addBacking(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(Env(), monitor_->duplex().addBacking(toSpan<float>(info[0], "the backing")));
  }

  /// Everything that the callback has left since the last call.
  Napi::Value poll(const Napi::CallbackInfo&) {
    Duplex& duplex = monitor_->duplex();
    Napi::Object news = Napi::Object::New(Env());
    news["readings"] = toRows<Reading>(Env(), duplex.takeReadings());
    news["recording"] = fromSamples(Env(), duplex.takeRecording());
    news["peaks"] = fromSamples(Env(), monitor_->tap().takePeaks());
    news["inputFrames"] = static_cast<double>(monitor_->tap().framesDone());
    news["frames"] = static_cast<double>(duplex.framesDone());
    news["backingStartFrame"] = static_cast<double>(duplex.backingStartFrame());
    news["dropouts"] = static_cast<double>(duplex.dropouts());
    news["hasLimited"] = duplex.hasLimited();
    news["hasFedBack"] = duplex.hasFedBack();
    news["unrecordedFrames"] = static_cast<double>(duplex.unrecordedFrames());
    return news;
  }

  Napi::Value deviceSeconds(const Napi::CallbackInfo&) { return Napi::Number::New(Env(), monitor_->deviceSeconds()); }
  Napi::Value promisedSeconds(const Napi::CallbackInfo&) {
    return Napi::Number::New(Env(), monitor_->promisedSeconds());
  }
  void restart(const Napi::CallbackInfo&) { monitor_->restart(); }
  void close(const Napi::CallbackInfo&) { monitor_->close(); }

 private:
  std::unique_ptr<Monitor> monitor_;
};

}  // namespace

void exportLive(Napi::Env env, Napi::Object exports) {
  exports["loadPortAudio"] = Napi::Function::New(env, load);
  exports["surveyDevices"] = Napi::Function::New(env, survey);
  exports["Live"] = LiveWrap::DefineClass(env, "Live",
                                          {
                                              LiveWrap::InstanceMethod<&LiveWrap::use>("use"),
                                              LiveWrap::InstanceMethod<&LiveWrap::addBacking>("addBacking"),
                                              LiveWrap::InstanceMethod<&LiveWrap::poll>("poll"),
                                              LiveWrap::InstanceMethod<&LiveWrap::deviceSeconds>("deviceSeconds"),
                                              LiveWrap::InstanceMethod<&LiveWrap::promisedSeconds>("promisedSeconds"),
                                              LiveWrap::InstanceMethod<&LiveWrap::restart>("restart"),
                                              LiveWrap::InstanceMethod<&LiveWrap::close>("close"),
                                          });
}

}  // namespace intonate
