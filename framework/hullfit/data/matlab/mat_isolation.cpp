// matio in a child process, for programs that ask for it.
#include <fcntl.h>
#include <matio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <hullfit/data/descriptor.hpp>
#include <hullfit/data/internal/input.hpp>
#include <hullfit/data/internal/number_buffer.hpp>
#include <hullfit/data/isolation.hpp>
#include <hullfit/data/matlab/mat_arrays.hpp>
#include <hullfit/data/matlab/mat_check.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::data {
namespace {

std::atomic<bool> is_isolating = false;

/// What the child sends before an array's name, obstacle and numbers. The last has no name, and as
/// its obstacle the message of an error, if there was one.
struct Preface {
  std::size_t name_size = 0;
  std::size_t obstacle_size = 0;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t value_count = 0;
  std::size_t digits = 0;
};

void send(int pipe, const MatArray& array) {
  const Preface preface{array.name.size(),   array.obstacle.size(),
                        array.rows,          array.columns,
                        array.values.size(), static_cast<std::size_t>(array.digits)};
  if (!write_all(pipe, {reinterpret_cast<const char*>(&preface), sizeof preface}) ||
      !write_all(pipe, array.name + array.obstacle) ||
      !write_all(pipe, {reinterpret_cast<const char*>(array.values.data()),
                        array.values.size() * sizeof(double)})) {
    ::_exit(1);
  }
}

/// Any other trouble ends the process without the last preface.
[[noreturn]] void run_child(int pipe, const std::string& path, const Settings& settings) {
  const int quiet = ::open("/dev/null", O_WRONLY);
  pipe = ::fcntl(pipe, F_DUPFD, STDERR_FILENO + 1);
  ::dup2(quiet, STDOUT_FILENO);
  ::dup2(quiet, STDERR_FILENO);
  const rlimit no_core{0, 0};
  const rlimit seconds{60, 60};
  ::setrlimit(RLIMIT_CORE, &no_core);
  ::setrlimit(RLIMIT_CPU, &seconds);
  for (const int fault : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE}) std::signal(fault, SIG_DFL);
  Mat_LogInitFunc("hullfit", [](int level, char*) {
    if (level == MATIO_LOG_LEVEL_ERROR || level == MATIO_LOG_LEVEL_CRITICAL) ::_exit(1);
  });
  try {
    read_mat_arrays(path, settings, [&](const MatArray& array) { send(pipe, array); });
    send(pipe, {});
  } catch (const InputError& error) {
    send(pipe, {.obstacle = error.what()});
  } catch (...) {
    ::_exit(1);
  }
  ::_exit(0);
}

class Child {
 public:
  Child(const std::string& path, const Settings& settings) {
    if (::pipe(pipe_.data()) != 0) settings.fail("cannot start to read it: " + system_cause());
    id_ = ::fork();
    if (id_ == 0) {
      ::close(pipe_[0]);
      run_child(pipe_[1], path, settings);
    }
    const std::string cause = system_cause();
    ::close(pipe_[1]);
    if (id_ > 0) return;
    ::close(pipe_[0]);
    settings.fail("cannot start to read it: " + cause);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    ::kill(id_, SIGKILL);
    ::close(pipe_[0]);
    while (::waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  int output() const { return pipe_[0]; }

 private:
  std::array<int, 2> pipe_{};
  pid_t id_ = -1;
};

std::vector<MatArray> load_through_child(const std::string& path, const Settings& settings,
                                         const Context& context) {
  const Child child(path, settings);
  FileInput input(child.output(), settings, context);
  const auto receive = [&](void* target, std::size_t size) {
    for (std::size_t done = 0; done < size;) {
      const std::size_t count = input.read(static_cast<char*>(target) + done, size - done);
      if (count == 0) fail_as_damaged_mat(settings);
      done += count;
    }
  };
  std::vector<MatArray> arrays;
  while (true) {
    Preface preface;
    receive(&preface, sizeof preface);
    MatArray array{.name = std::string(preface.name_size, '\0'),
                   .obstacle = std::string(preface.obstacle_size, '\0'),
                   .rows = preface.rows,
                   .columns = preface.columns,
                   .digits = static_cast<Digits>(preface.digits)};
    receive(array.name.data(), array.name.size());
    receive(array.obstacle.data(), array.obstacle.size());
    if (array.name.empty() && array.obstacle.empty()) return arrays;
    if (array.name.empty()) throw InputError(array.obstacle);
    if (preface.value_count > 0) {
      NumberBuffer numbers;
      numbers.reserve(preface.value_count);
      receive(numbers.data(), preface.value_count * sizeof(double));
      array.values = numbers.release(preface.value_count);
    }
    arrays.push_back(std::move(array));
  }
}

}  // namespace

void isolate_fragile_readers(bool isolate) { is_isolating = isolate; }

std::vector<MatArray> load_mat_arrays(const std::string& path, const Settings& settings,
                                      const Context& context) {
  if (is_isolating) return load_through_child(path, settings, context);
  std::vector<MatArray> arrays;
  read_mat_arrays(path, settings, [&](MatArray array) {
    context.check_cancelled();
    arrays.push_back(std::move(array));
  });
  return arrays;
}

}  // namespace hullfit::data
