// Whatever is saved, by this release or an earlier one, opens and finds its columns.
#include <hullfit/host/pipeline.hpp>
#include <hullfit/host/yaml.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

namespace fs = std::filesystem;

const fs::path fixtures = HULLFIT_SOURCE_DIR "/tests/fixtures";

std::string csv_of(const data::Table& table) {
  std::string text = host::to_json(table.names());
  std::erase_if(text, [](char letter) { return letter == '[' || letter == ']' || letter == ' '; });
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    for (std::size_t column = 0; column < table.names().size(); ++column)
      text += (column > 0 ? "," : "") + std::to_string(table.numbers(column)[row]);
    text += '\n';
  }
  return text;
}

/// Each estimate in a saved result of the pipeline flags the rows that it did when it was fitted.
void check_on_own_data(const Workspace& space, const fs::path& result, const fs::path& pipeline) {
  const host::DataSpec spec = host::parse_pipeline(host::load_yaml(pipeline)).data;
  if (spec.values) space.write("values.csv", csv_of(*spec.values));
  const Value saved = host::parse_json(space.read(result), "");
  for (const Value& each : saved.at("results").list()) {
    CAPTURE(result, each.at("name").text());
    const Vector outside = each.at("training").at("outside_rows").vector();
    const Finished run =
        space.run("hullfit check '" + result.string() + "' '" +
                  (spec.files.empty() ? "values.csv" : spec.files.front().string()) +
                  "' --all --estimator '" + each.at("name").text() + "'");
    CAPTURE(run.err);
    // Rows kept for validation come after those of the fit.
    Matrix rows = csv_rows(run.out);
    REQUIRE(rows.size() >= saved.at("rows").count());
    rows.resize(saved.at("rows").count());
    Vector flagged;
    for (const Vector& row : rows) {
      if (row.back() == 1) flagged.push_back(row.front());
    }
    CHECK(flagged == outside);
  }
}

}  // namespace

TEST_CASE("every example saves a result that checks its own data, as does the released one") {
  const Workspace space;
  std::size_t released = 0;
  for (const auto& file : fs::recursive_directory_iterator(HULLFIT_SOURCE_DIR "/configs")) {
    if (file.path().extension() != ".yaml") continue;
    space.expect(0, "hullfit run '" + file.path().string() + "' --json saved.json");
    check_on_own_data(space, "saved.json", file.path());
    const fs::path fixture = fixtures / "format-1-examples" / (file.path().stem() += ".json");
    if (!fs::exists(fixture)) continue;
    check_on_own_data(space, fixture, file.path());
    ++released;
  }
  CHECK(released == 7);
}

TEST_CASE("each released set type checks new rows") {
  const Workspace space;
  // All were fitted to points near y = x.
  space.write("new.csv", "x,y\n2,2\n2,100\n");
  for (const auto& file : fs::directory_iterator(fixtures / "format-1")) {
    const Value saved = host::parse_json(space.read(file.path()), "");
    for (const Value& each : saved.at("results").list()) {
      const Finished run = space.run("hullfit check '" + file.path().string() +
                                     "' new.csv --all --estimator " + each.at("name").text());
      CAPTURE(file.path(), each.at("name").text(), run.err);
      CHECK(csv_rows(run.out).at(0).back() == 0);
      if (each.at("status").text() == "ok") CHECK(csv_rows(run.out).at(1).back() == 1);
    }
  }
}

TEST_CASE("a column matched by any rule is found again, in its file and under the model's name") {
  // In each fixture 1.875 ≤ a ≤ 2.0625, and y = a*x within 0.5.
  const auto [file, y, x] = GENERATE(
      table<fs::path, std::string, std::string>({{"letter-case.csv", "volts", "load"},
                                                 {"padding.csv", "out volts", "net load"},
                                                 {"code-page.csv", "napięcie", "prąd"},
                                                 {"units-row.csv", "V", "A"},
                                                 {"unit-with-sign.csv", "m/s", "s"},
                                                 {"header-below-comment.csv", "volts", "amps"},
                                                 {"comment-marker.csv", "volts", "%RH"},
                                                 {"position.csv", "c2", "c1"},
                                                 {"struct-field.mat", "volts", "load"},
                                                 {"two-names.csv", "", ""}}));
  const Workspace space;
  fs::copy(fixtures / "format-1-names", space.path(""));
  const std::string rule = file.stem();
  space.expect(0, "hullfit run " + rule + ".yaml --json saved.json");
  space.write("new.csv", y + "," + x + "\n18,8\n");
  space.write("inputs.csv", "n," + x + "\n1,8\n");
  for (const std::string& result : {rule + ".json", std::string("saved.json")}) {
    const auto answers = [&](int status, const std::string& command, const std::string& rest) {
      std::ostringstream script;
      script << "hullfit " << command << ' ' << result << ' ' << rest;
      return csv_rows(space.expect(status, script.str()).out);
    };
    CAPTURE(rule, result);
    const Matrix rows = answers(0, "check --all", file);
    REQUIRE(rows.size() == 3);
    check_near(rows[2], {3, 7.75, 7, 8.75, 0}, 1e-12);
    check_near(answers(0, "predict", file).at(2), {3, 7, 8.75}, 1e-12);
    if (file.extension() == ".csv") CHECK(answers(0, "check --all", "- <" + file.string()) == rows);
    if (y.empty()) continue;
    for (const std::string source : {"", "- <"}) {
      check_near(answers(3, "check", source + "new.csv").at(0), {1, 18, 14.5, 17}, 1e-12);
      check_near(answers(0, "predict", source + "inputs.csv").at(0), {1, 14.5, 17}, 1e-12);
    }
  }
}

TEST_CASE("new data may not change what a saved model's names mean") {
  const Workspace space;
  fs::copy(fixtures / "format-1-names", space.path(""));
  // The accuracy of 'voltage' would no longer reach V.
  space.write("new.csv", "V,A\n18,8\n");
  CHECK_THAT(space.expect(2, "hullfit check two-names.json new.csv").err,
             Contains("stand for 3 columns") && Contains("voltage and current"));
  space.write("inputs.csv", "A,n\n8,1\n");
  CHECK_THAT(space.expect(2, "hullfit check units-row.json inputs.csv").err,
             Contains("no column 'V'"));
}

TEST_CASE("a validation file needs only the names that the model uses") {
  const Workspace space;
  space.write("other.csv", "amps,volts\n0.01,0.482\n0.02,2\n");
  const Value result = space.result("hullfit run sensor-accuracy.yaml --set validate=other.csv");
  CHECK(entry(result, "interval").at("validation").at("outside_rows").vector() == Vector{2});
}
