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
const entry = document.querySelector("[data-switch]");
const shown = () => {
  entry.dispatchEvent(new MouseEvent("click"));
  return getComputedStyle(document.querySelector("[data-layer]")).display;
};
document.title = ["switched", shown(), shown(), "saved", drawings, "painted", painted.length, "figures", document.querySelectorAll("figure").length,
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
  CHECK(run.out ==
        "<title>switched none inline saved 5 painted 5 figures 5 images 0 scripts 2</title>\n");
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

TEST_CASE("a report opens with the fitted equation, the verdict and what it rests on") {
  const Workspace space;
  // y = 3 − 2·x exactly, and u = 2·x.
  space.write("d.csv", "x,u,y\n0,0,3\n1,2,1\n2,4,-1\n3,6,-3\n");
  const auto report = [&](int status, const std::string& arguments) {
    space.expect(status, "hullfit fit d.csv " + arguments + " --report r.html");
    return space.read("r.html");
  };
  const std::string page = report(0, "'y = b + a*x' --bound 0.1 --set 'prior.b=[0, 9]'");
  std::size_t place = 0;
  for (const char* part : {">y = 3 - 2*x<", "<h2>Fits</h2>", "at most 0.1 in size, as stated",
                           "No row is an outlier", "b lies in [0, 9]", "The data and the band",
                           "y minus the estimate", "<table>", "<h2>Intervals</h2>"}) {
    CAPTURE(part);
    place = page.find(part, place);
    REQUIRE(place != std::string::npos);
  }
  CHECK_THAT(report(0, "'y = a*x - b' --bound 0.1"), Contains(">y = -2*x - (-3)<"));
  CHECK_THAT(report(0, "'y = a*x^2 + b' --bound auto"), Contains("guess"));
  CHECK_THAT(report(0, "'y = a*x + b' --bound 0.1 --outliers 1"),
             Contains("At most 1 row may be wrong") && Contains("all but at most 1"));
  CHECK_THAT(report(3, "'y = a*x' --bound 0.1"),
             Contains("<h2>Refuted</h2>") && Contains(">y = a*x<") && Contains("in conflict"));

  // A row with x = 0 and y = 3 cannot fit, though the ellipsoid is not empty.
  CHECK_THAT(report(0, "'y = a*x' --bound 2.9 --set estimators=ellipsoid"),
             Contains("<h2>Refuted</h2>"));
  // The least bound that fits is 0.0085, though the ellipsoid is not empty.
  const std::string tight =
      " calibration.yaml --set noise.bound=0.007 --set estimators=ellipsoid --report r.html";
  CHECK_THAT(space.expect(0, "hullfit run --json r.json" + tight).err,
             Contains("warning: No parameter value fits the data"));
  CHECK_THAT(space.read("r.html"), Contains("<h2>Refuted</h2>") && Contains("It misses"));
  CHECK_THAT(space.expect(0, "hullfit predict r.json data/load-cell.csv").err,
             Contains("guarantees nothing"));
  space.expect(3, "hullfit compare" + tight);
  CHECK_THAT(space.read("r.html"), Contains("<h2>Refuted</h2>"));

  const std::string open = report(0, "'y = a*x + c*u + b' --bound 0.1");
  CHECK_THAT(open, Contains("<h2>Cannot tell a and c apart</h2>") && Contains("class=\"endless\""));
  // The axis of a bar with no end has no numbers.
  const std::size_t bar = open.find("aria-label=\"a\"");
  CHECK_THAT(open.substr(bar, open.find("</figure>", bar) - bar),
             Contains("+∞") && !Contains(">0<"));
}

TEST_CASE("a report spells out a model that is given by its orders") {
  const Workspace space;
  space.write("p.yaml", R"(
data: {values: {u: [1, 0, 2, 0, 0], y: [0, 3, 2.5, 6.25, 4.125]}}
model: {arx: {output: y, input: u, na: 1, nb: 1, nk: 1}, intercept: true}
noise: {bound: 0.1})");
  space.expect(0, "hullfit run p.yaml --report r.html");
  CHECK_THAT(space.read("r.html"), Contains(">y = 0.5*y[k-1] + 2*u[k-1] + 1<"));
}

TEST_CASE("held-out rows refute a report's model, also if each lies in its band") {
  const Workspace space;
  // The first row leaves 0 ≤ a ≤ 2. The others need a ≥ 1.5 and, in turn, three upper limits.
  const auto verdict = [&](const std::string& last) {
    space.write("d.csv", "x,y\n1,1\n1,2.5\n1," + last + "\n");
    space.run("hullfit fit d.csv 'y = a*x' --bound 1 --set 'validate.rows=[2, 3]' --report r.html");
    return space.read("r.html");
  };
  CHECK_THAT(verdict("1"), Contains("<h2>Fits</h2>"));
  CHECK_THAT(verdict("-5"),
             Contains("Refuted by the held-out rows") && Contains("1 of 2 held-out"));
  CHECK_THAT(verdict("0"), Contains("Refuted by the held-out rows") && Contains("together"));
}
