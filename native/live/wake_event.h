#pragma once

namespace intonate {

/// Lets the audio thread wake another, without taking a lock.
class WakeEvent {
 public:
  WakeEvent();
  ~WakeEvent();
  WakeEvent(const WakeEvent&) = delete;
  WakeEvent& operator=(const WakeEvent&) = delete;

  /// Never waits.
  void signal() noexcept;
  /// Returns once it has been signalled since the last return, and now and then for no reason.
  void wait() noexcept;

 private:
#ifdef _WIN32
  void* event_;
#else
  int pipe_[2];
#endif
};

}  // namespace intonate
