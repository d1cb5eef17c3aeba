#include "supervisor.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>

#include "console.hpp"

namespace hullfit::cli {
namespace {

std::atomic<bool> interrupt_seen = false;
std::atomic<pid_t> child = 0;

/// Memory that outlives a child.
struct Shared {
  /// A hash of the guard's label; 0 outside plugins.
  std::size_t activity = 0;
  bool finished = false;
  bool warned = false;
};

Shared& shared() {
  static Shared& memory = []() -> Shared& {
    void* pages =
        mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();
    return *new (pages) Shared;
  }();
  return memory;
}

void on_interrupt(int /*signal*/) {
  const bool again = interrupt_seen.exchange(true);
  if (child > 0) {
    kill(child, SIGINT);
  } else if (!again) {
    alarm(1);
  }
}

void on_alarm(int /*signal*/) { _exit(interrupted); }

void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  sigaction(signal, &action, nullptr);
}

using Deaths = std::map<std::size_t, std::string>;

[[noreturn]] void be_child(const std::function<ExitStatus(const host::Guard&)>& work,
                           const Deaths& deaths) {
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  const host::Guard guard = [&](const std::string& label) {
    const std::size_t activity = label.empty() ? 0 : std::hash<std::string>()(label) | 1;
    if (deaths.contains(activity)) throw std::runtime_error(deaths.at(activity));
    shared().activity = activity;
  };
  const ExitStatus status = report_errors([&] { return work(guard); });
  shared().finished = true;
  std::fflush(nullptr);
  _exit(status);
}

}  // namespace

std::string cause_of_death(int status) {
  if (WIFEXITED(status))
    return fmt::format("it ended the process with status {}", WEXITSTATUS(status));
  if (WTERMSIG(status) == SIGKILL) return "it was killed, perhaps for want of memory";
  return fmt::format("it crashed ({})", strsignal(WTERMSIG(status)));
}

void watch_for_interrupts() {
  handle(SIGINT, on_interrupt);
  handle(SIGALRM, on_alarm);
  handle(SIGCHLD, SIG_DFL);
  // A file size limit then gives a write error.
  handle(SIGXFSZ, SIG_IGN);
}

bool is_interrupted() { return interrupt_seen; }

void allow_time_to_save() {
  constexpr unsigned seconds = 30;
  if (is_interrupted()) alarm(seconds);
}

ExitStatus supervise(const std::function<ExitStatus(const host::Guard&)>& work) {
  Deaths deaths;
  while (!is_interrupted()) {
    shared().activity = 0;
    const pid_t process = fork();
    if (process < 0) return work({});
    if (process == 0) be_child(work, deaths);
    child = process;
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
    }
    child = 0;
    if (shared().finished && WIFEXITED(status)) return static_cast<ExitStatus>(WEXITSTATUS(status));
    if (is_interrupted()) break;
    if (shared().activity == 0)
      throw std::runtime_error("hullfit could not go on: " + cause_of_death(status));
    deaths[shared().activity] = cause_of_death(status);
  }
  throw Cancelled();
}

host::Registry load_plugins(const std::vector<std::filesystem::path>& folders,
                            const host::Guard& guard) {
  host::Registry registry(folders, guard);
  if (!std::exchange(shared().warned, true)) {
    for (const std::string& warning : registry.warnings()) tell("warning: " + warning);
  }
  return registry;
}

}  // namespace hullfit::cli
