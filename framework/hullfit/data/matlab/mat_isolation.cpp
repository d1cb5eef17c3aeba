// The HDF5 library in a child process, for programs that ask for it.
#include <fcntl.h>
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
#include <hullfit/data/matlab/mat_versions.hpp>
#include <hullfit/sdk/errors.hpp>
#include <mutex>

namespace hullfit::data {
namespace {

std::atomic<bool> is_isolating = false;

/// What the child sends before a variable's name, kind, sizes, numbers and fields. The file's
/// variables are the fields of one more, whose name is the message of an error if there was one.
struct Preface {
  std::size_t form = 0;
  std::size_t digits = 0;
  std::size_t name_size = 0;
  std::size_t what_size = 0;
  std::size_t rank = 0;
  std::size_t value_count = 0;
  std::size_t field_count = 0;
};

void send(int pipe, const Variable& variable) {
  const auto put = [pipe](const auto* data, std::size_t count) {
    if (!write_all(pipe, {reinterpret_cast<const char*>(data), count * sizeof *data})) ::_exit(1);
  };
  const Preface preface{static_cast<std::size_t>(variable.form),
                        static_cast<std::size_t>(variable.numbers.digits),
                        variable.name.size(),
                        variable.what.size(),
                        variable.sizes.size(),
                        variable.numbers.values.size(),
                        variable.fields.size()};
  put(&preface, 1);
  put(variable.name.data(), preface.name_size);
  put(variable.what.data(), preface.what_size);
  put(variable.sizes.data(), preface.rank);
  put(variable.numbers.values.data(), preface.value_count);
  for (const Variable& field : variable.fields) send(pipe, field);
}

Variable receive(Input& pipe, const Settings& settings) {
  const auto get = [&](auto* data, std::size_t count) {
    const std::size_t size = count * sizeof *data;
    for (std::size_t done = 0; done < size;) {
      const std::size_t more = pipe.read(reinterpret_cast<char*>(data) + done, size - done);
      if (more == 0) fail_as_damaged_mat(settings);
      done += more;
    }
  };
  Preface preface;
  get(&preface, 1);
  Variable variable{.name = std::string(preface.name_size, '\0'),
                    .form = static_cast<Variable::Form>(preface.form),
                    .what = std::string(preface.what_size, '\0'),
                    .sizes = std::vector<std::size_t>(preface.rank)};
  NumberBuffer numbers;
  numbers.reserve(preface.value_count);
  get(variable.name.data(), preface.name_size);
  get(variable.what.data(), preface.what_size);
  get(variable.sizes.data(), preface.rank);
  get(numbers.data(), preface.value_count);
  variable.numbers = {numbers.release(preface.value_count), static_cast<Digits>(preface.digits)};
  while (variable.fields.size() < preface.field_count)
    variable.fields.push_back(receive(pipe, settings));
  return variable;
}

/// Any other trouble ends the process before all is sent.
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
  try {
    send(pipe, {.fields = read_mat73(path, settings, {})});
  } catch (const InputError& error) {
    send(pipe, {.name = error.what()});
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

}  // namespace

void isolate_fragile_readers(bool isolate) { is_isolating = isolate; }

Variables load_mat73(const std::string& path, const Settings& settings, const Context& context) {
  if (!is_isolating) {
    static std::mutex turn;  // HDF5 may be built for one thread only.
    const std::scoped_lock lock(turn);
    return read_mat73(path, settings, context);
  }
  const Child child(path, settings);
  FileInput pipe(child.output(), settings, context);
  Variable file = receive(pipe, settings);
  if (!file.name.empty()) throw InputError(file.name);
  return std::move(file.fields);
}

}  // namespace hullfit::data
