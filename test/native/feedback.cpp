// Usage: feedback howl|backing|dry
// Closes the loop round the live callback, through a simulated room.

#include <cmath>

#include "live/duplex.h"
#include "support/dice.h"
#include "support/program.h"

using namespace intonate;
using namespace intonate::checks;

namespace {

constexpr int kRate = 16000, kBlockFrames = 64;
using Signal = std::vector<float>;

struct Loop {
  double gain;
  double delaySeconds;
  double untilSeconds = 1e9;
  bool guards = true;
};

struct Heard {
  Signal played;
  bool hasFedBack;
};

/// Short notes with vibrato and breath. It rests from 3 to 5 s.
Signal voice(int seconds) {
  Dice dice(1);
  Signal samples(seconds * kRate);
  double turns = 0;
  for (int i = 0; i < std::ssize(samples); ++i) {
    const double time = 1.0 * i / kRate, level = time > 3 && time < 5 ? 0 : std::abs(std::sin(7 * time));
    turns += 200 * std::exp2((static_cast<int>(7 * time / 3.14159) * 5 % 7 + 0.3 * std::sin(35 * time)) / 12) / kRate;
    for (int k = 1; k < 12; ++k) samples[i] += static_cast<float>(0.08 * level * std::sin(6.283185 * k * turns) / k);
    samples[i] += static_cast<float>(level * dice.between(-0.004, 0.004));
  }
  return samples;
}

Heard run(const Signal& sung, const Loop& loop, const Signal& backing = {}) {
  const Config config = {.sampleRate = kRate, .method = Method::psola, .latencyFrames = 80};
  Settings settings = {};
  settings.amount = backing.empty();
  for (int pitch = 40; pitch < 90; ++pitch) settings.notes.push_back({1.0 * pitch});
  Duplex duplex(config, {1, 1, false, !backing.empty(), false, loop.guards, true}, settings);
  Signal played(sung.size()), heard(kBlockFrames);
  const int delay = static_cast<int>(loop.delaySeconds * kRate);
  for (int at = 0; at < std::ssize(sung); at += kBlockFrames) {
    const auto playedAt = [&](int frame) { return frame < 0 || at > loop.untilSeconds * kRate ? 0 : played[frame]; };
    for (int i = 0; i < kBlockFrames; ++i) {
      const double echo = playedAt(at + i - delay) + 0.2 * playedAt(at + i - delay - 700);
      heard[i] = std::clamp(static_cast<float>(sung[at + i] + loop.gain * echo), -1.0f, 1.0f);
    }
    if (!backing.empty()) duplex.addBacking(std::span(backing).subspan(at, kBlockFrames));
    duplex.run(heard.data(), &played[at], kBlockFrames, false);
  }
  return {played, duplex.hasFedBack()};
}

double levelDb(const Signal& samples, double from, double to) {
  double energy = 1e-12;
  for (int i = static_cast<int>(from * kRate); i < to * kRate; ++i) energy += samples[i] * samples[i];
  return 10 * std::log10(energy / (to - from));
}

void checkHowl() {
  const Signal sung = voice(16);
  const double voiceDb = levelDb(sung, 0, 3);
  require(levelDb(run(sung, {1.6, 0.08, 1e9, false}).played, 4, 5) > voiceDb + 15, "unguarded, it howls");
  for (const Loop& loop : {Loop{1.6, 0.08, 8}, Loop{1.1, 0.25, 8}, Loop{2.5, 0.012, 8}}) {
    const auto [played, hasFedBack] = run(sung, loop);
    require(hasFedBack, "it tells of feedback");
    require(levelDb(played, 1.3, 3) < voiceDb + 3, "the howl is stopped");
    require(levelDb(played, 4, 5) < voiceDb - 20, "a rest is quiet");
    require(levelDb(played, 5, 8) > voiceDb - 20, "the singer is heard");
    require(std::abs(levelDb(played, 15, 16) - levelDb(sung, 15, 16)) < 1, "the level comes back");
  }
}

void checkDry() {
  Signal tone(5 * kRate);
  for (int i = 0; i < std::ssize(tone); ++i) tone[i] = static_cast<float>(0.9 * std::sin(6.283185 * 440 * i / kRate));
  for (const Signal& sung : {tone, voice(5)})
    require(run(sung, {0, 0.08}).played == run(sung, {0, 0.08, 1e9, false}).played, "with no leak, nothing changes");
}

void checkBacking() {
  Dice dice(2);
  Signal backing(8 * kRate), sung = voice(8);
  for (size_t i = 1; i < backing.size(); ++i)
    backing[i] = static_cast<float>(0.9 * backing[i - 1] + dice.between(-0.04, 0.04));
  // The guard would turn the voice down in one run and not in the other.
  const Loop leak = {.gain = 0.5, .delaySeconds = 0.08, .guards = false};
  const Signal wanted = run(sung, leak, Signal(sung.size())).played,
               alone = run(Signal(sung.size()), {0, 0.08}, backing).played;
  Signal left = run(sung, leak, backing).played;
  for (size_t i = 0; i < left.size(); ++i) left[i] -= wanted[i] + alone[i];
  require(levelDb(left, 5, 8) < levelDb(backing, 5, 8) - 6 - 12, "the backing's echo is 12 dB down after 5 s");
}

}  // namespace

int main(int argc, char** argv) {
  require(argc == 2, "the argument is howl, backing or dry");
  const std::string_view check = argv[1];
  (check == "howl" ? checkHowl : check == "dry" ? checkDry : checkBacking)();
}
