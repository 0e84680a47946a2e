#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>

#include "live/wake_event.h"
#include "worker_threads.h"

namespace intonate {

/// The caller and one more thread. The caller never waits for that one to wake, so a busy machine loses little. Either
/// sleeps when it has to wait.
class SecondThread final : public WorkerThreads {
 public:
  SecondThread() : thread_([this] { serve(); }) {}

  ~SecondThread() override {
    state_ = State::dismissed;
    wake_.signal();
    thread_.join();
  }

 private:
  enum class State { idle, offered, joined, dismissed };
  /// A caller that has caught up sleeps until this many parts are ready, since waking costs about as much as one.
  static constexpr int kLeadParts = 6;

  void run(int parts, Order order, Stages& stages) noexcept override {
    parts_ = parts;
    order_ = order;
    stages_ = &stages;
    begun_ = claimed_ = awaited_ = 0;
    state_ = State::offered;
    wake_.signal();
    finishParts(0);
    if (move(State::offered, State::idle)) return;
    while (state_ != State::idle) progress_.wait();
  }

  void serve() noexcept {
    for (; state_ != State::dismissed; wake_.wait()) {
      if (!move(State::offered, State::joined)) continue;
      {
        const std::lock_guard turn(beginning_);
        beginThrough(parts_ - 1);
      }
      if (order_ == Order::any) finishParts(1);
      state_ = State::idle;
      progress_.signal();
    }
  }

  void finishParts(int worker) noexcept {
    for (int part = claimed_++; part < parts_; part = claimed_++) {
      if (begun_ <= part) catchUp(part);
      stages_->finish(part, worker);
    }
  }

  /// The caller begins a part itself, unless the other thread has joined in, and so is beginning them all.
  void catchUp(int part) noexcept {
    while (state_ == State::offered) {
      const std::unique_lock turn(beginning_, std::try_to_lock);
      if (turn) return beginThrough(part);
    }
    const int wanted = awaited_ = std::min(part + kLeadParts, parts_);
    while (begun_ < wanted) progress_.wait();
  }

  void beginThrough(int last) noexcept {
    while (begun_ <= last) {
      stages_->begin(begun_);
      if (++begun_ == awaited_) progress_.signal();
    }
  }

  bool move(State from, State to) noexcept { return state_.compare_exchange_strong(from, to); }

  int parts_ = 0;
  Order order_ = Order::strict;
  Stages* stages_ = nullptr;
  std::atomic<State> state_ = State::idle;
  std::atomic<int> begun_ = 0;
  std::atomic<int> claimed_ = 0;
  std::atomic<int> awaited_ = 0;
  std::mutex beginning_;
  WakeEvent wake_;
  WakeEvent progress_;
  std::thread thread_;
};

}  // namespace intonate
