#include <hullfit/data/read.hpp>
#include <hullfit/data/stream.hpp>
#include <numeric>
#include <random>
#include <support/pipe.hpp>

#include "helpers.hpp"

namespace hullfit::testing {
namespace {

using Catch::Contains;

const char* const equation = "y = a*y[k-2] + b*x[k-1]";

/// The data rows of the samples. In these tables y is the data row, so each lag can be checked.
Vector rows_of(const model::Samples& samples) {
  Vector rows;
  for (std::size_t k = 0; samples.problem && k < samples.problem->sample_count(); ++k) {
    rows.push_back(static_cast<double>(samples.problem->data_row(k)));
    CHECK(samples.problem->outputs()[k] == rows.back());
    CHECK(samples.problem->regressors()[0][k] == rows.back() - 2);
  }
  return rows;
}

}  // namespace

TEST_CASE("no lag crosses an empty row") {
  // The missing x is in a row that only a lag across the break would read.
  const data::Table table =
      data::parse_table("gap.csv", "x,y\n0,1\n0,2\n0,3\n,4\n,\n0,5\n0,6\n0,7\n0,8\n0,9\n0,10\n");
  const model::Model model = bind_equation(equation, {}, table);
  const bool skip_missing = GENERATE(false, true);
  const model::Samples all = model::build_samples(model, table, {}, {.skip_missing = skip_missing});
  CHECK(rows_of(all) == Vector{3, 4, 7, 8, 9, 10});
  CHECK(all.skipped == 0);
  CHECK_THAT(all.break_note, Contains("gap.csv, line 7 (data row 5)"));

  CHECK(rows_of(model::build_samples(model, table, {{2, 8}}, {})) == Vector{4, 7, 8});
  CHECK(rows_of(model::build_samples(model, table, {}, {.held_out = {{9, 10}}})) ==
        Vector{3, 4, 7, 8});
  CHECK(model::build_samples(model, table, {{5, 10}}, {}).break_note.empty());
  CHECK(model::build_samples(model, table, {{1, 4}}, {}).break_note.empty());

  const model::Samples unlagged =
      model::build_samples(bind_equation("y = a*row", {}, table), table, {}, {});
  CHECK(unlagged.problem->sample_count() == 10);
  CHECK(unlagged.break_note.empty());
}

TEST_CASE("a file and a stream keep the rows that have their history") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  std::vector<std::string> pieces{"x,y\n0,1\n", "0,2\n"};
  Vector expected;
  std::size_t break_count = 0;
  for (int row = 3, history = 2; row <= 60; ++row, ++history) {
    const bool is_break = random() % 4 == 0;
    pieces.push_back((is_break ? "\n0," : "0,") + std::to_string(row) + '\n');
    break_count += is_break ? 1 : 0;
    if (is_break) history = 0;
    if (history >= 2) expected.push_back(row);
  }
  const data::Table table =
      data::parse_table("file", std::accumulate(pieces.begin(), pieces.end(), std::string()));
  const model::Model model = bind_equation(equation, {}, table);
  CHECK(rows_of(model::build_samples(model, table, {}, {})) == expected);

  Pipe pipe;
  data::TableStream stream(pipe.output(), {}, {"x", "y"});
  model::SampleStream samples(model, {});
  const std::size_t most_rows = GENERATE(1U, 100U);
  Vector rows;
  std::string notes;
  for (const std::string& piece : pieces) {
    pipe.send(piece);
    if (&piece != &pieces.back() && random() % 2 == 0) continue;
    samples.push(stream.next().value());
    while (samples.has_rows()) {
      const model::Samples taken = samples.take(most_rows);
      for (const double row : rows_of(taken)) rows.push_back(row);
      notes += taken.break_note;
    }
  }
  CHECK(rows == expected);
  // Each place that is named has one bracket.
  CHECK(static_cast<std::size_t>(std::ranges::count(notes, '(')) == break_count);
}

}  // namespace hullfit::testing
