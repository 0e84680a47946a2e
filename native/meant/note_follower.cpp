#include "meant/note_follower.h"

namespace intonate {
namespace {

constexpr double kShortestNoteSeconds = 0.1, kSmallestStepSemitones = 0.5;
// A singer reaches a note late, so its centre leans on its later and steadier hops, and forgets those long past.
constexpr double kSettledSeconds = 0.3, kSlidingWeight = 0.1, kMemorySeconds = 0.5;
// A note that is still going is weighed as if it will last this much longer.
constexpr double kLikelySeconds = 0.2;
// It is weighed again when its centre has moved by this much.
constexpr double kMovedSemitones = 0.04;
// Between these ages a note comes to keep its target, as if it were this much nearer to it than it is.
constexpr double kLoyalFromSeconds = 0.06, kLoyalBySeconds = 0.2, kLoyaltySemitones = 0.2;
// Past its start, a note must rest at another target for longer than a vibrato does at its turn.
constexpr double kYoungSeconds = 0.09, kDwellSeconds = 0.04;
// The evidence of a key fades by this much at each note.
constexpr double kEvidenceMemory = 0.97;
constexpr int kOldestHops = 1 << 20;

}  // namespace

NoteFollower::NoteFollower(const Config& config, const Layout& layout)
    : layout_(layout),
      chords_(config.chords),
      chordSeconds_(config.chordSeconds),
      memory_(std::exp(-layout.hopSeconds / kMemorySeconds)),
      stairs_(layout.hopSeconds),
      running_(layout.hopSeconds) {}

void NoteFollower::follow(double pitch, int hops, double frame, const NoteModel& model) noexcept {
  ended_ = {};
  hasJustBegun_ = false;
  if (!model.listens) {
    age_ = 0;
    return;
  }
  use(model.prior);
  frame_ = frame;
  ++newest_;
  if (pitch == 0) {
    if (age_++ > 0) end(1, model);
    age_ = 0;
    return;
  }

  hops = std::min<int>(hops, kKeptHops - 1);
  for (int back = 0; back < hops; ++back) hopAt(back).pitch = static_cast<float>(pitch);
  const bool restarts = age_ == 0 || hops > 1;
  if (restarts) stairs_.reset();
  stairs_.add(pitch);
  age_ = std::min(age_ + 1, kOldestHops);
  const bool hasStepped = stairs_.hops() < static_cast<unsigned>(age_ - stairsLateHops_);
  if (restarts) {
    stairsLateHops_ = hops - 1;
    begin(hops - 1);
  } else if (hasStepped && std::abs(stairs_.pitch() - level_) >= kSmallestStepSemitones) {
    const int stepHops = static_cast<int>(std::min(stairs_.hops(), kKeptHops - 1));
    end(stepHops, model);
    stairsLateHops_ = 0;
    begin(stepHops - 1);
  } else {
    if (!hasStepped) level_ = stairs_.pitch();
    measure(0);
  }
  choose(model);
}

/// Forgets the singer, if the prior is not the one that was used so far.
void NoteFollower::use(const MelodyPrior& prior) noexcept {
  if (prior == filter_.prior()) return;
  filter_.begin(prior);
  logEvidence_ = offset_ = 0;
  chooser_ = {};
  expectNext();
  weighedPitch_ = 0;
}

void NoteFollower::begin(int hopsAgo) noexcept {
  running_.start(hopAt(hopsAgo).pitch);
  level_ = stairs_.pitch();
  centreWeight_ = spreadWeight_ = weighedPitch_ = 0;
  target_ = 0;
  hasJustBegun_ = true;
  for (age_ = 0; hopsAgo >= 0; --hopsAgo) {
    ++age_;
    measure(hopsAgo);
  }
}

/// Takes in the hop that makes the note `age_` long.
void NoteFollower::measure(int hopsAgo) noexcept {
  Hop& hop = hopAt(hopsAgo);
  running_.add(hop.pitch);
  const double weight =
      square(std::min(age_ * layout_.hopSeconds, kSettledSeconds)) * (kSlidingWeight + running_.steadiness());
  centreWeight_ = memory_ * centreWeight_ + weight;
  centre_ += (running_.centre() - centre_) * weight / centreWeight_;
  spreadWeight_ = memory_ * spreadWeight_ + 1;
  spread_ += (std::min(1.0, std::abs(hop.pitch - centre_)) - spread_) / spreadWeight_;
  hop.centre = static_cast<float>(centre_);
  hop.spread = static_cast<float>(spread_);
}

/// The note's last hop was this long ago.
void NoteFollower::end(int hopsAgo, const NoteModel& model) noexcept {
  const double seconds = (age_ - hopsAgo) * layout_.hopSeconds;
  if (seconds < kShortestNoteSeconds) return;
  const Hop& last = hopAt(hopsAgo);
  observe(age_ - 1, seconds, model);
  note_.pitch = last.centre - model.keyboard;
  note_.spread = last.spread;
  logEvidence_ = kEvidenceMemory * logEvidence_ + std::log(filter_.add(note_));
  expectNext();
  chooser_.weigh(note_);
  chooser_.addTo(chooser_.usage(), note_);
  offset_ = chooser_.offset();
  lastEndFrame_ = frame_ - (hopsAgo - 1) * layout_.hopFrames;
  ended_ = {lastEndFrame_, seconds, last.centre, last.spread, static_cast<double>(chooser_.likeliest())};
  endedTarget_ = chooser_.likeliest(model.allowed);
}

void NoteFollower::choose(const NoteModel& model) noexcept {
  const double seconds = age_ * layout_.hopSeconds;
  const double pitch = running_.centre() - model.keyboard;
  if (std::abs(pitch - weighedPitch_) > kMovedSemitones) {
    weighedPitch_ = pitch;
    const double loyalty = target_ == 0 ? 0 : kLoyaltySemitones * ramp(seconds, kLoyalFromSeconds, kLoyalBySeconds);
    const int recentHops = std::min<int>(age_, kKeptHops);
    observe(recentHops - 1, recentHops * layout_.hopSeconds + kLikelySeconds, model);
    note_.pitch = pitch + std::clamp(target_ + chooser_.offset() - pitch, -loyalty, loyalty);
    note_.spread = 0;
    chooser_.weigh(note_);
    wanted_ = chooser_.likeliest(model.allowed);
  }
  wantedSeconds_ = wanted_ == target_ ? 0 : wantedSeconds_ + running_.steadiness() * layout_.hopSeconds;
  if (target_ == 0 || seconds < kYoungSeconds || wantedSeconds_ > kDwellSeconds) target_ = wanted_;
}

/// Places the observation in time, from its first hop.
void NoteFollower::observe(int hopsAgo, double seconds, const NoteModel& model) noexcept {
  const double startFrame = frame_ - 1.0 * hopsAgo * layout_.hopFrames;
  note_.startSeconds = (startFrame - model.backingFrame) / layout_.sampleRate;
  note_.seconds = seconds;
  note_.restSeconds = std::max(0.0, startFrame - lastEndFrame_) / layout_.sampleRate;
  note_.hear(model.prior.hasBacking ? std::span(chords_) : std::span<float>(), chordSeconds_);
}

void NoteFollower::expectNext() noexcept {
  chooser_.commit(filter_.belief(), chooser_);
  chooser_.expect(filter_.belief(), filter_.prior());
  chooser_.trust(logEvidence_, filter_.prior());
}

}  // namespace intonate
