#pragma once

namespace intonate {

/// Threads that a host lends to an engine, to share the work of long blocks. The output is the same without them.
class WorkerThreads {
 public:
  static constexpr int kWorkers = 2;
  /// An engine hands over at most so many frames at once, and keeps a block of fewer than the least to itself.
  static constexpr int kMostFrames = 65536, kLeastFrames = 16384;
  /// Long enough to be worth passing between cores, short enough that neither waits long for the other.
  static constexpr int kPartFrames = 2048;

  /// Whether the second stage, like the first, must take the parts one after another.
  enum class Order { strict, any };

  virtual ~WorkerThreads() = default;

  /// Calls `begin(part)` for each part in order, and then `finish(part, worker)`, while later parts are being begun.
  template <typename Begin, typename Finish>
  void share(int parts, Order order, Begin begin, Finish finish) noexcept {
    struct Calls final : Stages {
      Calls(Begin& first, Finish& second) : first_(first), second_(second) {}
      void begin(int part) noexcept override { first_(part); }
      void finish(int part, int worker) noexcept override { second_(part, worker); }
      Begin& first_;
      Finish& second_;
    } calls(begin, finish);
    run(parts, order, calls);
  }

 protected:
  struct Stages {
    virtual void begin(int part) noexcept = 0;
    virtual void finish(int part, int worker) noexcept = 0;

   protected:
    ~Stages() = default;
  };

  virtual void run(int parts, Order order, Stages& stages) noexcept = 0;
};

}  // namespace intonate
