#include "coupled_model.hpp"

#include <fmt/core.h>

#include <hullfit/sets/directions.hpp>
#include <hullfit/sets/varying_set.hpp>
#include <hullfit/solve/arithmetic.hpp>

#include "criterion.hpp"

namespace hullfit::zonotope {
namespace {

constexpr std::size_t task_samples = 256;
constexpr double most_normals = 5'000;
/// Numbers in the table of strips, at 8 bytes each.
constexpr double most_strip_numbers = 2e8;
/// Choices of m normals, over all samples whose X differs from the one before.
constexpr double most_combinations = 1e8;

/// Strips by column, in the order: y, X, then |rT|.
struct Part {
  Matrix columns;
  std::vector<std::size_t> counts;
  Vector cost;
  Matrix curvature;
};

void add_strip(Matrix& columns, VectorView normal, VectorView outputs, VectorView regressors,
               const Matrix& generators) {
  const std::size_t n = regressors.size() / normal.size();
  columns[0].push_back(solve::dot(normal, outputs));
  for (std::size_t j = 0; j < n; ++j) {
    double sum = 0;
    for (std::size_t i = 0; i < normal.size(); ++i) sum += normal[i] * regressors[i * n + j];
    columns[1 + j].push_back(sum);
  }
  const Vector reach = facet_reach(normal, generators);
  for (std::size_t j = 0; j < reach.size(); ++j) columns[1 + n + j].push_back(reach[j]);
}

bool is_axis(const Vector& normal, std::size_t i) {
  return std::abs(normal[i]) == 1 && solve::norm(normal) == 1;
}

std::size_t changing_samples(const Problem& problem) {
  const std::size_t m = problem.output_count();
  std::size_t count = 0;
  for (std::size_t sample = 0; sample < problem.sample_count(); ++sample) {
    bool changes = sample % task_samples == 0;
    for (std::size_t row = sample * m; !changes && row < (sample + 1) * m; ++row) {
      for (const Column& column : problem.regressors())
        changes = changes || column[row] != column[row - m];
    }
    count += changes ? 1 : 0;
  }
  return count;
}

}  // namespace

CoupledModel::CoupledModel(const Problem& problem, const Options& options)
    : problem_(problem),
      directions_(sets::directions_from(options["directions"], problem.parameter_count())),
      noise_directions_(sets::directions_from(options["noise_directions"], problem.output_count())),
      coupled_(options["coupling"].flag()),
      quadratic_(options["criterion"].text() == "vertices"),
      min_determinant_(options["min_determinant"].number()) {}

// Generators that are parallel in every sample, as with an output's own parameters, count once.
double CoupledModel::normal_count() const {
  const std::size_t m = problem_.output_count();
  if (!coupled_) return static_cast<double>(m);
  std::vector<bool> on_axis(m);
  std::size_t oblique = 0;
  const auto count = [&](const std::vector<bool>& moves) {
    const auto first = std::find(moves.begin(), moves.end(), true);
    if (std::count(moves.begin(), moves.end(), true) > 1) {
      ++oblique;
    } else if (first != moves.end()) {
      on_axis[static_cast<std::size_t>(first - moves.begin())] = true;
    }
  };
  for (const Vector& direction : noise_directions_) count({direction.begin(), direction.end()});
  for (const Vector& direction : directions_) {
    std::vector<bool> moves(m);
    for (std::size_t j = 0; j < direction.size(); ++j) {
      for (std::size_t row = 0; direction[j] != 0 && row < problem_.row_count(); ++row) {
        if (problem_.regressors()[j][row] != 0) moves[row % m] = true;
      }
    }
    count(moves);
  }
  const auto axes = static_cast<std::size_t>(std::count(on_axis.begin(), on_axis.end(), true));
  return solve::combination_count(std::max(oblique + axes, m), m - 1);
}

std::optional<std::string> CoupledModel::refusal() const {
  const double normals = normal_count();
  const auto columns = static_cast<double>(1 + problem_.parameter_count() + directions_.size() +
                                           noise_directions_.size());
  if (normals > most_normals ||
      (normals * static_cast<double>(problem_.sample_count()) * columns > most_strip_numbers &&
       coupled_ && problem_.output_count() > 1)) {
    return fmt::format(
        "{:.6g} facet directions in each of {} samples are past its limit; use coupling: false, or "
        "fewer directions or rows",
        normals, problem_.sample_count());
  }
  const double combinations =
      solve::combination_count(static_cast<std::size_t>(normals), problem_.output_count());
  if (quadratic_ && combinations > 1 &&
      combinations * static_cast<double>(changing_samples(problem_)) > most_combinations) {
    return fmt::format(
        "criterion vertices would need {:.3g} facet combinations for each sample, past its limit "
        "of {:.0e} in all; "
        "use criterion: width or coupling: false",
        combinations, most_combinations);
  }
  return std::nullopt;
}

void CoupledModel::update(Shape& shape, std::size_t sample) const {
  const std::size_t m = problem_.output_count();
  Vector regressors;
  regressors.reserve(m * problem_.parameter_count());
  for (std::size_t row = sample * m; row < (sample + 1) * m; ++row) {
    for (const Column& column : problem_.regressors()) regressors.push_back(column[row]);
  }
  if (regressors == shape.regressors) return;
  shape.regressors = std::move(regressors);
  shape.generators.clear();
  for (const Vector& direction : directions_)
    shape.generators.push_back(sets::image_of(shape.regressors, direction));
  shape.generators.insert(shape.generators.end(), noise_directions_.begin(),
                          noise_directions_.end());
  shape.normals = coupled_ && m > 1 ? sets::facet_normals(shape.generators, m) : solve::identity(m);
  if (quadratic_)
    shape.criterion = vertex_criterion(shape.normals, shape.generators, min_determinant_);
  // The axes hold for any zonotope; as rows they keep rounding from leaving an output's band.
  for (std::size_t i = 0; i < m; ++i) {
    const auto is_this_axis = [&](const Vector& normal) { return is_axis(normal, i); };
    if (std::none_of(shape.normals.begin(), shape.normals.end(), is_this_axis)) {
      shape.normals.push_back(solve::unit_vector(m, i));
    }
  }
}

CoupledModel::Built CoupledModel::build(const Context& context) const {
  const std::size_t n = problem_.parameter_count();
  const std::size_t m = problem_.output_count();
  const std::size_t q = directions_.size() + noise_directions_.size();
  const Part blank{Matrix(1 + n + q), {}, Vector(q), Matrix(quadratic_ ? q : 0, Vector(q))};
  std::vector<Part> parts((problem_.sample_count() + task_samples - 1) / task_samples, blank);
  context.progress("finding facets", 0);
  context.parallel_for(parts.size(), [&](std::size_t task) {
    Part& part = parts[task];
    Shape shape;
    Vector outputs(m);
    const std::size_t end = std::min(problem_.sample_count(), (task + 1) * task_samples);
    for (std::size_t sample = task * task_samples; sample < end; ++sample) {
      context.check_cancelled();
      update(shape, sample);
      for (std::size_t i = 0; i < m; ++i) outputs[i] = problem_.outputs()[sample * m + i];
      for (const Vector& normal : shape.normals)
        add_strip(part.columns, normal, outputs, shape.regressors, shape.generators);
      part.counts.push_back(shape.normals.size());
      for (std::size_t j = 0; j < q; ++j) part.cost[j] += solve::norm(shape.generators[j]);
      for (std::size_t j = 0; j < part.curvature.size(); ++j)
        solve::add_scaled(part.curvature[j], 1, shape.criterion[j]);
    }
  });

  Built built{{.cost = blank.cost, .curvature = blank.curvature}, {}};
  std::size_t rows = 0;
  for (const Part& part : parts) {
    for (const std::size_t count : part.counts) built.sample_ends.push_back(rows += count);
    solve::add_scaled(built.band.cost, 1, part.cost);
    for (std::size_t j = 0; j < part.curvature.size(); ++j)
      solve::add_scaled(built.band.curvature[j], 1, part.curvature[j]);
  }
  const auto joined = [&](std::size_t column) {
    Vector all;
    all.reserve(rows);
    for (Part& part : parts) {
      const Vector own = std::move(part.columns[column]);
      all.insert(all.end(), own.begin(), own.end());
    }
    return Column(std::move(all));
  };
  solve::Strips& strips = built.band.strips;
  strips = {{}, joined(0), Column::constant(0, rows)};
  for (std::size_t j = 0; j < n; ++j) strips.regressors.push_back(joined(1 + j));
  for (std::size_t j = 0; j < q; ++j) strips.spreads.push_back(joined(1 + n + j));
  built.band.regressor_rounding = problem_.regressor_rounding();
  built.band.output_rounding = problem_.output_rounding();
  for (Rounding& rounding : built.band.regressor_rounding)
    rounding.relative += solve::double_error(m);
  return built;
}

Vector CoupledModel::sample_criteria(VectorView alpha, const Context& context) const {
  Vector criteria(problem_.sample_count());
  context.parallel_for((criteria.size() + task_samples - 1) / task_samples, [&](std::size_t task) {
    Shape shape;
    for (std::size_t sample = task * task_samples;
         sample < std::min(criteria.size(), (task + 1) * task_samples); ++sample) {
      context.check_cancelled();
      update(shape, sample);
      criteria[sample] = quadratic_form(shape.criterion, alpha);
    }
  });
  return criteria;
}

}  // namespace hullfit::zonotope
