#include "live/wake_event.h"

#include <stdexcept>

#ifdef _WIN32

#include <windows.h>

namespace intonate {

WakeEvent::WakeEvent() : event_(CreateEventW(nullptr, FALSE, FALSE, nullptr)) {
  if (!event_) throw std::runtime_error("too many handles are open");
}

WakeEvent::~WakeEvent() { CloseHandle(event_); }

void WakeEvent::signal() noexcept { SetEvent(event_); }

void WakeEvent::wait() noexcept { WaitForSingleObject(event_, INFINITE); }

}  // namespace intonate

#else

#include <fcntl.h>
#include <unistd.h>

namespace intonate {

// A pipe, because macOS has no unnamed semaphores, and C++'s own may be built on a mutex.
WakeEvent::WakeEvent() {
  if (pipe(pipe_) < 0) throw std::runtime_error("too many files are open");
  for (const int end : pipe_) fcntl(end, F_SETFD, FD_CLOEXEC);
  fcntl(pipe_[1], F_SETFL, O_NONBLOCK);
}

WakeEvent::~WakeEvent() {
  for (const int end : pipe_) close(end);
}

void WakeEvent::signal() noexcept {
  // A pipe that is too full for this has been signalled already.
  [[maybe_unused]] const auto written = write(pipe_[1], "", 1);
}

void WakeEvent::wait() noexcept {
  char rings[64];
  [[maybe_unused]] const auto count = read(pipe_[0], rings, sizeof rings);
}

}  // namespace intonate

#endif
