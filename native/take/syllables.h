#pragma once

#include <span>
#include <vector>

namespace intonate {

/// Where a phrase's level shows that a note begins again.
std::vector<int> syllableStarts(std::span<const float> levels, double hopSeconds);

}  // namespace intonate
