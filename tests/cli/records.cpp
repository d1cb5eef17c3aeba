// Breaks in a record, and several records.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const std::string model = " 'y = a*y[k-1]' --bound 0.25";

/// Each file halves y from row to row, so a is 0.5 ± 0.25/16, and no a fits across a join.
class Records : public Workspace {
 public:
  Records() {
    write("a.csv", "u,y\n0,16\n0,8\n0,4\n");
    write("b.csv", "y;u\n12;0\n6;0\n3;0\n1,5;0\n");
    write("wild.csv", "u,y\n0,4\n0,2\n0,9\n");
    write("gap.csv", "u,y\n0,16\n0,8\n0,4\n,\n0,12\n0,6\n0,3\n0,1.5\n");
  }

  Value expect_halving(const std::string& command, std::size_t rows) const {
    Value saved = result(command);
    CAPTURE(command);
    CHECK(saved.at("rows").count() == rows);
    const Interval a = box_of(saved.at("results").list().front()).front();
    CHECK(a.lower == Approx(0.484375));
    CHECK(a.upper == Approx(0.515625));
    return saved;
  }
};

Vector first_cells(const std::string& csv) {
  Vector cells;
  for (const Vector& row : csv_rows(csv)) cells.push_back(row.front());
  return cells;
}

}  // namespace

TEST_CASE("an empty row stops the lags in a fit, a validation, predict and check") {
  const Records space;
  const std::string place = "line 6 (data row 4)";
  const Value saved = space.expect_halving("hullfit fit gap.csv" + model, 5);
  CHECK_THAT(host::to_json(saved.at("notes")), Contains("break") && Contains(place));
  CHECK(saved.find("records") == nullptr);

  const Value checked = space.result("hullfit fit a.csv --set validate=gap.csv" + model);
  CHECK(entry(checked, "polytope").at("validation").at("rows").count() == 5);
  CHECK(entry(checked, "polytope").at("validation").at("outside").count() == 0);

  space.write("saved.json", host::to_json(saved));
  for (const std::string command : {"check --all saved.json gap.csv", "predict saved.json gap.csv",
                                    "check --all saved.json - < gap.csv"}) {
    const Finished run = space.expect(0, "hullfit " + command);
    CHECK(first_cells(run.out) == Vector{2, 3, 5, 6, 7});
    CHECK_THAT(run.err, Contains("break") && Contains(place));
  }
  CHECK_THAT(space.expect(2, "hullfit fit gap.csv --rows 3:4" + model).err,
             Contains("no row is left") && Contains(place));
}

TEST_CASE("several files are fitted as records, however they are given") {
  const Records space;
  const Value saved = space.expect_halving(
      "mkdir sub; cp b.csv T=20.csv; hullfit fit a.csv T=20.csv --save-pipeline sub/p.yaml" + model,
      5);
  CHECK(saved.at("records") ==
        host::parse_json(R"([{"file": "a.csv", "first_row": 1, "last_row": 3},
      {"file": "T=20.csv", "first_row": 4, "last_row": 7}])",
                         "expected"));
  space.expect_halving("hullfit run sub/p.yaml", 5);
  space.expect_halving("hullfit run sub/p.yaml --data - --data a.csv < b.csv", 5);
  space.expect_halving("hullfit run sub/p.yaml --set 'data=[b.csv, a.csv]'", 5);
  space.expect_halving("hullfit run sub/p.yaml --set 'data.rows=[1, 5]'", 3);
  space.expect(0,
               "hullfit schema > schema.json; "
               "/usr/bin/python3 \"$SOURCE/tests/cli/validate_schema.py\" schema.json sub/p.yaml");
}

TEST_CASE("messages name a record and its own row") {
  const Records space;
  const std::string fit = "hullfit fit a.csv wild.csv" + model;
  CHECK_THAT(space.expect(3, fit + " --json saved.json --report page.html").out,
             Contains("3 of wild.csv"));
  CHECK_THAT(space.read("page.html"), Contains("3 of wild.csv"));
  CHECK(entry(space.result(fit, 3), "polytope").at("conflict").at("rows").vector().back() == 6);
  CHECK_THAT(space.expect(0, fit + " --outliers 1").out, Contains("[row 3 of wild.csv]"));

  space.write("bad.csv", "u,y\n0,4\n0,abc\n");
  space.write("other.csv", "v,y\n0,4\n");
  for (const auto& [operands, cause] : std::vector<std::pair<std::string, std::string>>{
           {"a.csv bad.csv" + model, "bad.csv, line 3 (data row 2), column 'y'"},
           {"a.csv other.csv" + model, "other.csv has no column 'u'"},
           {"a.csv none.csv" + model, "none.csv"},
           {"a.csv b.csv ./a.csv" + model, "./a.csv is listed twice"},
           {"a.csv --set 'data.file=[]'" + model, "data.file lists no file"},
           {"a.csv b.csv --bound 1", "EQUATION is missing"},
           {"a.csv b.csv --json b.csv" + model, "input"},
           {"a.csv --set 'validate=[wild.csv, b.csv]' --json b.csv" + model, "input"}}) {
    CHECK_THAT(space.expect(2, "hullfit fit " + operands).err, Contains(cause));
  }
}

TEST_CASE("validation takes records, and holds its rows out of the fit's") {
  const Records space;
  const Value apart =
      space.result("hullfit fit a.csv --set 'validate.file=[b.csv, wild.csv]'" + model);
  const Value validation = entry(apart, "polytope").at("validation");
  CHECK(validation.at("rows").count() == 5);
  CHECK(validation.at("outside_rows").vector() == Vector{7});
  CHECK(validation.at("records").list().at(1).at("first_row").count() == 5);

  // Only with its last row held out does wild.csv fit.
  const std::string fit = "hullfit fit a.csv wild.csv" + model;
  space.expect_halving(fit + " --set 'validate={rows: [5, 6]}'", 2);
  space.expect_halving(fit + " --set 'validate={file: wild.csv, rows: [2, 3]}'", 2);
  CHECK_THAT(space.expect(0, "hullfit fit a.csv b.csv --set validate=b.csv" + model).out,
             Contains("validate shares b.csv"));
}
