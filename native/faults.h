#pragma once

#include <string>

#include "settings.h"

namespace intonate {

/// Why an engine cannot safely use these, or nothing if it can.
std::string faultIn(const Config& config);
std::string faultIn(const Settings& settings);

/// Throws a fault as std::invalid_argument. WebAssembly has no exceptions, so its binding asks `faultIn` first.
void refuseIf(const std::string& fault);

template <typename Given>
void check(const Given& given) {
  refuseIf(faultIn(given));
}

}  // namespace intonate
