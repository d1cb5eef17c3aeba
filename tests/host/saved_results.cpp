#include <hullfit/host/files.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/outputs.hpp>
#include <hullfit/host/saved_result.hpp>
#include <set>
#include <support/checks.hpp>
#include <support/process.hpp>
#include <support/simulation.hpp>

using namespace hullfit;
using namespace hullfit::host;
using namespace hullfit::testing;

namespace {

const std::filesystem::path fixtures = HULLFIT_SOURCE_DIR "/tests/fixtures/format-1";

std::string fault(const std::string& json) {
  return error_of([&] { SavedResult(json, "r.json").estimate("", Registry()); });
}

}  // namespace

TEST_CASE("numbers and text survive JSON, which is pure ASCII") {
  Random random(1);
  Vector numbers{0.1, 5e-324, 1.7976931348623157e308, 9007199254740993.0, -1e15};
  while (numbers.size() < 2000)
    numbers.push_back(std::ldexp(random.gaussian(), static_cast<int>(random.below(2000)) - 1000));
  const Value value = Value::Map{
      {"z", numbers}, {"\x1b[31m\"µ\u202e\u202c", Value::List{true, Value(), Value::Map{}}}};
  const std::string json = to_json(value);
  CHECK(parse_json(json, "") == value);
  CHECK(std::all_of(json.begin(), json.end(), [](char letter) {
    return letter == '\n' || (letter >= ' ' && letter <= '~');
  }));
  CHECK(to_json(Vector{infinity, std::nan("")}) == "[null, null]\n");
}

// These files stand for what users have saved. They must never be regenerated.
TEST_CASE("results saved in format 1 open with their intervals and bands") {
  const Registry registry;
  std::set<std::string> types;
  for (const auto& file : std::filesystem::directory_iterator(fixtures)) {
    const SavedResult saved = SavedResult::load(file.path());
    const Value tree = parse_json(read_file(file.path(), most_result_bytes), "");
    for (const Value& entry : tree.at("results").list()) {
      CAPTURE(file.path(), entry.at("name").text());
      const SavedEstimate estimate = saved.estimate(entry.at("name").text(), registry);
      types.insert(estimate.set->type());
      const Vector lower = entry.at("lower").vector_or(-infinity);
      const Vector upper = entry.at("upper").vector_or(infinity);
      check_near(estimate.set->bounds(), {{lower[0], upper[0]}, {lower[1], upper[1]}}, 1e-10);
      const Value& sum = entry.at("derived").at("sum");
      check_near({estimate.set->range(Vector{1, 1})},
                 {{sum.vector_or(-infinity)[0], sum.vector_or(infinity)[1]}}, 1e-10);
    }
  }
  CHECK(types == std::set<std::string>{"box", "ellipsoid", "polytope", "polytope-union",
                                       "varying-zonotope", "zonotope"});
}

TEST_CASE("a result that cannot be used says why") {
  const std::string good = read_file(fixtures / "bounded.json", most_result_bytes);
  const auto changed = [&](const std::string& from, const std::string& to) {
    return std::string(good).replace(good.find(from), from.size(), to);
  };
  CHECK(fault(good) == "no error");
  for (std::size_t size = 0; size + 2 < good.size(); size += 97)
    CHECK_THAT(fault(good.substr(0, size)), Contains("r.json is truncated"));
  CHECK_THAT(fault(changed("\"format\": 1", "\"format\": 2")),
             Contains("newer") && Contains("upgrade"));
  CHECK_THAT(fault(changed("\"plugin\": \"polytope\"", "\"plugin\": \"mine\"")),
             Contains("'mine' is not installed"));
  CHECK_THAT(fault(changed("\"offsets\": [", "\"offsets\": [1, ")),
             Contains("cannot load the set"));
  CHECK_THAT(fault(changed("\"columns\"", "\"kolumns\"")), Contains("damaged"));
  CHECK_THAT(fault(changed("\"status\": \"ok\"", "\"status\": 3")), Contains("damaged"));
  CHECK_THAT(fault("[1]"), Contains("not a hullfit result"));
  CHECK_THAT(fault(std::string(100'000, '[')), Contains("nesting"));
}

TEST_CASE("an output may not be an input under any name, and replacing keeps links and modes") {
  namespace fs = std::filesystem;
  const Sandbox box;
  box.write("data.csv", "old");
  REQUIRE(box.run("ln -s data.csv soft && ln data.csv hard && chmod 600 data.csv").status == 0);
  const auto to = [&](const char* name) { return Destination(box.path(name)); };
  for (const char* name : {"./data.csv", "soft", "hard"}) {
    CHECK_THAT(error_of([&] { check_outputs({to(name)}, {box.path("data.csv")}); }),
               Contains("also an input"));
  }
  CHECK_THAT(error_of([&] { check_outputs({to("a"), to("./a")}, {}); }), Contains("two outputs"));
  CHECK_THAT(error_of([&] { check_outputs({to("none/a")}, {}); }),
             Contains("folder does not exist"));
  to("soft").write("new");
  CHECK(box.read("data.csv") == "new");
  CHECK(fs::is_symlink(box.path("soft")));
  CHECK(fs::status(box.path("data.csv")).permissions() ==
        (fs::perms::owner_read | fs::perms::owner_write));
}
