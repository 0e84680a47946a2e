#include "mix/peak_picker.h"

#include <utility>

namespace intonate {
namespace {

constexpr int kWholeFields = 3, kFractionFields = 10;

}  // namespace

Peaks::Peaks(int capacity) : whole_(kWholeFields * capacity), fractions_(kFractionFields * capacity) {
  count = 0;
  int* whole = whole_.data();
  for (int** field : {&bins, &highBins, &parents}) *field = std::exchange(whole, whole + capacity);
  float* fractions = fractions_.data();
  for (float** field :
       {&places, &advanceTurns, &powers, &carried, &valleys, &smears, &shares, &holds, &glides, &crowding}) {
    *field = std::exchange(fractions, fractions + capacity);
  }
}

void Peaks::copy(const Peaks& other) noexcept {
  count = other.count;
  std::ranges::copy(other.whole_, whole_.begin());
  std::copy_n(other.fractions_.data(), whole_.size() / kWholeFields * kFractionFields, fractions_.data());
}

PeakPicker::PeakPicker(int size, int highBin)
    : size_(size),
      highBin_(highBin),
      power_(highBin + 3 * kMaxLanes),
      turnRe_(highBin + kMaxLanes),
      turnIm_(highBin + kMaxLanes),
      frames_{Peaks(capacityFor(highBin)), Peaks(capacityFor(highBin))} {}

void PeakPicker::pick(std::span<Spectrum> spectra, std::span<Spectrum> lastSpectra, int hopFrames) noexcept {
  float* power = power_.data() + kMaxLanes;
  const SplitComplex turn = {turnRe_.data(), turnIm_.data()};
  for (size_t channel = 0; channel < spectra.size(); ++channel) {
    kernels_.addPowerAndTurn(spectra[channel].bins(), lastSpectra[channel].bins(), highBin_ + 3, channel > 0, power,
                             turn);
  }
  power[-1] = power[1];
  power[-2] = power[2];

  const Peaks& last = frames_[newest_];
  newest_ = 1 - newest_;
  Peaks& found = frames_[newest_];
  found.count = kernels_.findPeaks(power, highBin_, found.bins, found.highBins);
  kernels_.measurePeaks(power, turn, size_, last.count > 0 ? hopFrames : 0, found);
  for (int index = 0, parent = 0; index < found.count; ++index) {
    const auto isBehind = [&] { return (parent < last.count - 1) & (last.highBins[parent] < found.bins[index]); };
    // Two steps that take no branch are nearly always enough, where the loop alone would be mispredicted.
    parent += isBehind();
    parent += isBehind();
    while (isBehind()) ++parent;
    found.parents[index] = parent;
  }
}

}  // namespace intonate
