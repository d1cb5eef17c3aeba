// Every structure's regressors are among those of the widest one. So samples are built once, for
// that, and each structure takes its columns from them, which also gives all the same rows.
#include <fmt/core.h>

#include <algorithm>
#include <hullfit/analysis/bands.hpp>
#include <hullfit/analysis/held_out.hpp>
#include <hullfit/analysis/simulation.hpp>
#include <hullfit/host/dataset.hpp>
#include <hullfit/host/orders.hpp>
#include <hullfit/host/run.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/solve/consistency.hpp>
#include <tuple>

namespace hullfit::host {
namespace {

/// Without `validate`, one in this many rows is held out.
constexpr std::size_t held_out_divisor = 3;
/// Progress is told after each batch of this many structures for each thread.
constexpr std::size_t batch_per_thread = 8;

using Positions = std::vector<std::size_t>;

void refuse_what_cannot_carry_over(const Pipeline& pipeline) {
  const Node& tree = pipeline.tree;
  if (!pipeline.model.arx || pipeline.model.arx->is_output_error) {
    tree.at("model", "")
        .fail("orders needs an ARX model, such as {arx: {output: y, input: u, na: 1, nb: 1}}");
  }
  const auto refuse = [](const Node& stated, std::string_view key) {
    stated.fail(fmt::format(
        "'{0}' is about the parameters of one structure, so orders cannot honour it; remove it, as "
        "with --set {0}=",
        key));
  };
  for (const char* key : {"prior", "constraints"}) {
    if (const Node* stated = tree.find(key)) refuse(*stated, key);
  }
  for (const EstimatorSpec& estimator : pipeline.estimators) {
    if (estimator.prior && estimator.prior->file) refuse(tree.at("estimators", ""), "estimators");
  }
  const model::NoiseSpec& noise = pipeline.noise.stated;
  if (!noise.regressors_by_parameter.empty())
    refuse(tree.at("noise", "").at("regressors", ""), "noise.regressors");
  if (noise.energy) {
    tree.at("noise", "")
        .at("energy", "")
        .fail("orders compares bounds on each error, and cannot honour noise.energy; remove it");
  }
}

bool states_a_bound(const model::NoiseSpec& noise) {
  return noise.bound || !noise.bound_by_output.empty() || !noise.columns.empty() ||
         noise.regressors;
}

/// Returns the note for the user.
std::string hold_out_last_rows(Pipeline& pipeline, const data::Table& table) {
  const model::RowRange all = pipeline.data.rows.value_or(model::RowRange{1, table.row_count()});
  const std::size_t count = (all.last + 1 - all.first) / held_out_divisor;
  if (count == 0) throw InputError(table.source() + ": there are too few rows to hold some out");
  pipeline.validate = {.place = pipeline.data.place,
                       .rows = model::RowRange{all.last + 1 - count, all.last},
                       .rows_place = pipeline.data.rows_place};
  return fmt::format("The last third, rows {} to {}, is held out; 'validate' chooses other rows.",
                     all.last + 1 - count, all.last);
}

Problem with_parameters(const Problem& widest, const Positions& kept) {
  std::vector<std::string> names;
  std::vector<Column> regressors;
  std::vector<Column> bounds;
  std::vector<Rounding> rounding;
  for (const std::size_t j : kept) {
    names.push_back(widest.parameter_names()[j]);
    regressors.push_back(widest.regressors()[j]);
    if (!widest.regressor_bounds().empty()) bounds.push_back(widest.regressor_bounds()[j]);
    rounding.push_back(widest.regressor_rounding()[j]);
  }
  return Problem(std::move(names), std::move(regressors), widest.outputs())
      .set_noise_bound(widest.noise_bound().value_or(Column::constant(0, widest.row_count())))
      .set_regressor_bounds(std::move(bounds))
      .set_rounding(std::move(rounding), widest.output_rounding())
      .set_outlier_count(widest.outlier_count());
}

void widen_bound(Problem& problem, double amount) {
  const Column own = *problem.noise_bound();
  Vector bounds(own.is_constant() ? 1 : own.size());
  for (std::size_t row = 0; row < bounds.size(); ++row)
    bounds[row] = expression::add_upward(own[row], amount);
  problem.set_noise_bound(own.is_constant() ? Column::constant(bounds.front(), own.size())
                                            : Column(std::move(bounds)));
}

Dataset with_zero_bound(Pipeline pipeline, const data::Table& table, const Context& context) {
  pipeline.noise.margin.reset();
  pipeline.noise.stated.bound = {std::nullopt, {"0", {}}};
  pipeline.noise.stated.bound_by_output.clear();
  return build_dataset(pipeline, table, context);
}

class Scorer {
 public:
  /// The pipeline has the widest structure, and held-out rows.
  Scorer(const Pipeline& pipeline, const data::Table& table, const data::Table& held_out,
         const Context& context)
      : pipeline_(pipeline),
        unbounded_(with_zero_bound(pipeline, table, context)),
        stated_(pipeline.noise.margin ? unbounded_ : build_dataset(pipeline, table, context)),
        course_(
            stated_.model, held_out, pipeline.validate->rows,
            pipeline.validate->skip_missing.value_or(pipeline.data.skip_missing.value_or(false))),
        measured_(course_.measured(0)) {}

  const Dataset& dataset() const { return stated_; }

  StructureScore score(const model::Arx& orders, const Context& context) const {
    const StandardArithmetic standard;
    const Positions kept =
        parameters_within(*pipeline_.model.arx, orders, pipeline_.model.intercept);
    StructureScore score{orders, kept.size()};
    Problem training = with_parameters(stated_.problem(), kept);
    model::Samples held_out{.problem = with_parameters(*stated_.validation->problem, kept),
                            .shift = stated_.validation->shift};
    find_bounds(score, with_parameters(unbounded_.problem(), kept), context);
    if (score.bound) {
      widen_bound(training, *score.bound);
      widen_bound(*held_out.problem, *score.bound);
    }
    const Vector point = judge(score, training, held_out, context);
    Vector padded(stated_.model.parameters.size());
    for (std::size_t j = 0; j < kept.size(); ++j) padded[kept[j]] = point[j];
    score.fit_percent =
        analysis::fit_percent(measured_, simulate(course_, padded, context).front());
    return score;
  }

 private:
  void find_bounds(StructureScore& score, const Problem& unbounded, const Context& context) const {
    const Noise& noise = pipeline_.noise;
    if (noise.confidence) {
      // Only whether the model has lagged outputs counts for the margin.
      model::Model model = stated_.model;
      if (score.orders.na == 0) model.equations.clear();
      const AutoBound found = find_auto_bound(pipeline_, model, unbounded, context);
      score.least_bound = found.least;
      score.bound = found.bound();
    } else {
      score.least_bound = solve::least_added_bound(unbounded, context);
      if (noise.margin) score.bound = score.least_bound * *noise.margin;
    }
    if (!(score.bound.value_or(0) <= model::largest_value))
      throw InputError("no bound could be found from the data; give noise.bound");
  }

  /// Returns the point to simulate.
  static Vector judge(StructureScore& score, const Problem& training,
                      const model::Samples& held_out, const Context& context) {
    const solve::LeastSquaresFit least_squares = solve::fit_least_squares(training, context);
    const Estimate estimate = sets::estimate_feasible_set(training, {}, context);
    score.fits = estimate.set != nullptr;
    if (!score.fits) return least_squares.estimate;
    const Box bounds = estimate.set->bounds();
    score.is_bounded = is_bounded(bounds);
    analysis::FittedSet fitted{*estimate.set, training, least_squares, bounds};
    if (const Value* points =
            estimate.extensions.is_map() ? estimate.extensions.find("feasible_points") : nullptr)
      fitted.starts = points->matrix();
    const Vector point = analysis::best_point(fitted, context);
    if (!point.empty()) fitted.starts.insert(fitted.starts.begin(), point);
    // For a convex set, the rows taken together settle it as quickly as one by one.
    const bool is_convex = training.outlier_count() == 0 && training.regressor_bounds().empty();
    const std::size_t outside =
        is_convex ? 0 : analysis::score(*estimate.set, held_out, 0, context).outside;
    score.consistent = analysis::explains_together(fitted, *held_out.problem, outside, context);
    return point.empty() ? least_squares.estimate : point;
  }

  const Pipeline& pipeline_;
  Dataset unbounded_;
  /// With `auto`, the same.
  Dataset stated_;
  analysis::Course course_;
  Vector measured_;
};

std::vector<StructureScore> score_all(const Scorer& scorer,
                                      const std::vector<model::Arx>& structures,
                                      const Context& context) {
  // Only the calling thread may tell of progress.
  const Context quiet(1, {}, [&] {
    context.check_cancelled();
    return false;
  });
  std::vector<StructureScore> scores(structures.size());
  const std::size_t batch = batch_per_thread * context.thread_count();
  for (std::size_t first = 0; first < scores.size(); first += batch) {
    context.progress("comparing the structures",
                     static_cast<double>(first) / static_cast<double>(scores.size()));
    context.parallel_for(std::min(batch, scores.size() - first), [&](std::size_t i) {
      scores[first + i] = scorer.score(structures[first + i], quiet);
    });
  }
  return scores;
}

void rank(OrderComparison& comparison) {
  std::optional<double>& tightest = comparison.tightest_bound;
  for (const StructureScore& each : comparison.structures) {
    if (each.consistent == true && each.bound)
      tightest = std::min(tightest.value_or(infinity), *each.bound);
  }
  for (StructureScore& each : comparison.structures)
    each.holds_up = each.consistent == true && each.least_bound <= tightest.value_or(infinity);
  std::ranges::sort(comparison.structures, {}, [](const StructureScore& each) {
    std::vector<std::size_t> orders{each.orders.na};
    for (const model::InputOrders& input : each.orders.inputs)
      orders.insert(orders.end(), {input.nb, input.nk});
    return std::tuple(each.parameter_count, each.least_bound, std::move(orders));
  });
}

data::Table load_held_out(Pipeline& pipeline, const data::Table& table, const Context& context) {
  DataSpec& spec = *pipeline.validate;
  if (!spec.values && (spec.files.empty() || spec.files == pipeline.data.files) &&
      spec.reading == data::ReadOptions{})
    return table;
  data::Table other = load_table_for(model::Model::bind(pipeline.model, {}, table), spec,
                                     pipeline.data.reading, context);
  // A pipe cannot be read again.
  std::error_code error;
  if (!std::ranges::all_of(spec.files,
                           [&](const auto& file) { return is_regular_file(file, error); }))
    spec.values = other;
  return other;
}

template <typename Item>
Value or_null(const std::optional<Item>& item) {
  return item ? Value(*item) : Value();
}

/// As a pipeline has them: a number for one input, and a list for several.
Value by_input(const model::Arx& orders, std::size_t model::InputOrders::*order) {
  Value::List list;
  for (const model::InputOrders& input : orders.inputs) list.emplace_back(input.*order);
  return list.size() == 1 ? list.front() : Value(list);
}

Value to_value(const StructureScore& score) {
  return Value::Map{{"na", score.orders.na},
                    {"nb", by_input(score.orders, &model::InputOrders::nb)},
                    {"nk", by_input(score.orders, &model::InputOrders::nk)},
                    {"parameter_count", score.parameter_count},
                    {"least_bound", score.least_bound},
                    {"bound", or_null(score.bound)},
                    {"fits", score.fits},
                    {"bounded", score.is_bounded},
                    {"consistent", or_null(score.consistent)},
                    {"fit_percent", or_null(score.fit_percent)},
                    {"holds_up", score.holds_up}};
}

}  // namespace

const StructureScore* OrderComparison::simplest() const {
  const auto found = std::ranges::find_if(structures, &StructureScore::holds_up);
  return found == structures.end() ? nullptr : &*found;
}

OrderComparison compare_orders(Pipeline pipeline, const OrderGrid& grid, const Context& context) {
  const StandardArithmetic standard;
  refuse_what_cannot_carry_over(pipeline);
  const std::vector<model::Arx> structures =
      structures_of(grid, *pipeline.model.arx, pipeline.model.intercept);
  pipeline.model.arx = widest_of(structures);
  pipeline.derived.clear();
  if (!pipeline.noise.margin && !states_a_bound(pipeline.noise.stated)) {
    pipeline.noise.margin =
        parse_noise(Node::from_value(Value().set("bound", "auto"), pipeline.tree.origin)).margin;
  }
  const data::Table table = load_table(pipeline.data, context);
  OrderComparison comparison{.source = table.source()};
  if (!pipeline.validate) comparison.notes.push_back(hold_out_last_rows(pipeline, table));
  const data::Table held_out = load_held_out(pipeline, table, context);
  const Scorer scorer(pipeline, table, held_out, context);
  const Dataset& dataset = scorer.dataset();
  comparison.rows = dataset.problem().sample_count();
  comparison.held_out_rows = dataset.validation->problem->sample_count();
  comparison.notes.insert(comparison.notes.end(), dataset.notes.begin(), dataset.notes.end());
  for (const model::Arx& each : structures) {
    const std::size_t count =
        parameters_within(*pipeline.model.arx, each, pipeline.model.intercept).size();
    if (comparison.rows > count + dataset.problem().outlier_count()) continue;
    throw InputError(
        fmt::format("{}: {} training rows are too few to judge {} parameters; narrow the ranges",
                    table.source(), comparison.rows, count));
  }
  comparison.structures = score_all(scorer, structures, context);
  rank(comparison);
  return comparison;
}

Value to_value(const OrderComparison& comparison) {
  Value::List structures;
  for (const StructureScore& each : comparison.structures) structures.push_back(to_value(each));
  const StructureScore* simplest = comparison.simplest();
  return Value::Map{{"hullfit", std::string(version())},
                    {"rows", comparison.rows},
                    {"held_out_rows", comparison.held_out_rows},
                    {"notes", comparison.notes},
                    {"tightest_bound", or_null(comparison.tightest_bound)},
                    {"simplest", simplest != nullptr ? to_value(*simplest) : Value()},
                    {"structures", std::move(structures)}};
}

}  // namespace hullfit::host
