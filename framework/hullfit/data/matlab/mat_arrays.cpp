#include <fcntl.h>
#include <fmt/format.h>
#include <matio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/internal/number_buffer.hpp>
#include <hullfit/data/internal/seekable_file.hpp>
#include <hullfit/data/matlab/mat_arrays.hpp>
#include <hullfit/data/matlab/mat_check.hpp>
#include <limits>

namespace hullfit::data {
namespace {

/// What the child sends for each array, before its name, its numbers and their `Digits`.
struct Preface {
  enum class Kind : std::size_t {
    end,
    numbers,
    text,
    cells,
    complex,
    sparse,
    cube,
    structs,
    object
  };
  Kind kind = Kind::end;
  std::size_t name_size = 0;
  std::size_t rows = 0;
  std::size_t columns = 0;
};

constexpr std::array<std::string_view, 9> obstacles{"",
                                                    "",
                                                    "text",
                                                    "a cell array",
                                                    "complex",
                                                    "a sparse matrix",
                                                    "an array of more than two dimensions",
                                                    "an array of structs",
                                                    "a MATLAB object, such as a table"};

template <class Number>
bool fits_double([[maybe_unused]] Number number) {
  if constexpr (std::numeric_limits<Number>::digits > std::numeric_limits<double>::digits) {
    // The greatest integer rounds up to a power of two that cannot be converted back.
    const auto rounded = static_cast<double>(number);
    return rounded < static_cast<double>(std::numeric_limits<Number>::max()) &&
           static_cast<Number>(rounded) == number;
  }
  return true;
}

/// The child's side. Any trouble ends the process without the closing preface.
class Sender {
 public:
  Sender(int pipe, const std::string& path) : pipe_(pipe) {
    Mat_LogInitFunc("hullfit", [](int level, char*) {
      if (level == MATIO_LOG_LEVEL_ERROR || level == MATIO_LOG_LEVEL_CRITICAL) ::_exit(1);
    });
    file_ = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
    if (file_ == nullptr) ::_exit(1);
  }

  void send_all() {
    while (matvar_t* variable = Mat_VarReadNextInfo(file_)) {
      // The one without a name holds the insides of objects.
      if (variable->name != nullptr && variable->name[0] != 0) send(*variable, variable->name, 0);
      Mat_VarFree(variable);
    }
    send_preface({}, "");
  }

 private:
  template <class Item>
  void write(const Item* items, std::size_t count) const {
    if (!write_all(pipe_, {reinterpret_cast<const char*>(items), count * sizeof(Item)})) ::_exit(1);
  }

  void send_preface(Preface preface, const std::string& name) const {
    preface.name_size = name.size();
    write(&preface, 1);
    write(name.data(), name.size());
  }

  void send(matvar_t& variable, const std::string& name, int depth) {
    std::vector<std::size_t> sizes(variable.dims, variable.dims + variable.rank);
    if (sizes.size() > 2) std::erase(sizes, 1);
    sizes.resize(std::max<std::size_t>(sizes.size(), 2), 1);
    const Preface preface{kind_of(variable, sizes.size()), 0, sizes[0], sizes[1]};
    if (preface.kind == Preface::Kind::structs && sizes == std::vector<std::size_t>{1, 1} &&
        depth < 8) {
      // matio reaches the fields of a compressed struct only by reading all of it.
      if (depth == 0 && Mat_VarReadDataAll(file_, &variable) != 0) ::_exit(1);
      for (std::size_t index = 0; index < Mat_VarGetNumberOfFields(&variable); ++index) {
        matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, index, 0);
        if (field == nullptr) continue;
        send(*field, name + '.' + Mat_VarGetStructFieldnames(&variable)[index], depth + 1);
      }
      return;
    }
    send_preface(preface, name);
    if (preface.kind != Preface::Kind::numbers || preface.rows == 0 || preface.columns == 0) return;
    if (preface.rows > limits::decompressed_bytes / sizeof(double) / preface.columns) ::_exit(1);
    if (depth == 0 && Mat_VarReadDataAll(file_, &variable) != 0) ::_exit(1);
    send_numbers(variable, preface.rows * preface.columns);
  }

  static Preface::Kind kind_of(const matvar_t& variable, std::size_t rank) {
    switch (variable.class_type) {
      case MAT_C_CELL:
        return Preface::Kind::cells;
      case MAT_C_STRUCT:
        return Preface::Kind::structs;
      case MAT_C_CHAR:
        return Preface::Kind::text;
      case MAT_C_SPARSE:
        return Preface::Kind::sparse;
      default:
        break;
    }
    if (variable.class_type < MAT_C_DOUBLE || variable.class_type > MAT_C_UINT64) {
      return Preface::Kind::object;
    }
    if (variable.isComplex != 0) return Preface::Kind::complex;
    return rank > 2 ? Preface::Kind::cube : Preface::Kind::numbers;
  }

  void send_numbers(const matvar_t& variable, std::size_t count) const {
    // In the order of matio's classes.
    constexpr std::array senders{&Sender::send_as<double>,       &Sender::send_as<float>,
                                 &Sender::send_as<std::int8_t>,  &Sender::send_as<std::uint8_t>,
                                 &Sender::send_as<std::int16_t>, &Sender::send_as<std::uint16_t>,
                                 &Sender::send_as<std::int32_t>, &Sender::send_as<std::uint32_t>,
                                 &Sender::send_as<std::int64_t>, &Sender::send_as<std::uint64_t>};
    (this->*senders.at(variable.class_type - MAT_C_DOUBLE))(variable, count);
  }

  template <class Number>
  void send_as(const matvar_t& variable, std::size_t count) const {
    if (variable.data == nullptr || variable.nbytes != count * sizeof(Number)) ::_exit(1);
    const auto* numbers = static_cast<const Number*>(variable.data);
    constexpr std::size_t piece_size = 8192;
    for (std::size_t first = 0; first < count; first += piece_size) {
      const Vector piece(numbers + first, numbers + std::min(count, first + piece_size));
      write(piece.data(), piece.size());
    }
    const Digits digits =
        std::all_of(numbers, numbers + count, fits_double<Number>) ? Digits::binary : Digits::lost;
    write(&digits, 1);
  }

  int pipe_;
  mat_t* file_;
};

[[noreturn]] void run_child(int pipe, const std::string& path) {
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
    Sender(pipe, path).send_all();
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
      run_child(pipe_[1], path);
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

std::vector<MatArray> load_mat_arrays(const std::string& path, const Settings& settings,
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
  std::size_t cells_left = limits::decompressed_bytes / sizeof(double);
  for (Preface preface; receive(&preface, sizeof preface), preface.kind != Preface::Kind::end;) {
    MatArray array{std::string(preface.name_size, '\0'),
                   std::string(obstacles.at(static_cast<std::size_t>(preface.kind))), preface.rows,
                   preface.columns};
    receive(array.name.data(), array.name.size());
    if (array.obstacle.empty() && array.columns > 0) {
      if (array.rows > cells_left / array.columns) {
        settings.fail(fmt::format("its numbers take more than the limit of {} MiB",
                                  limits::decompressed_bytes / limits::mebibyte));
      }
      const std::size_t count = array.rows * array.columns;
      cells_left -= count;
      NumberBuffer numbers;
      numbers.reserve(count);
      receive(numbers.data(), count * sizeof(double));
      if (count > 0) receive(&array.digits, sizeof array.digits);
      mark_gaps({numbers.data(), count});
      array.values = numbers.release(count);
    }
    arrays.push_back(std::move(array));
  }
  return arrays;
}

}  // namespace hullfit::data
