#pragma once

#include <hullfit/host/json.hpp>
#include <sstream>
#include <support/checks.hpp>
#include <support/process.hpp>

namespace hullfit::testing {

/// A sandbox with a copy of the example pipelines, and their data in `data/`.
class Workspace : public Sandbox {
 public:
  Workspace() {
    std::filesystem::copy(HULLFIT_SOURCE_DIR "/configs", path(""),
                          std::filesystem::copy_options::recursive);
  }

  Finished expect(int status, const std::string& script) const {
    Finished finished = run(script);
    CAPTURE(script, finished.out.substr(0, 3000), finished.err);
    REQUIRE(finished.status == status);
    return finished;
  }

  /// Runs a command with `--json -`.
  Value result(const std::string& command, int status = 0) const {
    return host::parse_json(expect(status, command + " --json -").out, "the output");
  }
};

inline Value entry(const Value& result, const std::string& name) {
  for (const Value& each : result.at("results").list()) {
    if (each.at("name").text() == name) return each;
  }
  FAIL("no result is called " << name);
  return {};
}

inline Box box_of(const Value& entry) {
  const Vector lower = entry.at("lower").vector_or(-infinity);
  const Vector upper = entry.at("upper").vector_or(infinity);
  Box box;
  for (std::size_t j = 0; j < lower.size(); ++j) box.push_back({lower[j], upper[j]});
  return box;
}

/// The rows below a CSV's header.
inline Matrix csv_rows(const std::string& text) {
  std::istringstream lines(text.substr(text.find('\n') + 1));
  Matrix rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');) rows.back().push_back(std::stod(cell));
  }
  return rows;
}

}  // namespace hullfit::testing
