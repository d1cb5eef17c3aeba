#include <hullfit/expression/null_space.hpp>
#include <support/checks.hpp>

using namespace hullfit;
using namespace hullfit::expression;

namespace {

std::vector<Box> null_space_of(const std::vector<std::vector<Exact>>& rows) {
  return null_space({rows.size(), 3, [&](std::size_t i, std::size_t j) { return rows[i][j]; }},
                    std::vector<std::size_t>{0, 1, 2});
}

Exact typed(const char* text) { return Exact::decimal(text); }

}  // namespace

TEST_CASE("decimals that are proportional as typed have a null vector, and no others") {
  std::vector<std::vector<Exact>> rows{{typed("0.1"), typed("0.3"), typed("1")},
                                       {typed("0.7"), typed("2.1"), typed("1")}};
  CHECK(null_space_of(rows) == std::vector<Box>{{point(-3), point(1), point(0)}});
  rows.push_back({typed("1"), typed("3.00000000000000000000001"), typed("1")});
  CHECK(null_space_of(rows).empty());
}

TEST_CASE("equal unknowns cancel") {
  const Exact sine = apply(Operation::sin, typed("0.5"));
  const Exact cosine = apply(Operation::cos, typed("0.5"));
  CHECK(null_space_of({{sine, cosine, sine * typed("0.5") + cosine}}) ==
        std::vector<Box>{{point(-1), point(-2), point(2)}});
  CHECK((sine * cosine * Exact(2) - (cosine + cosine) * sine).is_zero());
  CHECK_FALSE((sine - cosine).is_zero());
}

TEST_CASE("orthogonality of doubles is decided without rounding") {
  CHECK(is_orthogonal(Vector{0.1, 0.1, 1e30, 1e30}, Vector{3, -3, 0.7, -0.7}));
  CHECK_FALSE(is_orthogonal(Vector{0.1, 0.1 * 3}, Vector{3, -1}));
  CHECK_FALSE(is_orthogonal(Vector{1e30, 1e-30, 1e30}, Vector{1, 1, -1}));
}
