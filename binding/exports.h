#pragma once

#include <napi.h>

namespace intonate {

void exportEngine(Napi::Env env, Napi::Object exports);
void exportLive(Napi::Env env, Napi::Object exports);
void exportCapture(Napi::Env env, Napi::Object exports);
void exportPlayback(Napi::Env env, Napi::Object exports);
void exportTake(Napi::Env env, Napi::Object exports);
void exportEcho(Napi::Env env, Napi::Object exports);
void exportPcm(Napi::Env env, Napi::Object exports);
void exportFixedPoint(Napi::Env env, Napi::Object exports);

}  // namespace intonate
