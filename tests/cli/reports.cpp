#include "helpers.hpp"

using namespace hullfit;
using namespace hullfit::testing;

namespace {

const std::string hostile_pipeline = R"(
data:
  values: {"<script>alert(1)</script>": [0, 1, 2], "=1+1": [1, 3, 5], "\e[31mred": [1, 1, 2]}
model: {output: "=1+1", regressors: ["<script>alert(1)</script>", "\e[31mred"]}
noise: {bound: 1}
estimators: [{plugin: polytope, name: "\"><img src=x onerror=alert(2)>"}]
)";

/// Clicks each button, and reports on what would have been downloaded.
const std::string probe = R"(<script>
let drawings = 0;
document.addEventListener("click", (event) => {
  if (event.target.tagName !== "A") return;
  event.preventDefault();
  const markup = decodeURIComponent(event.target.href.split(",")[1]);
  const file = new DOMParser().parseFromString(markup, "image/svg+xml");
  if (!file.querySelector("parsererror") && file.querySelector("svg svg path")) drawings += 1;
});
document.querySelectorAll("button").forEach((button) => button.click());
const painted = [...document.querySelectorAll("svg svg")].filter((area) => area.getBBox().width > 0);
document.title = ["saved", drawings, "painted", painted.length, "figures", document.querySelectorAll("figure").length,
                  "images", document.images.length, "scripts", document.scripts.length].join(" ");
</script>)";

}  // namespace

TEST_CASE("hostile names stay text in the terminal, JSON and CSV") {
  const Workspace space;
  space.write("p.yaml", hostile_pipeline);
  space.write("new.csv", "<script>alert(1)</script>,\x1b[31mred\n1,1\n");
  const Finished run = space.expect(0,
                                    "hullfit run p.yaml --json r.json && hullfit inspect new.csv "
                                    "&& hullfit predict r.json new.csv");
  CHECK_THAT(run.out + run.err + space.read("r.json"), !Contains("\x1b"));
  CHECK_THAT(run.out, Contains("\\x1b[31mred") && Contains("row,'=1+1_lower,'=1+1_upper"));
}

TEST_CASE("in a browser every plot is painted and saves as SVG, and names stay text") {
  const Workspace space;
  space.write("p.yaml", hostile_pipeline);
  space.expect(0, "hullfit run p.yaml --report report.html");
  space.write("probed.html", space.read("report.html") + probe);
  const Finished run = space.expect(0, R"(
    [[ $EUID != 0 ]] || as_root=--no-sandbox
    timeout 120 "${CHROMIUM:-chromium}" --headless $as_root --disable-gpu --disable-quic --no-first-run \
      --disable-background-networking --disable-component-update --disable-sync \
      --user-data-dir="$PWD/profile" --dump-dom "file://$PWD/probed.html" | grep -o '<title>.*</title>')");
  // Two intervals, one pair, a band and its residuals.
  CHECK(run.out == "<title>saved 5 painted 5 figures 5 images 0 scripts 2</title>\n");
}

TEST_CASE("a report of many parameters and estimators stays under 2 MB") {
  const Workspace space;
  space.expect(0,
               "hullfit compare energy.yaml --report big.html --set 'noise={bound: 0.25}' --set "
               "model.arx.na=6 --set model.arx.nb=6"
               " --set 'validate.rows=[250, 300]'");
  CHECK(Interval{3e5, 2e6}.contains(static_cast<double>(space.read("big.html").size())));
  CHECK_THAT(space.read("big.html"),
             !Contains("src=") && !Contains("href=\"") && Contains("<h2>Pipeline</h2>"));
}
