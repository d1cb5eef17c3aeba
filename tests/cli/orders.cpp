#include <iomanip>
#include <support/simulation.hpp>

#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

/// Simulated: y = 1.2 y[k-1] − 0.5 y[k-2] + u[k-2] + coupling·v[k-1], with errors of up to 0.1.
struct Plant : Workspace {
  static constexpr std::size_t rows = 300;
  Vector u = Vector(rows);
  Vector v = Vector(rows);
  Vector y = Vector(rows);

  explicit Plant(double coupling = 0) {
    Random random(3);
    std::ostringstream csv;
    csv << "u,v,y\n" << std::setprecision(17);
    for (std::size_t k = 0; k < rows; ++k) {
      u[k] = random.uniform();
      v[k] = random.uniform();
      if (k >= 2) y[k] = 1.2 * y[k - 1] - 0.5 * y[k - 2] + u[k - 2] + coupling * v[k - 1];
      y[k] += random.uniform(-0.1, 0.1);
      csv << u[k] << ',' << v[k] << ',' << y[k] << '\n';
    }
    write("plant.csv", csv.str());
    write("plant.yaml", "data: plant.csv\nmodel: {arx: {output: y, input: u, na: 1, nb: 1}}\n");
  }

  /// Of an estimate with nb = 1, on the rows from `first`, counted from 0.
  double fit_percent(const Vector& estimate, std::size_t nk, std::size_t first) const {
    Vector simulated = y;
    double mean = 0;
    for (std::size_t k = first; k < rows; ++k) {
      simulated[k] = estimate.back() * u[k - nk];
      for (std::size_t i = 1; i < estimate.size(); ++i)
        simulated[k] -= estimate[i - 1] * simulated[k - i];
      mean += y[k] / static_cast<double>(rows - first);
    }
    double errors = 0;
    double spread = 0;
    for (std::size_t k = first; k < rows; ++k) {
      errors += std::pow(y[k] - simulated[k], 2);
      spread += std::pow(y[k] - mean, 2);
    }
    return 100 * (1 - std::sqrt(errors / spread));
  }
};

Value orders_of(const Value& structure) {
  return Value::List{structure.at("na"), structure.at("nb"), structure.at("nk")};
}

}  // namespace

TEST_CASE("orders names the simulated structure") {
  const std::string noise =
      GENERATE("", "--set noise.bound=0.1", "--set 'noise={bound: 0.1, outliers: 1}'",
               "--set 'noise={bound: auto, confidence: 0.99, shape: uniform}'");
  const Plant plant;
  const std::string command = "hullfit orders plant.yaml --na 1:3 --nb 1:2 --nk 1:2 " + noise;
  const Value found = plant.result(command);
  CHECK(found.at("structures").list().size() == 12);
  CHECK(orders_of(found.at("simplest")) == Value(Value::List{2, 1, 2}));
  if (!noise.empty()) return;
  CHECK_THAT(plant.expect(0, command).out,
             Contains("The simplest that holds up is na 2, nb 1 and nk 2."));
  CHECK(plant.result(command + " --threads 1") == plant.result(command + " --threads 3"));
}

TEST_CASE("each structure's figures are those of its own run on the common rows") {
  const Plant plant;
  const Value found = plant.result(
      "hullfit orders plant.yaml --na 1:2 --nk 1:3 --set 'noise={bound: auto, margin: 1.02}'");
  CHECK(found.at("rows").count() == 197);
  CHECK(found.at("held_out_rows").count() == 97);
  for (const Value& each : found.at("structures").list()) {
    const std::size_t na = each.at("na").count();
    const std::size_t nk = each.at("nk").count();
    const std::size_t spare = 3 - std::max(na, nk);
    const Value own = plant.result(
        "hullfit fit plant.csv --arx y --input u --nb 1 --margin 1.02 --na " + std::to_string(na) +
        " --nk " + std::to_string(nk) + " --rows " + std::to_string(1 + spare) +
        ":200 --set 'validate.rows=[" + std::to_string(201 + spare) + ", 300]'");
    const Value set = entry(own, "polytope");
    CAPTURE(na, nk);
    CHECK(each.at("least_bound").number() == Approx(own.at("auto_bound").at("least").number()));
    CHECK(each.at("consistent") == set.at("validation").at("consistent"));
    CHECK(each.at("fit_percent").number() ==
          Approx(plant.fit_percent(set.at("estimate").vector(), nk, 203)));
  }
}

TEST_CASE("orders tries each input's orders apart") {
  const Value found = Plant(0.5).result(
      "hullfit orders plant.yaml --na 2 --nb 1:2,0:1 --nk 1:2 --set 'model.arx={output: y, input: "
      "[u, v], na: 1, nb: [1, 1]}' --set validate=plant.csv");
  CHECK(found.at("structures").list().size() == std::size_t{4} * 3);
  CHECK(orders_of(found.at("simplest")) == Value(Value::List{2, Vector{1, 1}, Vector{2, 1}}));
}

TEST_CASE("orders marks a structure whose parameters the data cannot tell apart") {
  const Value found = Plant().result(
      "hullfit orders plant.yaml --nb 1:2 --set 'signals.step=1 + 0*u' --set model.arx.input=step");
  CHECK(found.at("structures").list().at(0).at("bounded") == Value(true));
  CHECK(found.at("structures").list().at(1).at("bounded") == Value(false));
}

TEST_CASE("orders says so when nothing holds up") {
  const Plant plant;
  const std::string command = "hullfit orders plant.yaml --nb 1:2 --set noise.bound=0.1";
  CHECK_THAT(plant.expect(3, command).out, Contains("No structure holds up"));
  CHECK(plant.result(command, 3).at("simplest").is_null());
}

TEST_CASE("orders refuses what it cannot compare") {
  const auto [flags, cause] = GENERATE(table<std::string, std::string>(
      {{"--na 4:1", "--na: the range '4:1' is empty"},
       {"--nb 1-4", "--nb: '1-4' is neither an order nor a range"},
       {"--nk 1:2,1:2", "nk has 2 ranges, but the model has 1 input"},
       {"--na 0 --nb 0", "no structure in the ranges has a parameter"},
       {"--na 1:999 --nb 1:999", "limit of 10000 structures"},
       {"--na 60 --nb 60 --set 'data={file: plant.csv, rows: [1, 210]}'", "too few"},
       {"--set 'prior.a1=[0, 1]'", "orders cannot honour it"},
       {"--set noise.energy=1", "cannot honour noise.energy"},
       {"--set 'model={output: y, regressors: u}'", "needs an ARX model"},
       {"--json plant.csv", "plant.csv"}}));
  CHECK_THAT(Plant().expect(2, "hullfit orders plant.yaml " + flags).err, Contains(cause));
}
