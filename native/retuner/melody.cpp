#include "retuner/melody.h"

namespace intonate {
namespace {

// About two cycles of vibrato: long enough to average it away, short enough to follow a drift.
constexpr double kCentreSeconds = 0.37;
// The median is soft within a cent. It moves little in a hop, so a few steps from the last one keep up with it.
constexpr float kMedianSharpness = 100;
constexpr int kFirstMedianSteps = 7, kLaterMedianSteps = 2;
// With less of a note in view than this, its median comes too late.
constexpr double kMedianAheadSeconds = 0.09;
// A note that sags or climbs has no one centre. So the median takes one more step, a soft one, over one cycle of
// vibrato.
constexpr float kDriftSharpness = 10;
constexpr double kMostDriftSemitones = 0.5;

int nearestIndex(const std::vector<Note>& notes, double pitch) {
  const auto above = std::ranges::lower_bound(notes.begin(), notes.end() - 1, pitch, {}, &Note::pitch);
  const bool lowerIsNearer = above != notes.begin() && pitch - above[-1].pitch < above->pitch - pitch;
  return static_cast<int>(above - notes.begin()) - lowerIsNearer;
}

void label(Moment& moment, const std::vector<Note>& notes, int index) {
  const int neighbour = index + (moment.pitch > notes[index].pitch ? 1 : -1);
  moment.note = notes[index];
  moment.gap =
      neighbour < 0 || neighbour >= std::ssize(notes) ? 0 : std::abs(notes[neighbour].pitch - moment.note.pitch);
}

}  // namespace

Melody::Melody(const Config& config, const Layout& layout)
    : layout_(layout),
      centreHops_(static_cast<int>(kCentreSeconds / layout.hopSeconds)),
      longestHops_(std::max(centreHops_, layout.noteHops)),
      mask_(powerOfTwoAtLeast(layout.noteHops + longestHops_ + 2) - 1),
      moments_(mask_ + 1),
      newestFrame_(layout.noteHops * layout.hopFrames - layout.aheadFrames),
      vibrato_(layout.hopSeconds),
      follower_(config, layout),
      path_(1000 * layout.hopSeconds),
      offsets_(longestHops_),
      running_(layout.hopSeconds) {}

bool Melody::seesAhead() const noexcept { return layout_.noteHops * layout_.hopSeconds >= kMedianAheadSeconds; }

void Melody::add(const Sung& sung, const Settings& settings) noexcept {
  newestFrame_ += layout_.hopFrames;
  moments_[++newest_ & mask_] = {.sung = sung, .pitch = sung.pitch, .note = {.pitch = sung.pitch}};
  const int smoothedHops = takeOutVibrato(settings);
  follower_.follow(ago(0).pitch, smoothedHops, newestFrame_, settings.model);
  const bool hasNotes = !settings.notes.empty(),
             isModelled = hasNotes && settings.model.listens && settings.model.chooses;
  if (isModelled && follower_.ended().seconds > 0) relabelEnded(settings);

  const Span* span = spanAt(settings);
  const bool fromScale = sung.hz > 0 && !span && hasNotes;
  if (fromScale && isModelled) return labelFromModel(settings);
  if (!fromScale) labelFromSpan(span, settings);
  // Each span is a note with a centre of its own, even if it repeats the last.
  const bool beginsSpan = span && span->startFrame != spanStartFrame_;
  if (span) spanStartFrame_ = span->startFrame;
  markRuns(fromScale ? labelFromScale(smoothedHops, settings) : 1, beginsSpan);
  if (sung.hz > 0 && !seesAhead()) followCentre();
}

/// Returns how many of the newest moments it set. Tuning that snaps at once follows a vibrato like any other move.
int Melody::takeOutVibrato(const Settings& settings) noexcept {
  phraseHops_ = ago(0).sung.hz > 0 ? std::min(phraseHops_ + 1, static_cast<int>(mask_)) : 0;
  if (phraseHops_ == 0 || settings.shortNoteMs == 0) {
    vibrato_.reset();
    return 1;
  }
  const int hops = std::min(vibrato_.add(ago(0).pitch), phraseHops_);
  for (int back = 0; back < hops; ++back) ago(back).pitch = vibrato_.centre();
  return hops;
}

void Melody::labelFromModel(const Settings& settings) noexcept {
  path_.reset();
  const int index = nearestIndex(settings.notes, follower_.target() + settings.model.reference);
  const Moment& last = ago(1);
  const bool continues = !follower_.hasJustBegun() && !last.dictated;
  int hops = 1;
  if (!continues || last.note.pitch != settings.notes[index].pitch) {
    while (hops < std::min(follower_.hops(), phraseHops_) && !ago(hops).dictated) ++hops;
  }
  const double startFrame = continues ? last.startFrame : newestFrame_ - (hops - 1) * layout_.hopFrames;
  for (int back = 0; back < hops; ++back) {
    label(ago(back), settings.notes, index);
    if (back == 0 || !continues) ago(back).startFrame = startFrame;
  }
  ago(0).centre = follower_.centre();
  ago(0).steadiness = follower_.steadiness();
}

/// A note that is over before any of it has sounded is chosen again, by the whole of it.
void Melody::relabelEnded(const Settings& settings) noexcept {
  const SungNote& ended = follower_.ended();
  const auto last = static_cast<int>((newestFrame_ - ended.endFrame) / layout_.hopFrames) + 1;
  const double first = last + std::floor(ended.seconds / layout_.hopSeconds + 0.5) - 1;
  if (first > layout_.noteHops) return;
  const int index = nearestIndex(settings.notes, follower_.endedTarget() + settings.model.reference);
  for (int back = last; back <= first; ++back) {
    if (!ago(back).dictated) label(ago(back), settings.notes, index);
  }
}

/// Of the newest moments, whose labels have changed.
void Melody::markRuns(int hops, bool beginsSpan) noexcept {
  for (int back = hops - 1; back >= 0; --back) {
    Moment& moment = ago(back);
    const Moment& last = ago(back + 1);
    const bool continues = moment.sung.hz > 0 ? last.sung.hz > 0 && last.note.pitch == moment.note.pitch && !beginsSpan
                                              : last.sung.hz == 0;
    moment.startFrame = continues ? last.startFrame : newestFrame_ - back * layout_.hopFrames;
  }
}

/// A run that has been dated back is followed again from its start.
void Melody::followCentre() noexcept {
  Moment& newest = ago(0);
  int back = 0;
  if (runningStartFrame_ != newest.startFrame) {
    back = static_cast<int>(std::min<double>((newestFrame_ - newest.startFrame) / layout_.hopFrames, longestHops_));
    running_.start(ago(back).pitch);
  }
  runningStartFrame_ = newest.startFrame;
  for (; back >= 0; --back) running_.add(ago(back).pitch);
  newest.centre = running_.centre();
  newest.steadiness = running_.steadiness();
}

void Melody::labelFromSpan(const Span* span, const Settings& settings) noexcept {
  path_.reset();
  if (!span) return;
  Moment& moment = ago(0);
  moment = {moment.sung, moment.pitch, span->note, span->gap, span->amount, true, span->shape};
  if (settings.anyOctave) moment.note.pitch += 12 * std::floor((moment.sung.pitch - span->note.pitch) / 12 + 0.5);
}

const Span* Melody::spanAt(const Settings& settings) const noexcept {
  const auto span = std::ranges::upper_bound(settings.spans, newestFrame_, {}, &Span::endFrame);
  return span != settings.spans.end() && span->startFrame <= newestFrame_ ? &*span : nullptr;
}

/// Returns how many of the newest moments it labelled.
int Melody::labelFromScale(int smoothedHops, const Settings& settings) noexcept {
  if (smoothedHops > 1) path_.reset();
  const auto [index, hops] = path_.follow(ago(0).pitch, settings);
  const bool changed = ago(1).note.pitch != settings.notes[index].pitch;
  const int revised = std::max(smoothedHops, changed ? std::min(hops, static_cast<int>(mask_)) : 1);
  for (int back = 0; back < revised; ++back) label(ago(back), settings.notes, index);
  return revised;
}

Held Melody::held() noexcept {
  const double ageHops = (newestFrame_ - present().startFrame) / layout_.hopFrames - layout_.noteHops;
  const int before = static_cast<int>(std::min<double>(ageHops, longestHops_));
  // Each step back lands just before the start of a later note.
  int after = layout_.noteHops;
  while (at(after).startFrame != present().startFrame) {
    after = layout_.noteHops - 1 - static_cast<int>((newestFrame_ - at(after).startFrame) / layout_.hopFrames);
  }

  if (seesAhead()) return {medianCentre(before, after), before, after};
  return {at(after).centre, before, after, after < layout_.noteHops, at(after).steadiness};
}

double Melody::medianCentre(int before, int after) noexcept {
  const bool fresh = heldStartFrame_ != present().startFrame;
  heldStartFrame_ = present().startFrame;
  // A note that was in view from its first moment is taken whole. In a longer one the window slides inwards near either
  // end, so that it still spans whole cycles of vibrato.
  const int seen = before + after + 1;
  const bool whole = seen <= layout_.noteHops;
  const int length = whole ? seen : std::min(seen, centreHops_);
  const int first = std::clamp(-length / 2, -before, after + 1 - length);
  const double note = present().note.pitch;
  median_ += static_cast<float>(heldNote_ - note);
  heldNote_ = note;
  for (int i = 0; i < length; ++i) offsets_[i] = static_cast<float>(at(first + i).pitch - note);

  const float taper = whole ? 0 : static_cast<float>(length * length) / static_cast<float>(centreHops_ * centreHops_);
  if (fresh) median_ = kernels_.meanNear(offsets_.data(), length, taper, 0, 0);
  for (int step = fresh ? kFirstMedianSteps : kLaterMedianSteps; step > 0; --step) {
    median_ = kernels_.meanNear(offsets_.data(), length, taper, median_, kMedianSharpness);
  }

  const int nearby = std::min(length, centreHops_ / 2), from = std::clamp(-first - nearby / 2, 0, length - nearby);
  const double drift = kernels_.meanNear(offsets_.data() + from, nearby, 0, median_, kDriftSharpness) - median_;
  return note + median_ + std::clamp(drift, -kMostDriftSemitones, kMostDriftSemitones);
}

}  // namespace intonate
