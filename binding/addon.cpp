#include "exports.h"
#include "kernels/kernels.h"

namespace {

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports["instructions"] = intonate::kernels().name;
  intonate::exportEngine(env, exports);
  intonate::exportLive(env, exports);
  intonate::exportCapture(env, exports);
  intonate::exportPlayback(env, exports);
  intonate::exportTake(env, exports);
  intonate::exportEcho(env, exports);
  intonate::exportPcm(env, exports);
  intonate::exportFixedPoint(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(intonate, initialise)
