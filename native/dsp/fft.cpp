#include "dsp/fft.h"

#include <array>
#include <atomic>

#include "dsp/math.h"

namespace intonate {
namespace {

/// Each radix-4 pass has three twiddles a butterfly. The first two passes hold one set for each lane, as six arrays;
/// later passes hold one set for each group.
void fillPassTwiddles(int complexSize, float* out) {
  const int quarter = complexSize / 4;
  for (int stride = 1; stride <= quarter; stride *= 4) {
    const bool narrow = stride < kMaxLanes;
    const int sets = narrow ? quarter : quarter / stride;
    for (int set = 0; set < sets; ++set) {
      const double angle = -2 * kPi * (narrow ? set / stride : set) * stride / complexSize;
      for (int part = 0; part < 6; ++part) {
        const double multiple = angle * (part / 2 + 1);
        out[narrow ? part * sets + set : 6 * set + part] =
            static_cast<float>(part % 2 ? std::sin(multiple) : std::cos(multiple));
      }
    }
    out += 6 * sets;
  }
}

struct Twiddles {
  explicit Twiddles(int size) : passes(2 * size), packing(size) {
    const int half = size / 2;
    fillPassTwiddles(half, passes.data());
    for (int bin = 0; bin < half; ++bin) {
      packing[bin] = static_cast<float>(-std::sin(2 * kPi * bin / size));
      packing[half + bin] = static_cast<float>(-std::cos(2 * kPi * bin / size));
    }
  }

  Buffer passes;
  Buffer packing;
};

/// Every transform of one size shares its tables, which last as long as the process. Any thread may ask.
Twiddles& twiddlesFor(int size) {
  static std::array<std::atomic<Twiddles*>, 32> tables;
  std::atomic<Twiddles*>& slot = tables[std::countr_zero(static_cast<unsigned>(size))];
  Twiddles* known = slot;
  if (known) return *known;
  auto made = std::make_unique<Twiddles>(size);
  return slot.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

}  // namespace

Fft::Fft(int size) : work_(2 * size + 4 * kMaxLanes) {
  const int half = size / 2;
  auto& [passes, packing] = twiddlesFor(size);
  const auto work = [&](int part) { return work_.data() + part * (half + kMaxLanes); };
  plan_ = {size, passes.data(), {packing.data(), packing.data() + half}, {{work(0), work(1)}, {work(2), work(3)}}};
}

}  // namespace intonate
