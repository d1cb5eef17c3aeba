// Flags, pipes, descriptors and links: nothing that was asked for is lost.
#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

namespace fs = std::filesystem;

const std::string fit = "hullfit fit data/load-cell.csv 'volts = a*load + b' ";
const std::string calibrate = "hullfit run calibration.yaml ";

bool is_result(const std::string& json) {
  return host::parse_json(json, "the output").at("rows").count() == 25;
}

}  // namespace

TEST_CASE("a flag is not taken as another flag's value") {
  const Workspace space;
  for (const std::string flags : {"--json --dry-run", "--report --json=x", "--json -h",
                                  "--json -dry-run", "--set --odd", "--json --"}) {
    CHECK_THAT(space.expect(2, calibrate + flags).err, Contains("looks like a flag"));
  }
  CHECK(space.run("ls | grep -c '^-'").out == "0\n");
  space.expect(0, calibrate + "--json=--odd");
  CHECK(is_result(space.read("--odd")));
  CHECK_THAT(space.expect(2, fit + "--bound -1").err, Contains("negative"));
  CHECK(is_result(space.expect(0, fit + "--bound -0.01+0.02 --json -").out));
}

TEST_CASE("files are written though the reader of a pipe has left") {
  const std::string redirection = GENERATE(">&4", ">&4 2>&4");
  const Workspace space;
  const std::string start = "exec 4> >(true); wait $!; " + fit + "--bound auto ";
  CHECK_THAT(
      space.expect(1, start + "--json r.json --report r.html --save-pipeline p.yaml " + redirection)
          .err,
      !Contains("error"));
  CHECK(is_result(space.read("r.json")));
  CHECK_THAT(space.read("r.html"), Contains("</html>"));
  CHECK_THAT(space.read("p.yaml"), Contains("equations"));
  space.expect(1, start + "--json - --save-pipeline other.yaml " + redirection);
  CHECK(space.read("other.yaml") == space.read("p.yaml"));
}

TEST_CASE("non-blocking standard streams cut nothing short") {
  const Workspace space;
  // The pauses only give a fault the chance to show.
  space.expect(0, R"sh(
    set -e -o pipefail
    unblock() { /usr/bin/python3 -c "import os; os.set_blocking($1, False)"; }
    fill() { unblock 1; head -c 1M /dev/zero 2>/dev/null || true; }
    late() { sleep 0.5; cat; }
    (echo load,volts; seq 20000 | sed 's/$/,0/') > long.csv
    late < calibration.yaml | { unblock 0; hullfit run - --json r.json; }
    hullfit predict r.json long.csv > expected
    { unblock 1; hullfit predict r.json long.csv; } | late > slow-reader
    late < r.json | { unblock 0; hullfit predict - long.csv; } > slow-result
    late < long.csv | { unblock 0; hullfit predict r.json -; } > slow-data
    { fill; hullfit check r.json data/load-cell.csv 2>&1 >/dev/null; } | late | tr -d '\0' > told)sh");
  CHECK(csv_rows(space.read("expected")).size() == 20'000);
  for (const char* name : {"slow-reader", "slow-result", "slow-data"}) {
    CAPTURE(name);
    CHECK((space.read(name) == space.read("expected")));
  }
  CHECK_THAT(space.read("told"), Contains("0 of 25 rows flagged"));
}

TEST_CASE("an output that names a descriptor is written through it") {
  const std::string target =
      GENERATE("/dev/stderr 2>>log", "/dev/fd/3 3>>log", "/proc/self/fd/7 7>>log",
               "/proc/thread-self/fd/3 3>>log", "/dev/fd/1 >>log", "/dev/stdout >>log",
               "link-to-1 >>log", "link-to-link 2>>log", "folder/3 3>>log", "/proc/$$/fd/9; true");
  const Workspace space;
  space.write("log", "earlier\n");
  space.expect(0,
               "ln -s /dev/fd/1 link-to-1; ln -s /dev/stderr link; ln -s link link-to-link; "
               "ln -s /dev/fd folder; exec 9>>log; " +
                   calibrate + "--json " + target);
  const std::string log = space.read("log");
  CAPTURE(target);
  REQUIRE(log.starts_with("earlier\n"));
  CHECK(is_result(log.substr(log.find('\n'))));
}

TEST_CASE("a pipeline saved to a descriptor has its paths from the working folder") {
  CHECK_THAT(Workspace().expect(0, fit + "--bound 1 --save-pipeline /dev/fd/1").out,
             Contains("file: data/load-cell.csv"));
}

TEST_CASE("an output that cannot take a result is refused before the run") {
  const auto [flags, message] = GENERATE(
      table<std::string, std::string>({{"--json /dev/fd/3 3>&-", "not open for writing"},
                                       {"--json /dev/stdin", "not open for writing"},
                                       {"--json - --report /dev/fd/1", "two outputs"},
                                       {"--json dangling --report new", "two outputs"},
                                       {"--json /dev/fd/3 3>>data/load-cell.csv", "also an input"},
                                       {"--json circle", "in a circle"},
                                       {"--json astray", "folder does not exist"}}));
  const Finished run = Workspace().expect(
      2, "ln -s new dangling; ln -s circle circle; ln -s none/new astray; " + calibrate + flags);
  CHECK_THAT(run.err, Contains(message));
  CHECK(run.out.empty());
}

TEST_CASE("dangling links are followed, each from its own folder, and the umask holds") {
  const Workspace space;
  space.expect(0, "ln -s papers/second first; ln -s ../data/new.json papers/second; umask 027; " +
                      calibrate + "--json first");
  CHECK(is_result(space.read("data/new.json")));
  CHECK((fs::is_symlink(space.path("first")) && fs::is_symlink(space.path("papers/second"))));
  CHECK(space.run("stat -c %a data/new.json").out == "640\n");
  space.expect(0, "chmod 666 data/new.json; umask 077; " + calibrate + "--json first");
  CHECK(space.run("stat -c %a data/new.json").out == "666\n");
}
