#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace intonate {

/// Of an even count, the higher of the middle two. There must be at least one.
template <typename Number>
double median(std::span<const Number> values) {
  std::vector<Number> sorted(values.begin(), values.end());
  const auto middle = sorted.begin() + sorted.size() / 2;
  std::nth_element(sorted.begin(), middle, sorted.end());
  return *middle;
}

}  // namespace intonate
