// `orders` on a record of the hair dryer's length.
#include <fmt/core.h>

#include "bench.hpp"

namespace hullfit::bench {
namespace {

void orders() {
  constexpr std::size_t rows = 1'000;
  Random random(14);
  Vector u(rows);
  Vector y(rows);
  std::string csv = "u,y\n";
  for (std::size_t k = 0; k < rows; ++k) {
    u[k] = random.uniform(-1, 1);
    if (k >= 4) y[k] = 1.3 * y[k - 1] - 0.5 * y[k - 2] + u[k - 3] + 0.5 * u[k - 4];
    y[k] += random.uniform(-0.1, 0.1);
    csv += fmt::format("{:.6f},{:.6f}\n", u[k], y[k]);
  }
  const testing::Sandbox sandbox;
  sandbox.write("data.csv", csv);
  sandbox.write("fit.yaml", "data: data.csv\nmodel: {arx: {output: y, input: u, na: 1, nb: 1}}\n");
  const double seconds = seconds_of([&] {
    const testing::Finished run = sandbox.run("hullfit orders fit.yaml --na 1:5 --nb 1:4 --nk 1:5");
    require(run.out.find("holds up is na 2, nb 2 and nk 3.") != std::string::npos,
            "orders names the simulated structure");
  });
  report_limit("`orders`, 100 ARX structures on 1,000 rows", seconds, 1);
}

}  // namespace

std::vector<Part> order_parts() { return {{"orders", orders}}; }

}  // namespace hullfit::bench
