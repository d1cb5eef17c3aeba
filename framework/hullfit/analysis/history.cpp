#include <hullfit/analysis/history.hpp>
#include <hullfit/expression/interval.hpp>
#include <hullfit/expression/null_space.hpp>
#include <hullfit/sets/polytope_set.hpp>
#include <hullfit/solve/arithmetic.hpp>

namespace hullfit::analysis {
namespace {

using Held = std::vector<HeldSample>;

/// An upper bound on value + steps·rate.
double grown(double value, double rate, std::size_t steps) {
  if (rate == 0 || steps == 0) return value;
  return expression::add_upward(value, next_up(rate * static_cast<double>(steps)));
}

double bound_at(const HeldSample& sample, std::size_t row, const Drift& drift, std::size_t now) {
  const Problem& source = sample.source();
  return grown((*source.noise_bound())[row], drift.widening(source, row), now - sample.data_row());
}

/// `width` entries for each sample, from the column of its batch that `choose` points to. Null
/// stands for zeros.
template <typename Choose>
Column gather(const Held& samples, std::size_t width, const Choose& choose) {
  Vector values;
  values.reserve(samples.size() * width);
  const model::Samples* batch = nullptr;
  const Column* column = nullptr;
  for (const HeldSample& each : samples) {
    if (std::exchange(batch, each.batch.get()) != each.batch.get()) column = choose(*batch);
    for (std::size_t row = each.index * width; row < (each.index + 1) * width; ++row)
      values.push_back(column != nullptr && column->size() > 0 ? (*column)[row] : 0);
  }
  const bool is_constant = std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
  return is_constant ? Column::constant(values.front(), values.size()) : Column(std::move(values));
}

/// The same for each of a list of columns, which may be empty in some batches.
template <typename Choose>
std::vector<Column> gather_each(const Held& samples, std::size_t count, const Choose& choose) {
  std::vector<Column> columns;
  columns.reserve(count);
  for (std::size_t j = 0; j < count; ++j) {
    columns.push_back(
        gather(samples, samples.front().source().output_count(), [&](const model::Samples& batch) {
          const std::vector<Column>& list = choose(*batch.problem);
          return list.empty() ? nullptr : &list[j];
        }));
  }
  return columns;
}

Problem join_nonlinear(const Held& samples, Column outputs) {
  const Problem& first = samples.front().source();
  NonlinearModel model = *first.nonlinear();
  for (std::size_t i = 0; i < model.inputs.size(); ++i) {
    for (const auto part : {&ModelInput::values, &ModelInput::rounding, &ModelInput::accuracy}) {
      model.inputs[i].*part = gather(samples, 1, [&](const model::Samples& batch) {
        return &(batch.problem->nonlinear()->inputs.at(i).*part);
      });
    }
  }
  return Problem::of_nonlinear(first.parameter_names(), std::move(model), std::move(outputs));
}

Problem join_linear(const Held& samples, Column outputs) {
  const Problem& first = samples.front().source();
  const std::size_t n = first.parameter_count();
  Problem problem(first.parameter_names(),
                  gather_each(samples, n, std::mem_fn(&Problem::regressors)), std::move(outputs),
                  first.output_count());
  const auto is_uncertain = [](const HeldSample& each) {
    return !each.source().regressor_bounds().empty();
  };
  if (std::ranges::any_of(samples, is_uncertain))
    problem.set_regressor_bounds(gather_each(samples, n, std::mem_fn(&Problem::regressor_bounds)));
  if (const auto& structure = first.output_error()) {
    const auto past_bounds = [](const Problem& each) -> const std::vector<Column>& {
      return each.output_error()->past_bounds;
    };
    problem.set_output_error(OutputError{gather_each(samples, structure->order(), past_bounds)});
  }
  return problem;
}

Column join_bounds(const Held& samples, const Drift& drift, std::size_t now) {
  const std::size_t m = samples.front().source().output_count();
  if (drift.rates.empty()) {
    return gather(samples, m,
                  [](const model::Samples& batch) { return &*batch.problem->noise_bound(); });
  }
  Vector bounds;
  bounds.reserve(samples.size() * m);
  for (const HeldSample& each : samples) {
    for (std::size_t row = each.index * m; row < (each.index + 1) * m; ++row)
      bounds.push_back(bound_at(each, row, drift, now));
  }
  return bounds;
}

void join_rounding(const Held& samples, model::Samples& joined) {
  std::vector<Rounding> regressors(joined.problem->parameter_count(), {0, 0});
  Rounding outputs{0, 0};
  const model::Samples* batch = nullptr;
  for (const HeldSample& each : samples) {
    if (std::exchange(batch, each.batch.get()) == each.batch.get()) continue;
    std::ranges::transform(regressors, each.source().regressor_rounding(), regressors.begin(),
                           model::larger);
    outputs = model::larger(outputs, each.source().output_rounding());
    joined.left_rounding = model::larger(joined.left_rounding, batch->left_rounding);
  }
  joined.problem->set_rounding(std::move(regressors), outputs);
}

/// Ties the joined regressors to the numbers as typed, so that a window in which an input stands
/// still is proved to leave the other parameters bounded.
void link_to_typed(const Held& samples, model::Samples& joined) {
  const auto typed = [held = std::make_shared<const Held>(samples)](
                         const Problem& part, std::size_t row, std::size_t parameter) {
    const std::size_t m = part.output_count();
    const HeldSample& sample =
        *std::ranges::lower_bound(*held, part.data_row(row / m), {}, &HeldSample::data_row);
    return sample.batch->exact_regressor(sample.index * m + row % m, parameter);
  };
  joined.exact_regressor = std::bind_front(typed, *joined.problem);
  joined.problem->set_null_direction_finder([typed](const Problem& part,
                                                    const std::vector<std::size_t>& parameters,
                                                    const Context& context) {
    return expression::null_space(
        {part.row_count(), part.parameter_count(), std::bind_front(typed, part)}, parameters,
        context);
  });
}

}  // namespace

model::Samples join_samples(const Held& samples, const Drift& drift, std::size_t now) {
  const Problem& first = samples.front().source();
  const std::size_t m = first.output_count();
  const Column outputs =
      gather(samples, m, [](const model::Samples& batch) { return &batch.problem->outputs(); });
  model::Samples joined{
      .problem =
          first.nonlinear() ? join_nonlinear(samples, outputs) : join_linear(samples, outputs),
      .shift = gather(samples, m, [](const model::Samples& batch) { return &batch.shift; })};
  Problem& problem = *joined.problem;
  const auto has_bound = [](const HeldSample& each) {
    return each.source().noise_bound().has_value();
  };
  if (std::ranges::all_of(samples, has_bound))
    problem.set_noise_bound(join_bounds(samples, drift, now));
  if (first.energy_bound()) problem.set_energy_bound(*first.energy_bound());
  Vector rows;
  rows.reserve(samples.size());
  for (const HeldSample& each : samples) rows.push_back(static_cast<double>(each.data_row()));
  problem.set_data_rows(std::move(rows));
  if (first.has_stated_rounding()) join_rounding(samples, joined);
  if (!first.nonlinear() && samples.front().batch->exact_regressor) link_to_typed(samples, joined);
  return joined;
}

bool is_implied(const HeldSample& sample, const Box& box, const Drift& drift, std::size_t now) {
  const Problem& source = sample.source();
  const std::size_t m = source.output_count();
  for (std::size_t row = sample.index * m; row < (sample.index + 1) * m; ++row) {
    const Vector regressors = source.regressor_row(row);
    const double output = source.outputs()[row];
    const double bound = bound_at(sample, row, drift, now);
    if (solve::box_support(box, regressors) > output + bound ||
        solve::box_support(box, solve::scaled(regressors, -1)) > bound - output)
      return false;
  }
  return true;
}

Box drifted(Box box, const Drift& drift, std::size_t steps) {
  for (std::size_t j = 0; j < drift.rates.size(); ++j) {
    box[j] = {-grown(-box[j].lower, drift.rates[j], steps),
              grown(box[j].upper, drift.rates[j], steps)};
  }
  return box;
}

std::shared_ptr<const Set> drifted(std::shared_ptr<const Set> set, const Drift& drift,
                                   std::size_t steps) {
  if (drift.rates.empty() || steps == 0) return set;
  std::vector<Halfspace> sides = set->polyhedron().halfspaces;
  for (Halfspace& side : sides) side.offset = grown(side.offset, drift.along(side.normal), steps);
  return std::make_shared<sets::PolytopeSet>(std::move(sides),
                                             drifted(set->bounds(), drift, steps));
}

}  // namespace hullfit::analysis
