#include "feedback/leak_meter.h"

#include "dsp/math.h"

namespace intonate {
namespace {

constexpr int kLowestRate = 8000;
// What lies 60 dB under the strongest bin is not whitened, or the rounding of a pure tone would pass for a copy.
constexpr float kFloorShare = 1e-6f, kSilentPower = 1e-9f;
// A peak is this wide, and a voice repeats within this many lags. Shorter delays cannot be told from its period.
constexpr int kLobeLags = 16, kPeriodLags = 200;
// The weights favour frames in which the copy is weak, so a gain is read as this share of itself.
constexpr double kBias = 0.65;
// A voice's copies weaken a little with each period. No singer that was tried has over 0.04 of prominence.
constexpr double kRivalWeight = 1.3, kLeastProminence = 0.06;
constexpr double kLeastHeardSeconds = 0.25, kSameDelaySeconds = 0.001;

}  // namespace

LeakMeter::LeakMeter(int sampleRate)
    : decimation_(sampleRate / kLowestRate),
      rate_(1.0 * sampleRate / decimation_),
      past_(kSlots),
      slots_(kSlots),
      envelope_(kSlots * kHop) {
  for (int i = 0; i < kSize; ++i) window_[i] = static_cast<float>(hann(2.0 * i / kSize - 1));
}

void LeakMeter::forget() noexcept {
  std::ranges::fill(slots_, Slot{});
  std::ranges::fill(envelope_, 0.0f);
  heardSeconds_ = 0;
}

/// Decimates under a triangular window.
bool LeakMeter::add(float heard, float played) noexcept {
  const auto scale = static_cast<float>(1 / square(decimation_));
  const float later = static_cast<float>(phase_) * scale, sooner = static_cast<float>(decimation_ - phase_) * scale;
  heard_[filled_] += sooner * heard;
  heard_[filled_ + 1] += later * heard;
  played_[filled_] += sooner * played;
  played_[filled_ + 1] += later * played;
  if (++phase_ < decimation_) return false;
  phase_ = 0;
  return ++filled_ == kSize && addHop();
}

/// The slots are scanned a few at a time, so that no callback has much to do.
bool LeakMeter::addHop() noexcept {
  Bins heard;
  filled_ -= kHop;
  hops_ = (hops_ + 1) % kSlots;
  transform(played_, past_[hops_]);
  transform(heard_, heard);
  if (hops_ % 2 == 1) return false;
  correlate(heard);
  for (int count = 0; count < kSlotsPerFrame; ++count) scanSlot(scanned_++);
  if (scanned_ < kSlots) return false;
  scanned_ = 0;
  findPeak();
  return true;
}

void LeakMeter::transform(Samples& samples, Bins& bins) noexcept {
  for (int i = 0; i < kSize; ++i) frame_[i] = std::abs(samples[i]) < 1e6f ? samples[i] * window_[i] : 0;
  fft_.forward(frame_.data(), spectrum_);
  std::copy_n(spectrum_.bins().re + kFirstBin, kBins, bins.re.begin());
  std::copy_n(spectrum_.bins().im + kFirstBin, kBins, bins.im.begin());
  std::fill(std::copy(samples.begin() + kHop, samples.end(), samples.begin()), samples.end(), 0.0f);
}

/// Each bin counts alike, however loud it is, so that the few harmonics of a voice do not drown the rest.
void LeakMeter::correlate(const Bins& heard) noexcept {
  const auto [re, im] = spectrum_.bins();
  float loudest = 0;
  for (int bin = 0; bin < kSize / 2; ++bin) loudest = std::max(loudest, re[bin] * re[bin] + im[bin] * im[bin]);
  if (loudest < kSilentPower) return;
  const double frameSeconds = 2 * kHop / rate_;
  const auto kept = static_cast<float>(1 - frameSeconds / memorySeconds_);
  heardSeconds_ += frameSeconds;
  for (int index = 0; index < kSlots; ++index) {
    const Bins& played = past_[(hops_ + kSlots - index) % kSlots];
    Slot& slot = slots_[index];
    float heardTotal = 0, playedTotal = 0;
#pragma omp simd reduction(+ : heardTotal, playedTotal)
    for (int bin = 0; bin < kBins; ++bin) {
      const float a = heard.re[bin], b = heard.im[bin], c = played.re[bin], d = played.im[bin];
      const float weight = 1 / (a * a + b * b + c * c + d * d + kFloorShare * loudest);
      slot.products.re[bin] = kept * slot.products.re[bin] + weight * (a * c + b * d);
      slot.products.im[bin] = kept * slot.products.im[bin] + weight * (b * c - a * d);
      heardTotal += weight * (a * a + b * b);
      playedTotal += weight * (c * c + d * d);
    }
    slot.heardTotal = kept * slot.heardTotal + heardTotal;
    slot.playedTotal = kept * slot.playedTotal + playedTotal;
  }
}

/// The envelope of the correlation, from it and its Hilbert transform, since a loudspeaker may turn the phase.
void LeakMeter::scanSlot(int index) noexcept {
  const auto& [products, heardTotal, playedTotal] = slots_[index];
  const auto scale = static_cast<float>(0.5 / std::sqrt(heardTotal * playedTotal + 1));
  for (const bool turned : {false, true}) {
    spectrum_.clear(kSize);
    const auto [re, im] = spectrum_.bins();
    for (int bin = 0; bin < kBins; ++bin) {
      re[kFirstBin + bin] = turned ? -products.im[bin] : products.re[bin];
      im[kFirstBin + bin] = turned ? products.re[bin] : products.im[bin];
    }
    fft_.inverse(spectrum_, kSize / 2, frame_.data());
    for (int lag = 0; lag < kHop; ++lag) {
      const float part = scale * frame_[(lag - kHop / 2) & (kSize - 1)];
      float& value = envelope_[index * kHop + lag];
      value = turned ? std::sqrt(value * value + part * part) : part;
    }
  }
}

void LeakMeter::findPeak() noexcept {
  const auto highest = std::max_element(envelope_.begin() + kPeriodLags + kHop / 2, envelope_.end());
  const auto peak = static_cast<int>(highest - envelope_.begin());
  const Slot& slot = slots_[peak / kHop];
  Scan found = {.coherence = *highest, .delaySeconds = (peak - kHop / 2) / rate_};
  for (int at = peak - kPeriodLags; at < std::min(kSlots * kHop, peak + kPeriodLags); ++at) {
    if (std::abs(at - peak) > kLobeLags) found.rival = std::max<double>(found.rival, envelope_[at]);
  }
  found.prominence = found.coherence - kRivalWeight * found.rival;
  found.gain = found.coherence / kBias * std::sqrt((slot.heardTotal + 1) / (slot.playedTotal + 1));
  found.leaks = std::abs(found.delaySeconds - scan_.delaySeconds) < kSameDelaySeconds &&
                found.prominence > kLeastProminence && heardSeconds_ > kLeastHeardSeconds;
  scan_ = found;
}

}  // namespace intonate
