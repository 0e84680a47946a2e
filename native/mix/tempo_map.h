#pragma once

#include <algorithm>
#include <vector>

namespace intonate {

/// Where each moment of the input falls in the output, through the recent changes of tempo.
class TempoMap {
 public:
  /// It reaches `keptFrames` back. Of three changes within `grainFrames`, the first two are averaged. Nothing older
  /// may move, since the output has been paced by it.
  TempoMap(double tempo, int keptFrames, int grainFrames)
      : grainFrames_(grainFrames), breakpoints_(2 * keptFrames / grainFrames + 4, {0, 0, tempo}), firstTempo_(tempo) {}

  /// From this frame of the input on.
  void change(double input, double tempo) noexcept {
    const Breakpoint corner = {input, outputAt(input), tempo};
    if (count_ > 1 && input - back(1).input < grainFrames_) {
      --count_;
      Breakpoint& before = breakpoints_[(count_ - 1) % breakpoints_.size()];
      if (input > before.input) before.tempo = (input - before.input) / (corner.output - before.output);
    }
    breakpoints_[count_++ % breakpoints_.size()] = corner;
  }

  double outputAt(double input) const noexcept {
    const Breakpoint corner = lastAt(&Breakpoint::input, input);
    return corner.output + (input - corner.input) / corner.tempo;
  }

  double inputAt(double output) const noexcept {
    const Breakpoint corner = lastAt(&Breakpoint::output, output);
    return corner.input + (output - corner.output) * corner.tempo;
  }

  /// Whether the tempo has been 1 ever since this frame of the input.
  bool isPlainSince(double input) const noexcept {
    return back(0).tempo == 1 && (back(0).input <= input || count_ == 1);
  }

 private:
  struct Breakpoint {
    double input;
    double output;
    double tempo;
  };

  const Breakpoint& back(size_t age) const noexcept { return breakpoints_[(count_ - 1 - age) % breakpoints_.size()]; }

  Breakpoint lastAt(double Breakpoint::*field, double value) const noexcept {
    for (size_t age = 0; age < std::min(count_, breakpoints_.size()); ++age) {
      if (back(age).*field <= value) return back(age);
    }
    return {0, 0, firstTempo_};
  }

  int grainFrames_;
  std::vector<Breakpoint> breakpoints_;
  double firstTempo_;
  size_t count_ = 1;
};

}  // namespace intonate
