#pragma once

#include "settings.h"
#include "support/dice.h"

namespace intonate::checks {

/// Anything that `Engine::create` accepts, which is more than the library's options allow.
Config anyConfig(Dice& dice, Method method);

/// The same, at the input's own tempo.
Config anyLiveConfig(Dice& dice, Method method);

/// Anything that `check` accepts. Its spans lie within the first few seconds.
Settings anySettings(Dice& dice, const Config& config);

int anyBlockFrames(Dice& dice);

/// The most frames that an engine writes for `frames` of input.
int roomFor(int frames, const Config& config);

}  // namespace intonate::checks
