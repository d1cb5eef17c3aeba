// Nonlinear models from the typed text, against closed forms and against linear models in disguise.
#include <fmt/core.h>

#include <hullfit/host/files.hpp>
#include <iterator>
#include <random>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const Value& first_of(const Value& result) { return result.at("results").list().at(0); }

std::string notes_of(const Value& owner) {
  std::string notes;
  for (const Value& note : owner.at("notes").list()) notes += note.text() + '\n';
  return notes;
}

/// The intervals hold the exact ones, and are within the default gap of them.
void check_hull(const Value& found, const Box& exact) {
  check_within(exact, box_of(found), 1e-12);
  check_within(box_of(found), exact, 0.0102);
  CHECK(found.at("certified").flag());
}

/// Simulated rows of y = curve(x), within `noise`, for x = 0.1, 0.2, ….
std::string simulated(std::size_t rows, double noise, const std::function<double(double)>& curve) {
  std::mt19937 random(1);
  std::string text = "x,y\n";
  for (std::size_t row = 1; row <= rows; ++row) {
    const double x = static_cast<double>(row) / 10;
    const double error = noise * (static_cast<double>(random() % 2001) / 1000 - 1);
    text += fmt::format("{},{:.9f}\n", x, curve(x) + error);
  }
  return text;
}

/// y = 2·x + 1, to be fitted as it is and with exp(a) for the slope.
class Line : public Workspace {
 public:
  Line() {
    write("line.csv", simulated(30, 0.1, [](double x) { return 2 * x + 1; }));
  }

  Value plain(const std::string& flags, int status = 0) const {
    return result("hullfit fit line.csv 'y = slope*x + b' " + flags, status);
  }
  Value disguised(const std::string& flags, int status = 0) const {
    return result("hullfit fit line.csv 'y = exp(a)*x + b' --prior a=-5:5 " + flags, status);
  }
  static Box with_log(Box box) {
    box[0] = {std::log(box[0].lower), std::log(box[0].upper)};
    return box;
  }
};

}  // namespace

TEST_CASE("a nonlinear model goes to paving by itself, and the other plugins say why not") {
  const Workspace space;
  space.write("two.csv", "x,y\n0,2\n1,6\n");
  const std::string fit = "hullfit fit two.csv 'y = a*exp(b*x)' --bound 1 ";
  const Value found = entry(space.result(fit + "--prior b=-10:10"), "paving");
  check_hull(found, {{1, 3}, {std::log(5.0 / 3), std::log(7.0)}});
  check_near(found.at("estimate").vector(), {2, std::log(3.0)}, 1e-6);
  CHECK_THAT(notes_of(found), !Contains("touch"));
  CHECK_THAT(notes_of(first_of(space.result(fit + "--prior b=0:1"))), Contains("prior at b = 1."));

  const std::string missing = space.expect(2, fit).err;
  CHECK_THAT(missing, Contains("--prior b=LOW:HIGH") && Contains("prior: {b: [LOW, HIGH]}"));
  CHECK_THAT(missing, !Contains("polytope"));
  CHECK_THAT(space.expect(2, fit + "--plugin polytope").err,
             Contains("'exp(b*x)'") && Contains("--prior b="));
  CHECK_THAT(space.expect(2, fit + "--prior b=0:1 --plugin ellipsoid").err,
             Contains("accept it: paving"));
  CHECK_THAT(
      space.expect(2, "hullfit fit data/oven-step.csv 'temp = a*exp(b*time)' --bound auto").err,
      Contains("--prior b="));
}

TEST_CASE("a linear model in disguise has the same set, estimate and least squares") {
  const Line line;
  const std::string flags =
      GENERATE("--bound 0.11", "--bound '[-0.1, 0.3]'", "--bound 0.1+0.05*x",
               "--bound 0.3 --outliers 1", "--bound 0.1 --set 'noise.columns={x: 0.01, y: 0.01}'");
  CAPTURE(flags);
  const Value plain = line.plain(flags);
  const Value disguised = line.disguised(flags);
  check_hull(first_of(disguised), Line::with_log(box_of(first_of(plain))));

  const Vector fit = plain.at("least_squares").at("estimate").vector();
  const Vector errors = plain.at("least_squares").at("standard_errors").vector();
  check_near(disguised.at("least_squares").at("estimate").vector(), {std::log(fit[0]), fit[1]},
             1e-8);
  check_near(disguised.at("least_squares").at("standard_errors").vector(),
             {errors[0] / fit[0], errors[1]}, 1e-8);
  const Vector point = first_of(plain).at("estimate").vector();
  check_near(first_of(disguised).at("estimate").vector(), {std::log(point[0]), point[1]}, 1e-3);
}

TEST_CASE("a linear model in disguise gets the same bound from the data") {
  const Line line;
  const std::string flags = GENERATE("", "--outliers 2", "--set 'noise.columns={y: 0.03}'",
                                     "--set 'noise.columns={x: 0.02}'", "--constraint 'b >= 1.2'");
  CAPTURE(flags);
  const Value plain = line.plain("--bound auto " + flags).at("auto_bound");
  const Value disguised = line.disguised("--bound auto " + flags).at("auto_bound");
  // With outliers the search's bound is within its gap of the least, and need not be that.
  CHECK(disguised.at("least").number() ==
        Approx(plain.at("least").number()).epsilon(flags == "--outliers 2" ? 0.0102 : 1e-5));
  CHECK(disguised.at("least_proved").flag());
}

TEST_CASE("a nonlinear model's margin is that of its slopes, for half as many misses") {
  const Line line;
  const Value found = line.disguised("--confidence 0.9").at("auto_bound");
  CHECK(found.at("margin").number() ==
        Approx(line.plain("--confidence 0.95").at("auto_bound").at("margin").number()));
  CHECK(found.at("approximate").list().at(0).text() == "a nonlinear model");
}

TEST_CASE("the least bound is the least of all valleys") {
  const Workspace space;
  const double noise = GENERATE(0.0, 0.05);
  space.write("wave.csv", simulated(60, noise, [](double x) { return 2 * std::sin(23.7 * x); }));
  const Value result =
      space.result("hullfit fit wave.csv 'y = a*sin(w*x)' --prior w=0.1:30 --bound auto");
  CHECK(result.at("auto_bound").at("least").number() <= noise + 1e-9);
  CHECK(result.at("auto_bound").at("least_proved").flag());
  check_near(first_of(result).at("estimate").vector(), {2, 23.7}, 0.02);
}

TEST_CASE("the estimate is least squares where that fits, however long the valley") {
  const Workspace space;
  space.write("valley.csv",
              simulated(100, 1e-6, [](double x) { return -2500 * std::pow(50 + x, -1 / 0.9); }));
  const Value result = space.result(
      "hullfit fit valley.csv 'y = a*(b + x)^(-1/c)' --bound 0.02 --prior a=-25000:-250 --prior "
      "b=5:500 --prior c=0.1:10");
  const Vector point = first_of(result).at("estimate").vector();
  check_near(Vector{point[0] / 2500, point[1] / 50, point[2] / 0.9}, {-1, 1, 1}, 1e-3);
}

TEST_CASE("held-out rows of a nonlinear model are judged together") {
  const Workspace space;
  space.write("fit.csv", "x,y\n1,4\n");
  // The fit leaves 3 ≤ a² ≤ 5. The first row below needs a² ≥ 4.2, and the second a² ≤ 1 + y.
  const auto [second, fits] = GENERATE(table<std::string, bool>({{"3.4", true}, {"3", false}}));
  space.write("more.csv", "x,y\n1,5.2\n1," + second + "\n");
  const Value held_out = first_of(space.result("hullfit fit fit.csv 'y = a^2*x' --bound 1 --prior "
                                               "a=-9:9 --set validate.file=more.csv"))
                             .at("validation");
  CHECK(held_out.at("outside").count() == 0);
  CHECK(held_out.at("consistent").flag() == fits);
}

TEST_CASE("a saved nonlinear result is all the prior that the next fit needs") {
  const Line line;
  const std::string fit = "hullfit fit line.csv 'y = exp(a)*x + b' --bound 0.11 ";
  line.expect(0, fit + "--prior a=-5:5 --rows 1:15 --json first.json");
  const Value second = line.result(
      fit + "--rows 16:30 --set 'estimators=[{plugin: paving, prior: {file: first.json}}]'");
  check_hull(first_of(second), Line::with_log(box_of(first_of(line.plain("--bound 0.11")))));
  CHECK(second.find("least_squares") != nullptr);
}

TEST_CASE("a nonlinear constraint sends a linear model to paving, with no prior") {
  const Workspace space;
  space.write("square.csv", "u,v,y\n1,0,1\n0,1,1\n0.25,0.25,0.5\n");
  const std::string fit = "hullfit fit square.csv 'y = a*u + b*v' ";
  const Value found = entry(space.result(fit + "--bound 1 --constraint 'a*b >= 2'"), "paving");
  check_hull(found, {{1, 2}, {1, 2}});
  check_near(found.at("estimate").vector(), {std::sqrt(2.0), std::sqrt(2.0)}, 1e-4);
  const Value least = space.result(fit + "--bound auto --constraint 'a^2 + b^2 <= 0.5'");
  CHECK(least.at("auto_bound").at("least").number() == Approx(0.5));
}

TEST_CASE("points are not called attained where they were proved for a looser problem") {
  const Line line;
  CHECK(!first_of(line.disguised("--bound 0.11")).at("attained").is_null());
  CHECK(first_of(line.disguised("--bound 0.11 --energy 0.4")).at("attained").is_null());
  const Value lagged = line.result(
      "hullfit fit line.csv 'y = exp(a)*y[k-1] + b' --prior a=-1:1 --bound 0 --set "
      "'noise.columns={y: 0.11}'");
  CHECK(box_of(first_of(lagged))[0].contains(0));
  CHECK(first_of(lagged).at("attained").is_null());
  CHECK_THAT(notes_of(lagged), Contains("separate error"));
}

TEST_CASE("separate pieces get their own rows, bars and plots") {
  const Workspace space;
  space.write("two.csv", "x,y\n0,0\n1,5\n");
  const std::string fit = "hullfit fit two.csv 'y = a^2*x + b' --bound 0.5 --prior a=-9:9 ";
  const std::string table = space.expect(0, fit + "--report r.html").out;
  CHECK_THAT(table, Contains("a (piece 1)") && Contains("b (piece 2)") && !Contains("piece 3"));
  CHECK_THAT(space.read("r.html"),
             Contains("2 separate solutions") && Contains("a and b, piece 2"));
  const Value one = first_of(space.result(fit + "--constraint 'a >= b'"));
  check_hull(one, {{2, std::sqrt(6.0)}, {-0.5, 0.5}});
  CHECK_THAT(space.expect(0, fit + "--constraint 'a >= b'").out, !Contains("(piece"));
}

TEST_CASE("the guide to nonlinear models prints what it shows") {
  const std::string page = host::read_file(HULLFIT_SOURCE_DIR "/docs/nonlinear.md", 1 << 20);
  const auto block = [&](const std::string& language) {
    const std::size_t start = page.find('\n', page.find("```" + language)) + 1;
    return page.substr(start, page.find("```", start) - start);
  };
  const std::string out = Workspace().expect(0, "ln -s . configs; " + block("sh")).out;
  // The last digits of a search's ends differ between releases, unlike those of least squares.
  std::istringstream shown(block("text"));
  std::size_t checked = 0;
  for (std::string line; std::getline(shown, line);) {
    if (line.find('[') == std::string::npos) continue;
    std::istringstream cells(line.substr(line.rfind(']') + 1));
    const std::vector<std::string> numbers(std::istream_iterator<std::string>(cells), {});
    CHECK_THAT(out, Contains(" " + numbers.at(1) + " ") && Contains(" " + numbers.at(2) + "\n"));
    ++checked;
  }
  CHECK(checked == 4);
}

TEST_CASE("fit says how it took the names") {
  const Workspace space;
  space.write("log.csv", "k,Time,t,y\n0,0,0,2\n1,1,1,1\n");
  const auto fit = [](const std::string& equation) {
    return "hullfit fit log.csv --bound 0.1 '" + equation + "' ";
  };
  CHECK_THAT(space.expect(2, fit("y = a*Tmie + b")).err,
             Contains("leaves a, Tmie and b as the parameters") && Contains("'a*Tmie'") &&
                 Contains("'Tmie' is named nearly as the column 'Time'"));
  CHECK_THAT(notes_of(space.result(fit("y = a*t + Tmie"))), Contains("the column 'Time'"));
  CHECK(space.result(fit("y = a*t + b")).at("notes").list().empty());
  CHECK_THAT(space.expect(2, fit("y = a*exp(-t/T)")).err,
             Contains("'T' is read as the column 't'"));

  const auto parameters = [&](const std::string& command) {
    std::string names;
    const Value result = space.result(command);
    for (const Value& name : result.at("parameters").list()) names += name.text() + ' ';
    return names;
  };
  CHECK(parameters(fit("y = a*exp(-t/T)") + "--prior T=0.1:10") == "a T ");
  CHECK(parameters(fit("y = K*exp(-time/tau)") + "--prior tau=0.1:10") == "K tau ");
}

TEST_CASE("the dead-time example holds its truth, and its report draws the curve") {
  const Workspace space;
  const Value found = first_of(space.result("hullfit run dead-time.yaml --report r.html"));
  check_within({{21, 21}, {35, 35}, {18, 18}, {120, 120}}, box_of(found));
  CHECK(found.at("gap").number() <= 0.01);
  CHECK(found.at("validation").at("consistent").flag());
  const Vector settling = found.at("derived").at("time_to_95").vector();
  CHECK(Interval{settling[0], settling[1]}.contains(18 + 120 * std::log(20.0)));
  CHECK_THAT(space.read("r.html"), Contains("temp minus the estimate") && Contains(">time<") &&
                                       !Contains("could not be drawn"));

  space.expect(3, "hullfit run dead-time.yaml --set noise.bound=0.1 --report empty.html");
  CHECK_THAT(space.read("empty.html"), Contains("temp minus least squares"));
}
