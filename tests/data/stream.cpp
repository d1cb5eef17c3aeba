#include <cmath>
#include <fstream>
#include <hullfit/data/stream.hpp>
#include <sstream>
#include <support/pipe.hpp>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using Catch::Contains;
using hullfit::testing::Pipe;

/// Cancels a reader that keeps waiting, so that such a fault fails the test instead of hanging it.
Context impatient() {
  return Context(1, {}, [looks = 0]() mutable { return ++looks > 12; });
}

}  // namespace

TEST_CASE("a stream answers each line as it arrives") {
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"x", "y"}, {}, impatient());
  pipe.send("Logger 2\r\nRate,10\r\ny,note,x\r\nV,,s\r\n2,a,1\r");
  CHECK(values(stream.next().value(), "x") == Vector{1});

  pipe.send("\n\r\n4,b,3\r\nabc,c,5\r\n8,d,");
  const Table second = stream.next().value();
  CHECK(values(second, "x") == Vector{3, 5});
  CHECK(second.first_row() == 1);
  CHECK_THAT(second.describe_cell(0, 1), Contains("line 8 (data row 3), column 'y': 'abc'"));

  pipe.send("7");
  pipe.finish();
  CHECK(values(stream.next().value(), "x") == Vector{7});
  CHECK(!stream.next());
}

TEST_CASE("a stream reads every text form as a file does") {
  for (const auto& file : std::filesystem::directory_iterator(fixture("forms"))) {
    if (file.path().extension() == ".mat" || file.path().extension() == ".xlsx") continue;
    CAPTURE(file.path());
    std::ostringstream bytes;
    bytes << std::ifstream(file.path(), std::ios::binary).rdbuf();
    Pipe pipe;
    pipe.send(bytes.str());
    TableStream stream(pipe.output(), {}, {"t", "y"}, {"t", "y"}, impatient());
    CHECK(values(stream.next().value(), "y") == Vector{-1.25, 1234.5, 0.003});
  }
}

TEST_CASE("a stream with no header takes the names that it is given") {
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"y"}, {"x", "y"}, impatient());
  SECTION("a sound row") {
    pipe.send(GENERATE("1,2\n", "1 2\n", "# simulated data\n1;2\n", "label,2\n"));
    CHECK(values(stream.next().value(), "y") == Vector{2});
  }
  SECTION("a damaged row") {
    pipe.send("1,abc\n3,4\n");
    CHECK_THAT(stream.next().value().describe_cell(1, 0), Contains("line 1 (data row 1)"));
  }
  SECTION("too many fields") {
    pipe.send("1,2,3\n");
    CHECK_THAT(error_of([&] { stream.next(); }), Contains("3 fields instead of 2"));
  }
}

TEST_CASE("a stream keeps a damaged first row") {
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"x", "y"}, {}, impatient());
  const std::string damaged = GENERATE("abc,def", "1", "ERROR", "1,2,3", "1,abc");
  CAPTURE(damaged);
  pipe.send("x,y\n" + damaged + "\n3,4\n");
  const Vector y = values(stream.next().value(), "y");
  REQUIRE(y.size() == 2);
  CHECK(std::isnan(y[0]));
  CHECK(y[1] == 4);
}

TEST_CASE("a stream holds later rows to the decimal mark of earlier ones") {
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"x", "y"}, {}, impatient());
  pipe.send("x\ty\n0,5\t0.5\n");
  CHECK(values(stream.next().value(), "x") == Vector{0.5});
  pipe.send("1,234\t2,5\n");
  const Table second = stream.next().value();
  CHECK(values(second, "x") == Vector{1.234});
  CHECK_THAT(error_of([&] { values(second, "y"); }), Contains("'0.5' on line 2"));
}

TEST_CASE("each part of a stream has its own digits") {
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"x"}, {}, impatient());
  for (const auto& [text, digits] : {std::pair("x\n0.1\n", Digits::short_decimals),
                                     {"0.5\n1.00000000000000001\n", Digits::lost},
                                     {"0.1234567890123456\n", Digits::long_decimals},
                                     {"2.5\n", Digits::short_decimals}}) {
    pipe.send(text);
    CHECK(stream.next().value().digits(0) == digits);
  }
}

TEST_CASE("a stream judges each gap by the lines above it, however they arrive") {
  using Rows = std::vector<std::size_t>;
  const auto [text, expected] = GENERATE(table<std::string, Rows>({
      {"x,y\n1,2\n3,4\n,\n5,6\n# c\n7,8\n\n\n9,1\n\n", {2, 4}},
      {"x,y\n\n1,2\n\n3,4\n\n# c\n\n5,6\n\n\n7,8\n\n9,1\n", {3}},
      {"x,y\n1,2\n\n3,4\n\n5,6\n\n7,8\n", {1}},
      {"x,y\n\n1,2\n3,4\n\n5,6\n", {2}},
      {"x\n1\n\n2\n\n3\n", {1, 2}},
  }));
  const bool by_line = GENERATE(false, true);
  CAPTURE(text, by_line);
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"x"}, {}, impatient());
  Rows breaks;
  const auto receive = [&] {
    const Table part = stream.next().value();
    for (const std::size_t row : part.breaks()) breaks.push_back(part.first_row() + row);
  };
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    // The empty lines that follow a row come with it, and so in the part before their break.
    const bool is_row = !line.empty() && std::isdigit(line[0]) != 0;
    if (is_row && lines.peek() == '\n') line += static_cast<char>(lines.get());
    pipe.send(line + '\n');
    if (by_line && is_row) receive();
  }
  if (!by_line) receive();
  CHECK(breaks == expected);
}

TEST_CASE("a stream may end before its first row, or be cancelled") {
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"x", "y"}, {}, impatient());
  SECTION("nothing but a header") {
    pipe.send(GENERATE("", "x,y\n"));
    pipe.finish();
    CHECK(!stream.next());
  }
  SECTION("no rows of numbers") {
    pipe.send("not found\n");
    pipe.finish();
    CHECK_THAT(error_of([&] { stream.next(); }), Contains("'not found'"));
  }
  SECTION("silence") { CHECK_THROWS_AS(stream.next(), Cancelled); }
}

TEST_CASE("a pipe can be read whole by its path") {
  Pipe pipe;
  pipe.send("x,y\n1,2\n");
  pipe.finish();
  CHECK(values(read_table("/dev/fd/" + std::to_string(pipe.output())), "y") == Vector{2});
}

}  // namespace hullfit::data::testing
