// GLPK's errors, and a calling program that uses GLPK too.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <hullfit/solve/band.hpp>
#include <hullfit/solve/internal/glpk_problem.hpp>
#include <hullfit/solve/linear_program.hpp>
#include <numeric>
#include <support/checks.hpp>

using namespace hullfit;

namespace {

/// So many columns take GLPK several megabytes.
constexpr int many = 20'001;

/// The least-absolute fit of a constant to 0, 1, …, which is their median.
double median_below(std::size_t count) {
  Vector readings(count);
  std::iota(readings.begin(), readings.end(), 0);
  const solve::Strips strips{
      {Column::constant(1, count)}, std::move(readings), Column::constant(0, count)};
  return solve::least_absolute_fit(strips, {Rounding{}}, Context()).front();
}

void check_errors_are_exceptions() {
  const auto run_out_of_memory = [](solve::GlpkProblem& problem) {
    glp_mem_limit(1);
    problem.call(glp_add_cols, many);
  };
  CHECK_THROWS_AS(solve::GlpkProblem::with(1, 1, run_out_of_memory), std::bad_alloc);
  const auto misuse = [](solve::GlpkProblem& problem) { problem.call(glp_add_rows, 0); };
  CHECK_THROWS_WITH(solve::GlpkProblem::with(1, 1, misuse),
                    "GLPK failed: glp_add_rows: nrs = 0; invalid number of rows");

  solve::LinearProgram program(1);
  program.add_row(Vector{2}, 3);
  CHECK(program.maximize_by_glpk(Vector{1}).value == Approx(1.5));
  CHECK(median_below(many) == Approx((many - 1) / 2.0));
}

/// A program with a GLPK problem, both hooks and a memory limit of one megabyte.
struct GlpkUser {
  GlpkUser() {
    glp_add_rows(problem, 3);
    glp_mem_limit(1);
    glp_term_hook(
        [](void* self, const char* text) {
          static_cast<GlpkUser*>(self)->heard += text;
          return 1;
        },
        this);
    // NOLINTNEXTLINE(modernize-avoid-setjmp-longjmp)
    glp_error_hook([](void* self) { std::longjmp(static_cast<GlpkUser*>(self)->on_error, 1); },
                   this);
  }
  GlpkUser(const GlpkUser&) = delete;
  GlpkUser& operator=(const GlpkUser&) = delete;
  ~GlpkUser() { glp_free_env(); }

  bool is_stopped_by_its_limit() {
    if (setjmp(on_error) != 0) return true;  // NOLINT(modernize-avoid-setjmp-longjmp)
    glp_add_cols(problem, many);
    return false;
  }

  glp_prob* problem = glp_create_prob();
  std::string heard;
  std::jmp_buf on_error{};
};

std::size_t most_bytes_used() {
  std::size_t peak = 0;
  glp_mem_usage(nullptr, nullptr, nullptr, &peak);
  return peak;
}

}  // namespace

TEST_CASE("GLPK's errors are exceptions, and leave nothing behind") {
  check_errors_are_exceptions();
  constexpr int had_no_environment = 1;
  CHECK(glp_free_env() == had_no_environment);
}

TEST_CASE("a caller's GLPK problems, terminal, hooks and memory limit are untouched") {
  GlpkUser user;
  const std::size_t before = most_bytes_used();
  check_errors_are_exceptions();
  REQUIRE(most_bytes_used() == before);
  CHECK(glp_get_num_rows(user.problem) == 3);
  glp_printf("still on");
  CHECK(user.heard == "still on");
  CHECK(user.is_stopped_by_its_limit());
}

// AddressSanitizer's allocator ends the process when the address space runs out.
#ifndef HULLFIT_SANITIZE
TEST_CASE("a fit that exhausts the process's memory throws, and a smaller one then works") {
  // The readings and residuals of a million rows fit in this, and GLPK's columns do not.
  constexpr rlim_t spare_bytes = 80'000'000;
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlim_t bytes = pages * static_cast<rlim_t>(getpagesize()) + spare_bytes;
    const rlimit limit{bytes, bytes};
    try {
      if (setrlimit(RLIMIT_AS, &limit) == 0) median_below(1'000'001);
    } catch (const std::bad_alloc&) {
      _exit(median_below(5) == Approx(2) ? 0 : 1);
    } catch (...) {
      _exit(3);
    }
    _exit(2);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}
#endif
