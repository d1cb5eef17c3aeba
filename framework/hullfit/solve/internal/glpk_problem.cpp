#include "glpk_problem.hpp"

#include <future>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hullfit::solve {
namespace {

/// Whether this thread had no environment, and now has a new one.
bool make_environment() {
  constexpr int made = 0;
  constexpr int no_memory = 2;
  const int outcome = glp_init_env();
  if (outcome == no_memory) throw std::bad_alloc();
  return outcome == made;
}

}  // namespace

void GlpkProblem::with(std::size_t rows, std::size_t columns,
                       const std::function<void(GlpkProblem&)>& work) {
  if (!std::in_range<int>(std::max(rows, columns))) {
    throw std::length_error("a linear program is too large for GLPK");
  }
  const auto run_on_this_thread = [&] {
    if (!make_environment()) return false;
    GlpkProblem problem;
    problem.problem_ = problem.guarded(glp_create_prob);
    problem.call(glp_set_obj_dir, GLP_MAX);
    // To GLPK, adding nothing is an error.
    if (rows > 0) problem.call(glp_add_rows, static_cast<int>(rows));
    if (columns > 0) problem.call(glp_add_cols, static_cast<int>(columns));
    work(problem);
    return true;
  };
  if (!run_on_this_thread() && !std::async(std::launch::async, run_on_this_thread).get()) {
    throw std::runtime_error(
        "GLPK is in use, and was built without an environment for each thread");
  }
}

GlpkProblem::GlpkProblem() {
  // An error turns the terminal back on, so the hook hears of nothing else.
  glp_term_out(GLP_OFF);
  glp_term_hook(
      [](void* self, const char* text) {
        auto& message = static_cast<GlpkProblem*>(self)->message_;
        const std::string_view all(text);
        if (message.front() == 0)
          all.substr(0, all.find('\n')).copy(message.data(), message.size() - 1);
        return 1;  // Print nothing.
      },
      this);
  glp_error_hook(
      // NOLINTNEXTLINE(modernize-avoid-setjmp-longjmp): if the hook returns, GLPK aborts.
      [](void* self) { std::longjmp(static_cast<GlpkProblem*>(self)->on_error_, 1); }, this);
}

// This frees the problem too, and whatever a failed call left behind.
GlpkProblem::~GlpkProblem() { glp_free_env(); }

void GlpkProblem::throw_error() const {
  // GLPK has no error codes; its allocator's complaints all have this word.
  const std::string_view message(message_.data());
  if (message.find("memory") != std::string_view::npos) throw std::bad_alloc();
  throw std::runtime_error("GLPK failed: " + std::string(message));
}

void GlpkProblem::set_entries(decltype(glp_set_mat_row) set, int position, VectorView entries) {
  std::vector<int> indices{0};
  Vector values{0};
  for (std::size_t j = 0; j < entries.size(); ++j) {
    if (entries[j] == 0) continue;
    indices.push_back(static_cast<int>(j + 1));
    values.push_back(entries[j]);
  }
  call(set, position, static_cast<int>(values.size() - 1), indices.data(), values.data());
}

glp_smcp glpk_settings(int method, int iteration_limit) {
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  settings.meth = method;
  settings.it_lim = iteration_limit;
  settings.tol_bnd = settings.tol_dj = glpk_tolerance;
  return settings;
}

}  // namespace hullfit::solve
