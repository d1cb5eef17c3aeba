// The logs of serial monitors, data loggers and simulators. All the readings are made up.
#include <cmath>
#include <hullfit/data/inspect.hpp>
#include <hullfit/data/stream.hpp>
#include <support/pipe.hpp>

#include "helpers.hpp"

namespace hullfit::data::testing {
namespace {

using namespace std::string_literals;
using Catch::Contains;
using hullfit::testing::Pipe;
using Names = std::vector<std::string>;
using Rows = std::vector<std::size_t>;

const std::string boot =
    "ets Jan  1 2020 00:00:00\nrst:0x1 (POWERON),boot:0x13\nload:0x3f00,len:4\n"
    "load:0x4000,len:96\nBaud: 9600\nSensor ready\n";
const std::string station =
    "\"TOA5\",\"Roof\",\"CR6\",\"7\",\"CR6.Std.1\",\"CPU:roof.CR6\",\"9\",\"Fast\"\n";
const std::string toa5 = station +
                         "\"TIMESTAMP\",\"RECORD\",\"u\",\"y\"\n\"TS\",\"RN\",\"m/s\",\"\"\n"
                         "\"\",\"\",\"Avg\",\"Smp\"\n";

std::string step(int number) {
  return "Step Information: R=1K C=2\xb5  (Step: " + std::to_string(number) + "/3)\n";
}

std::string with_line_end(const std::string& text, std::string_view end) {
  std::string changed;
  for (const char letter : text) changed += letter == '\n' ? end : std::string_view(&letter, 1);
  return changed;
}

std::string notes_of(const Table& table) {
  std::string all;
  for (const std::string& note : table.notes()) all += note + '\n';
  return all;
}

/// Cancels a reader that keeps waiting.
Context impatient() {
  return Context(1, {}, [looks = 0]() mutable { return ++looks > 12; });
}

}  // namespace

TEST_CASE("each dialect reads the same from a file and, row by row, from a pipe") {
  // The three parts give (u, y) = (1, 3), (2.5, 6) and (-4, -7).
  const auto [format, parts] = GENERATE(table<std::string, Names>({
      {"with labels", {"u:1 y:3\n", "u:2.5 y:6\n", "u:-4 y:-7\n"}},
      {"with labels", {"5 y:9\nu:1,y:3\n", "y:6,u:2.5\n", "u:-4,y:-7,z:1\n"}},
      {"with labels", {"y = 9 V\nu = 1 mA; y = 3 V\n", "u = 2.5 mA; y = 6 V\n", "u=-4mA y=-7V\n"}},
      {"with labels",
       {"Heat index: 9 *C u: 1 lux y: 3%\n", "Heat index: nan *C u: 2.5 lux y: 6%\n",
        "Heat index: 9 *C u: -4e0 lux y: -7%\n"}},
      {"with labels", {"10 mode:on u:1\ty:3\n", "20 mode:off u:2.5\ty:6\n", "30 u:-4\ty:-7\n"}},
      {"with labels", {">u:1,y:3\n", "-----\n>u:2.5,y:6\n", "# pause\n>u:-4,y:-7\n"}},
      {"with labels", {boot + "u:1 y:3\n", "u:2.5 y:6\n", "u:-4 y:-7\n"}},
      {"timestamps and labels",
       {"12:00:00.900 -> Rate: 10\n12:00:01.000 -> u:1 y:3\n", "12:00:01.250 -> u:2.5 y:6\n",
        "12:00:01.500 -> u:-4 y:-7\n"}},
      {"with timestamps",
       {"12:00:00.900 -> Starting\n12:00:00.950 -> u,y\n12:00:01.000 -> 1,3\n",
        "12:00:01.250 -> 2.5,6\n", "12:00:01.500 -> -4,-7\n12:00:01.600 -> \n"}},
      {"with timestamps",
       {"[9:00:00:900] u y\n[9:00:01:000] 1 3\n", "[9:00:01:250] 2.5 6\n", "-4 -7\n"}},
      {"with timestamps",
       {"t;u;y\n2024-02-01 12:00:01,5 > 1;3\n", "2024-02-01 12:00:02,5 > 2,5;6\n",
        "2024-02-01 12:00:03,5 > -4;-7\n"}},
      {"TOA5",
       {toa5 + "\"2024-02-01 10:00:00\",0,1,3\n", "\"2024-02-01 10:00:00.5\",1,2.5,6\n",
        "\"2024-02-01 10:00:01\",2,-4,-7\n"}},
      {"TOA5", {"TOA5;Roof;CR6;7\nu;y;;\nV;;;\nSmp;Smp;;\n1;3;;\n", "2,5;6;;\n", "-4;-7;;\n"}},
      {"LTspice",
       {"time\tu\ty\n" + step(1) + "0\t1\t3\n", "1e-3\t2.5\t6\n", step(2) + "0\t-4\t-7\n"}},
  }));
  const std::string end = GENERATE("\n", "\r\n", "\r");
  const std::string text = with_line_end(parts[0] + parts[1] + parts[2], end);
  CAPTURE(text);
  const Vector u{1, 2.5, -4};
  const Vector y{3, 6, -7};
  const Table table = parse(text);
  CHECK(values(table, "u") == u);
  CHECK(values(table, "y") == y);
  CHECK_THAT(describe_table(table), Contains(format));

  std::string utf16;
  for (const char letter : text) (utf16 += letter) += '\0';
  CHECK(values(parse(utf16), "y") == y);

  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"u", "y"}, {}, impatient());
  for (std::size_t row = 0; row < 3; ++row) {
    pipe.send(with_line_end(parts[row], end));
    const Table part = stream.next().value();
    CHECK(values(part, "u") == Vector{u[row]});
    CHECK(values(part, "y") == Vector{y[row]});
    CHECK(part.describe_row(0).substr(part.source().size()) ==
          table.describe_row(row).substr(table.source().size()));
    CHECK(std::ssize(part.breaks()) == std::ranges::count(table.breaks(), row));
  }
}

TEST_CASE("after a timestamp, a comma parts two numbers") {
  const std::string text = "12:00:00.000 -> 7\n12:00:01.250 -> 1,3\n12:00:02.500 -> 2,5\n";
  const Table table = parse(text);
  CHECK(table.names() == Names{"time", "c2", "c3"});
  CHECK(values(table, "time") == Vector{43201.25, 43202.5});
  CHECK(values(table, "c3") == Vector{3, 5});
  CHECK_THAT(notes_of(table), Contains("line 1") && Contains("cut off"));
  CHECK(values(parse(text, {.decimal = "comma"}), "c3") == Vector{7, 1.3, 2.5});
  CHECK_THAT(refusal(text, {.names = {"a", "b", "c", "d"}}), Contains("3 columns: time, c2"));

  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"u", "y"}, {"t", "u", "y"}, impatient());
  pipe.send(text);
  CHECK(values(stream.next().value(), "u") == Vector{1, 2});
}

TEST_CASE("a board's start-up messages are neither names nor rows") {
  const std::string rows = GENERATE("1,3\n2,5\n3,7\n", "p:1 q:3\np:2 q:5\np:3 q:7\n");
  const std::string text = "1:00:00 -> " + with_line_end(boot + rows, "\n1:00:00 -> ") + '\n';
  CHECK_THAT(parse(text).names().at(1), Catch::Equals("c2") || Catch::Equals("p"));
  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"y"}, {"t", "u", "y"}, impatient());
  pipe.send(text);
  CHECK(values(stream.next().value(), "y") == Vector{3, 5, 7});
}

TEST_CASE("a value that stands between spaces keeps its position as a name") {
  const std::string stamped = "12:00:01.250 -> 1 3\n12:00:02.500 -> 2 5\n";
  CHECK(values(parse(stamped), "c3") == Vector{1, 2});
  CHECK(values(parse(stamped, {.names = {"t", "arrow", "u", "y"}}), "u") == Vector{1, 2});
  CHECK(values(parse("u: 1 y: 3\nu: 2 y: 5\n"), "c4") == Vector{3, 5});
  CHECK(values(parse("u: 1 y: 3\nu: 2 y: 5\n", {.names = {"a", "b", "c", "d"}}), "b") ==
        Vector{1, 2});
}

TEST_CASE("a table with labels in or around it is no serial log") {
  const std::string text =
      GENERATE("Gain: 2\nGain: 2\nGain: 2\nt,y\n1,3\n2,5\n", "t,y\n1,3\n2,5\n\nn=2 mean=4\n",
               "y,note\n3,mode=1\n5,mode=2\n", "run,y\nid=1,3\nid=2,5\n",
               "# u:1 y:2\n# u:1 y:2\ny\n3\n5\n", "day y\nMon12:30 3\nMon12:31 5\n");
  CAPTURE(text);
  const Table table = parse(text);
  CHECK(values(table, "y") == Vector{3, 5});
  CHECK_THAT(describe_table(table), Contains("delimited text"));
}

TEST_CASE("a damaged labelled line gives no wrong number") {
  const auto [line, cause] = GENERATE(table<std::string, std::string>({
      {"u:1 V", "empty"},
      {"u:1 V y:1.2 kohm", "'1.2 [kohm]' is not a number"},
      {"u:1 V y:12", "is not a number"},
      {"u:1 V y:0x12 ohm", "is not a number"},
      {"u:1 V y:1.2.3 ohm", "is not a number"},
      {"u:1 V y:1,2 ohm", "garbled"},
      {"u:1 V y:3 ohm u:2 V y:4 ohm", "garbled"},
      {"5 V y:3 ohm", "garbled"},
      {"3 ohm", "garbled"},
  }));
  CAPTURE(line);
  const std::string sound = "u:1 V y:950 ohm\n";
  const Table table = parse(sound + sound + sound + line + '\n' + sound);
  REQUIRE(table.row_count() == 5);
  CHECK(std::isnan(values(table, "y")[3]));
  CHECK_THAT(table.describe_cell(1, 3), Contains("line 4") && Contains(cause));
}

TEST_CASE("labels may come and go, repeat, or have several values") {
  const Table table = parse("mp:9 y:1\ntemp:1 y:2\ny:3 temp:2 z:7\ntemp:3 y:4\ny:5\n");
  CHECK(table.names() == Names{"temp", "y", "z"});
  CHECK(values(table, "y") == Vector{2, 3, 4, 5});
  CHECK(table.is_missing(0, 3));
  CHECK_THAT(notes_of(table), Contains("line 1 ('mp:9 y:1')"));

  const Table several = parse("a:1,2,3 T: 20°C 68°F\na:4,5,6 T: 25°C 77°F\na:7,9 T: 0°C 32°F\n");
  CHECK(several.names() == Names{"a", "a_2", "a_3", "T", "T_2"});
  CHECK(values(several, "T_2")[1] == 77);
  CHECK(std::isnan(values(several, "a_2")[2]));

  CHECK_THAT(notes_of(parse("u:1\ny:3\nu:2\ny:5\n")), Contains("on one line"));
  CHECK_THAT(notes_of(parse("acc x:1 y:2\nrate x:3 y:4\nacc x:1 y:2\nrate x:3 y:4\n")),
             Contains("may mean two things"));
}

TEST_CASE("a comma between two whole numbers after a label is the user's to settle") {
  const std::string text = "u:1,25 y:3\nu:2,5 y:4\n";
  CHECK_THAT(refusal(text), Contains("'1,25' on line 1") && Contains("`decimal`"));
  CHECK(values(parse(text, {.decimal = "comma"}), "u") == Vector{1.25, 2.5});
  CHECK(values(parse(text, {.decimal = "point"}), "u_2") == Vector{25, 5});
}

TEST_CASE("chatter among the rows is a break, with a note") {
  const Table table = parse(GENERATE("u:1 y:3\nu:2 y:5\nRead failed\nBaud: 9600\nu:3 y:7\n",
                                     "1:00:00 -> 1,3\n1:00:01 -> 2,5\n1:00:02 -> Read "
                                     "failed\n1:00:02 -> Ready\n1:00:03 -> 3,7\n"));
  CHECK(table.row_count() == 3);
  CHECK(table.breaks() == Rows{2});
  CHECK_THAT(notes_of(table), Contains("line 3") && Contains("2 such lines"));
}

TEST_CASE("a TOA5 file has units, dates and NAN") {
  const Table table =
      parse(toa5 + "\"1970-01-02 00:00:00\",0,\"NAN\",\"INF\"\n\"1970-01-02 00:00:01\",1,2,5\n");
  CHECK(values(table, "TIMESTAMP") == Vector{86400, 86401});
  CHECK(table.is_missing(2, 0));
  CHECK(!table.is_missing(3, 0));
  CHECK_THAT(describe_table(table), Contains("m/s"));
  CHECK_THAT(refusal(toa5), Contains("no data rows"));
}

TEST_CASE("every step of LTspice is a record, on any number of threads") {
  CHECK(
      parse("v1\tV(a)\n" + step(1) + "0\t1\n" + step(2) + "0\t2\n" + step(3) + "0\t3\n").breaks() ==
      Rows{1, 2});
  std::string text = "time\tV(out)\n";
  Rows starts;
  for (std::size_t row = 0; row < 30'000; ++row) {
    if (row % 3 == 0) text += step(1);
    if (row % 3 == 0 && row > 0) starts.push_back(row);
    text += "0.0e+00\t1.5e+00\n";
  }
  CHECK((parse_table("long.txt", text, {}, Context(GENERATE(1, 3))).breaks() == starts));
}

TEST_CASE("an AC analysis gives two columns for each trace") {
  const std::string start = "Freq.\tV(out)\n1.00000000000000e+03\t";
  const Table polar = parse(start + "(-3.0e+00dB,-4.5e+01\xb0)\n");
  CHECK(values(polar, "V(out).dB") == Vector{-3});
  CHECK(values(polar, "V(out).deg") == Vector{-45});
  CHECK(values(parse(start + "5.0e-01,-2.5e-01\n"), "V(out).im") == Vector{-0.25});
}

TEST_CASE("stray NULs are passed over with a note") {
  const std::string text = GENERATE(
      "\0u,y\n\0001,3\n25,5\n"s, "u,y\0\n1\0,3\0\n25\0,5\0\n"s, "u,y\n1,3\n\0\0\00025,5\n\0"s,
      "u,y\n1,3\n25,5\n" + std::string(5000, '\0'), "u:1 y:3\n\0u:25 y:5\n\0"s);
  const Table table = parse(text);
  CHECK(values(table, "u") == Vector{1, 25});
  CHECK(table.breaks().empty());
  CHECK_THAT(notes_of(table), Contains("NUL"));

  Pipe pipe;
  TableStream stream(pipe.output(), {}, {"y"}, {"y"}, impatient());
  pipe.send("\0007\n"s);
  CHECK(values(stream.next().value(), "y") == Vector{7});
}

TEST_CASE("NULs never join or shorten a number") {
  const std::string block(512, '\0');
  for (const std::string& row :
       {"2,5\0005\n"s, "2,5\0,5\n"s, "2,\0\0009\n"s, "2,5" + block, "2,5" + block + "5\n"})
    CHECK(std::isnan(values(parse("u,y\n0,1\n1,3\n" + row), "y").at(2)));
  CHECK(parse("u,y\n1,3\n" + block + "2,5\n").breaks() == Rows{1});
  CHECK(values(parse("y\0\n\0001\0002\0\n\0"s + block), "y") == Vector{12});
}

TEST_CASE("a comment above the header is not taken for it") {
  for (const std::string comment :
       {"# Simulated: 47 ohms, read by two meters", "# Bench, Monday", "% one,two,three"}) {
    CHECK(parse(comment + "\namps,volts\n1,47\n").names() == Names{"amps", "volts"});
  }
  CHECK(parse("# a, b, c\ntime,1,2\n0,0.5,2.5\n1,0.7,3.5\n").names() == Names{"time", "1", "2"});
  CHECK(parse("# t, y\ns,V\n1,47\n").find("y") == 1);
  for (const char* heading : {"# t,y\n", "# t, y\n", "# t,y\ns,V\n", "# t, y\n[s],[V]\n"})
    CHECK(parse(heading + "1,47\n"s).names() == Names{"t", "y"});
}

TEST_CASE("the last letter of a file is not held back") {
  CHECK(parse("x,y\n1,2\n3,NA", {.encoding = "windows-1258"}).is_missing(1, 1));
}

}  // namespace hullfit::data::testing
