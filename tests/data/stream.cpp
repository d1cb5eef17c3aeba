#include <unistd.h>

#include <array>
#include <cmath>
#include <fstream>
#include <hullfit/data/stream.hpp>
#include <sstream>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using Catch::Contains;

class Pipe {
 public:
  Pipe() { REQUIRE(::pipe(ends_.data()) == 0); }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    finish();
    ::close(ends_[0]);
  }

  int output() const { return ends_[0]; }
  void send(std::string_view text) {
    REQUIRE(::write(ends_[1], text.data(), text.size()) == static_cast<ssize_t>(text.size()));
  }
  void finish() {
    if (ends_[1] >= 0) ::close(ends_[1]);
    ends_[1] = -1;
  }

 private:
  std::array<int, 2> ends_{};
};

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
