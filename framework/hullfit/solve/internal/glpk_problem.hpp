#pragma once

#include <glpk.h>

#include <array>
#include <csetjmp>
#include <functional>
#include <hullfit/sdk/geometry.hpp>

namespace hullfit::solve {

/// For GLPK's primal and dual feasibility. Its own is too coarse for multipliers that go to a
/// proof.
inline constexpr double glpk_tolerance = 1e-10;

/// A GLPK maximisation in an environment of its own, whose errors are exceptions.
///
/// GLPK keeps one environment for each thread: all problems, the hooks and the settings. On an
/// error it aborts the process, unless a hook jumps out, and then the whole environment must be
/// freed. So a calling program's environment is never used: if this thread has one, the work moves
/// to another.
class GlpkProblem {
 public:
  /// Gives `work` an empty problem of this size, perhaps on another thread, and waits for it.
  static void with(std::size_t rows, std::size_t columns,
                   const std::function<void(GlpkProblem&)>& work);

  GlpkProblem(const GlpkProblem&) = delete;
  GlpkProblem& operator=(const GlpkProblem&) = delete;

  /// Calls a GLPK function on the problem. Throws `std::bad_alloc` or `std::runtime_error`, after
  /// which the problem must not be used.
  template <typename Function, typename... Arguments>
  auto call(Function function, Arguments... arguments) {
    return guarded([&] { return function(problem_, arguments...); });
  }

  /// Calls glp_set_mat_row or glp_set_mat_col, which count from 1, with a dense vector.
  void set_entries(decltype(glp_set_mat_row) set, int position, VectorView entries);

 private:
  /// Takes over the environment that this thread has just made.
  GlpkProblem();
  ~GlpkProblem();

  /// The jump skips only `action` and GLPK's C frames, so `action` may own nothing.
  template <typename Action>
  auto guarded(Action action) {
    // NOLINTNEXTLINE(modernize-avoid-setjmp-longjmp): an exception may not cross C frames.
    if (setjmp(on_error_) != 0) throw_error();
    return action();
  }
  [[noreturn]] void throw_error() const;

  glp_prob* problem_ = nullptr;
  std::jmp_buf on_error_{};
  /// The first line of GLPK's complaint. It is kept without allocating, as memory may have run out.
  std::array<char, 256> message_{};
};

glp_smcp glpk_settings(int method, int iteration_limit);

}  // namespace hullfit::solve
