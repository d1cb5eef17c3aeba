#include "curves.hpp"

#include <array>
#include <chrono>
#include <deque>
#include <fstream>
#include <hullfit/expression/function.hpp>
#include <iterator>
#include <sstream>

namespace hullfit::bench {
namespace {

struct Reference {
  const char* name;
  const char* right;
  double ibex_seconds = 0;
};

constexpr const char* peaks = "b1*exp(-b2*x) + b3*exp(-(x - b4)^2/b5^2) + b6*exp(-(x - b7)^2/b8^2)";
constexpr const char* cubics = "(b1 + b2*x + b3*x^2 + b4*x^3)/(1 + b5*x + b6*x^2 + b7*x^3)";
constexpr const char* decays = "b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)";

constexpr auto references = std::to_array<Reference>({
    {"Misra1a", "b1*(1 - exp(-b2*x))", 0.24},
    {"DanWood", "b1*x^b2", 0.13},
    {"Chwirut2", "exp(-b1*x)/(b2 + b3*x)", 2.03},
    {"Rat42", "b1/(1 + exp(b2 - b3*x))", 0.47},
    {"MGH09", "b1*(x^2 + x*b2)/(x^2 + x*b3 + b4)", 0.69},
    {"Bennett5", "b1*(b2 + x)^(-1/b3)"},
    {"BoxBOD", "b1*(1 - exp(-b2*x))"},
    {"Chwirut1", "exp(-b1*x)/(b2 + b3*x)"},
    {"Eckerle4", "b1/b2*exp(-0.5*((x - b3)/b2)^2)"},
    {"Kirby2", "(b1 + b2*x + b3*x^2)/(1 + b4*x + b5*x^2)"},
    {"MGH10", "b1*exp(b2/(x + b3))"},
    {"MGH17", "b1 + b2*exp(-x*b4) + b3*exp(-x*b5)"},
    {"Misra1b", "b1*(1 - (1 + b2*x/2)^(-2))"},
    {"Misra1c", "b1*(1 - (1 + 2*b2*x)^(-0.5))"},
    {"Misra1d", "b1*b2*x/(1 + b2*x)"},
    {"Nelson", "b1 - b2*x1*exp(-b3*x2)"},
    {"Rat43", "b1/(1 + exp(b2 - b3*x))^(1/b4)"},
    {"Roszman1", "b1 - b2*x - atan(b3/(x - b4))/pi"},
    {"Lanczos2", decays},
    {"Lanczos3", decays},
    {"Hahn1", cubics},
    {"Thurber", cubics},
    {"Gauss1", peaks},
    {"Gauss2", peaks},
    {"Gauss3", peaks},
    {"ENSO",
     "b1 + b2*cos(2*pi*x/12) + b3*sin(2*pi*x/12) + b5*cos(2*pi*x/b4) + b6*sin(2*pi*x/b4) + "
     "b8*cos(2*pi*x/b7) + b9*sin(2*pi*x/b7)"},
});

Box points_of(const Vector& values) {
  Box box(values.size());
  std::ranges::transform(values, box.begin(), expression::point);
  return box;
}

Box inputs_at(const Curve& curve, std::size_t row) {
  Box inputs;
  inputs.reserve(curve.columns.size());
  for (const auto& [name, column] : curve.columns) inputs.push_back(expression::point(column[row]));
  return inputs;
}

Vector values_at_reference(const Curve& curve) {
  const Function function = function_of(curve);
  Vector values(curve.columns.front().second.size());
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = expression::image_of(function, points_of(curve.reference), inputs_at(curve, k))
                    .range.midpoint();
  return values;
}

Box prior_around(const Vector& values, double least, double most) {
  Box prior;
  prior.reserve(values.size());
  for (const double value : values)
    prior.push_back(hull(expression::point(least * value), expression::point(most * value)));
  return prior;
}

Curve read_reference(const Reference& reference, const std::filesystem::path& folder) {
  Curve curve{
      .name = reference.name, .right = reference.right, .ibex_seconds = reference.ibex_seconds};
  std::ifstream file(folder / (curve.name + ".dat"));
  std::vector<std::string> names;
  Matrix columns;
  for (std::string line; std::getline(file, line);) {
    std::istringstream stream(line);
    const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
    if (words.size() == 6 && words[0][0] == 'b' && words[1] == "=") {
      curve.reference.push_back(std::stod(words[4]));
    } else if (words.size() > 2 && words[0] == "Data:" && words[1] == "y") {
      names.assign(words.begin() + 1, words.end());
      columns.resize(names.size());
    } else if (words.size() == columns.size()) {
      for (std::size_t i = 0; i < words.size(); ++i) columns[i].push_back(std::stod(words[i]));
    }
  }
  require(!columns.empty(), curve.name + ".dat is in the folder that HULLFIT_NIST names");
  curve.y = columns.front();
  if (curve.name == "Nelson")
    std::ranges::transform(curve.y, curve.y.begin(), [](double y) { return std::log(y); });
  for (std::size_t i = 1; i < names.size(); ++i) curve.columns.emplace_back(names[i], columns[i]);
  const Vector fitted = values_at_reference(curve);
  double largest = 0;
  for (std::size_t k = 0; k < fitted.size(); ++k)
    largest = std::max(largest, std::abs(fitted[k] - curve.y[k]));
  curve.bounds.assign(fitted.size(), 1.5 * largest);
  curve.prior = prior_around(curve.reference, 0.1, 10);
  return curve;
}

Curve simulated(std::string name, std::string right, const Vector& truth, Interval span,
                std::size_t rows, double bound) {
  Vector x(rows);
  for (std::size_t k = 0; k < rows; ++k)
    x[k] = span.lower + span.width() * static_cast<double>(k) / static_cast<double>(rows - 1);
  Curve curve{.name = std::move(name),
              .right = std::move(right),
              .columns = {{"x", x}},
              .bounds = Vector(rows, bound),
              .prior = prior_around(truth, 0.3, 30),
              .reference = truth};
  Random random(rows);
  curve.y = values_at_reference(curve);
  for (double& y : curve.y) y += 0.99 * bound * random.uniform();
  return curve;
}

}  // namespace

std::vector<Curve> nist_curves() {
  const char* const folder = std::getenv("HULLFIT_NIST");
  std::vector<Curve> curves;
  if (folder == nullptr) return curves;
  curves.reserve(references.size());
  for (const Reference& reference : references) curves.push_back(read_reference(reference, folder));
  return curves;
}

Curve jaulin_walter() {
  Curve curve{.name = "Jaulin and Walter",
              .right = "b1*exp(-b2*x) + b3*exp(-b4*x)",
              .columns = {{"x", Vector{0.75, 1.5, 2.25, 3, 6, 9, 13, 17, 21, 25}}},
              .y = {7.39, 4.09, 1.74, 0.097, -2.57, -2.71, -2.07, -1.44, -0.98, -0.66},
              .prior = {{2, 60}, {0, 1}, {-30, -1}, {0, 0.5}},
              .ibex_seconds = 0.93};
  for (const double y : curve.y) curve.bounds.push_back(0.05 * std::abs(y) + 0.1);
  return curve;
}

std::vector<Curve> other_curves() {
  return {
      simulated("Arrhenius law", "b1*exp(-b2/x)", {2e6, 5000}, {300, 400}, 30, 0.05),
      simulated("Hill curve", "b1 + b2*x^b3/(b4^b3 + x^b3)", {0.5, 8, 1.8, 4}, {0.1, 20}, 40, 0.2),
      simulated("saturation", "b1*tanh(b2*x) + b3*x", {3, 1.5, 0.2}, {-5, 5}, 200, 0.1),
      simulated("damped sine", "b1*exp(-b2*x)*sin(b3*x + b4)", {2, 0.3, 4, 0.2}, {0, 8}, 200, 0.05),
      simulated("resonance", "b1/sqrt((1 - (x/b2)^2)^2 + (2*b3*x/b2)^2)", {1, 10, 0.1}, {1, 30},
                100, 0.1)};
}

Curve dead_time(std::size_t rows) {
  return simulated("step with dead time", "b1 + b2*(1 - exp(-max(x - b4, 0)/b3))",
                   {20, 35, 150, 15}, {0, 800}, rows, 1);
}

Function function_of(const Curve& curve) {
  using namespace expression;
  const Expression tree =
      resolve_names(parse_expression({curve.right, curve.name}), [&](Node& name) {
        if (resolve_constant(name)) return;
        const auto column =
            std::ranges::find(curve.columns, name.name, &NamedColumns::value_type::first);
        const bool is_column = column != curve.columns.end();
        name.operation = is_column ? Operation::column : Operation::parameter;
        name.index = is_column ? static_cast<std::size_t>(column - curve.columns.begin())
                               : std::stoul(name.name.substr(1)) - 1;
      });
  return compile(tree, [](const Expression& part) {
    return part->operation == Operation::column ? std::optional(part->index) : std::nullopt;
  });
}

Box sivia(const Curve& curve, const Box& goal, double most_seconds) {
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(most_seconds);
  const Function function = function_of(curve);
  const auto may_fit = [&](const Box& box) {
    for (std::size_t k = 0; k < curve.y.size(); ++k) {
      const Interval range = expression::image_of(function, box, inputs_at(curve, k)).range;
      if (intersect(range, expression::around(curve.y[k], curve.bounds[k])).is_empty())
        return false;
    }
    return true;
  };
  std::deque<Box> boxes{curve.prior};
  Box reached(goal.size(), empty_interval);
  for (; !boxes.empty() && std::chrono::steady_clock::now() < deadline; boxes.pop_front()) {
    Box box = boxes.front();
    if (intersect(box, goal) == box) {
      reached = hull(reached, box);
    } else if (may_fit(box)) {
      std::size_t widest = 0;
      const auto share = [&](std::size_t j) { return box[j].width() / curve.prior[j].width(); };
      for (std::size_t j = 1; j < box.size(); ++j) widest = share(j) > share(widest) ? j : widest;
      boxes.emplace_back(box)[widest].lower = box[widest].midpoint();
      boxes.emplace_back(box)[widest].upper = box[widest].midpoint();
    }
  }
  for (const Box& box : boxes) reached = hull(reached, box);
  return reached;
}

}  // namespace hullfit::bench
