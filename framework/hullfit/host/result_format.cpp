// A run as the tree that is saved. Released keys never change their meaning.
#include <hullfit/host/constants.hpp>
#include <hullfit/host/dynamics.hpp>
#include <hullfit/host/run.hpp>

namespace hullfit::host {
namespace {

constexpr std::size_t most_saved_rows = 1'000;

Value rows_of(const Problem& problem, const std::vector<std::size_t>& samples, std::size_t most) {
  Value::List rows;
  for (std::size_t i = 0; i < std::min(samples.size(), most); ++i)
    rows.emplace_back(problem.data_row(samples[i]));
  return rows;
}

/// Adds what maps row numbers to files, if there are several.
Value with_records(Value tree, const std::vector<data::Record>& records) {
  if (records.size() < 2) return tree;
  Value::List list;
  for (const data::Record& record : records) {
    list.emplace_back(Value::Map{{"file", record.source},
                                 {"first_row", record.first_row + 1},
                                 {"last_row", record.first_row + record.row_count}});
  }
  tree.set("records", std::move(list));
  return tree;
}

Value to_value(const analysis::Score& score, const Problem& problem) {
  return Value::Map{{"rows", score.rows},
                    {"outside", score.outside},
                    {"mean_width", score.mean_width},
                    {"width_rows", score.width_rows},
                    {"outside_rows", rows_of(problem, score.outside_samples, most_saved_rows)}};
}

template <typename Item>
Value or_null(const std::optional<Item>& item) {
  return item ? Value(*item) : Value();
}

/// Null for an empty list of sides.
Value ends_of(const Box& box, double Interval::*end) {
  if (box.empty()) return {};
  Vector ends;
  for (const Interval side : box) ends.push_back(side.*end);
  return ends;
}

Value to_value(const std::optional<Attained>& attained) {
  if (!attained) return {};
  return Value::Map{{"points", attained->points},
                    {"lower", ends_of(attained->hull, &Interval::lower)},
                    {"upper", ends_of(attained->hull, &Interval::upper)}};
}

Value to_value(const std::optional<Reliability>& reliability) {
  if (!reliability) return {};
  return Value::Map{{"share", reliability->share}, {"confidence", reliability->confidence}};
}

Value to_value(const Conflict& conflict, const Problem& problem) {
  return Value::Map{{"rows", rows_of(problem, conflict.samples, SIZE_MAX)},
                    {"scale", conflict.scale}};
}

Value to_value(const Outcome& outcome, const Dataset& dataset) {
  const Estimate& estimate = outcome.estimate;
  Value entry = Value::Map{{"name", outcome.step.name},
                           {"plugin", outcome.step.plugin.name()},
                           {"status", std::string(name_of(outcome.status))},
                           {"meaning", std::string(name_of(outcome.meaning()))}};
  if (!outcome.step.plugin.origin.empty()) entry.set("origin", outcome.step.plugin.origin);
  if (outcome.status == Status::failed) entry.set("message", outcome.message);
  if (outcome.is_wrong) entry.set("wrong", true);
  if (estimate.conflict) entry.set("conflict", to_value(*estimate.conflict, dataset.problem()));
  Value::Map derived;
  for (std::size_t i = 0; i < outcome.derived.size(); ++i) {
    derived.emplace_back(dataset.derived[i].name(),
                         Vector{outcome.derived[i].lower, outcome.derived[i].upper});
  }
  entry.set("lower", ends_of(outcome.bounds, &Interval::lower))
      .set("upper", ends_of(outcome.bounds, &Interval::upper))
      .set("estimate", outcome.point.empty() ? Value() : Value(outcome.point))
      .set("center", outcome.has_set() ? Value(estimate.center) : Value())
      .set("shape",
           outcome.status == Status::failed ? Value() : Value(std::string(name_of(outcome.shape))))
      .set("volume", or_null(outcome.volume))
      .set("tight", estimate.tight)
      .set("certified", estimate.certified)
      .set("attained", to_value(outcome.attained))
      .set("gap", or_null(outcome.gap))
      .set("reliability", to_value(outcome.reliability))
      .set("seconds", outcome.seconds)
      .set("notes", estimate.notes)
      .set("options", outcome.step.options.values())
      .set("details", estimate.details.is_null() ? Value::Map{} : estimate.details)
      .set("derived", std::move(derived))
      .set("dynamics", outcome.dynamics
                           ? host::to_value(*outcome.dynamics, dataset.model.equations.size())
                           : Value())
      .set("training", outcome.training ? to_value(*outcome.training, dataset.problem()) : Value());
  if (outcome.validation) {
    entry.set("validation", with_records(to_value(*outcome.validation, *dataset.validation->problem)
                                             .set("consistent", or_null(outcome.consistent)),
                                         dataset.validation_records));
  }
  entry.set("set", outcome.saved_set);
  return entry;
}

Value noise_of(const Run& run) {
  const Node* stated = run.pipeline.tree.find("noise");
  if (stated == nullptr) return Value::Map{};
  Node noise = *stated;
  for (const char* key : {"margin", "confidence", "shape"}) noise.erase(key);
  Value saved = noise.to_value();
  if (run.dataset.auto_bound) saved.set("bound", run.dataset.auto_bound->bound());
  if (run.pipeline.noise.outlier_share) saved.set("outliers", run.dataset.model.outliers);
  return saved;
}

Value reading_of(const Node& data) {
  Value saved = Value::Map{};
  std::vector<std::string> keys = reading_keys();
  keys.emplace_back("missing");
  for (const std::string& key : keys) {
    if (const Node* found = data.find(key)) saved.set(key, found->to_value());
  }
  return saved;
}

}  // namespace

Value to_value(const Run& run) {
  const Dataset& dataset = run.dataset;
  Value tree = Value::Map{{"format", result_format},
                          {"hullfit", std::string(version())},
                          {"parameters", dataset.model.parameters},
                          {"rows", dataset.problem().sample_count()},
                          {"skipped", dataset.training.skipped},
                          {"notes", dataset.notes},
                          {"model", run.pipeline.tree.at("model", "").to_value()},
                          {"noise", noise_of(run)},
                          {"columns", dataset.model.columns},
                          {"reading", reading_of(run.pipeline.tree.at("data", ""))}};
  if (const Node* signals = run.pipeline.tree.find("signals"))
    tree.set("signals", signals->to_value());
  if (!dataset.model.constants.empty())
    tree.set("constants", constants_to_value(dataset.model.constants));
  std::vector<std::string> constraints;
  for (const Constraint& each : dataset.problem().constraints()) constraints.push_back(each.text);
  if (!constraints.empty()) tree.set("constraints", constraints);
  if (dataset.auto_bound) tree.set("auto_bound", to_value(*dataset.auto_bound));
  if (const auto& fit = dataset.least_squares) {
    tree.set("least_squares",
             Value::Map{{"estimate", fit->estimate}, {"standard_errors", fit->standard_errors}});
  }
  if (!run.ranges.empty()) tree.set("ranges", to_value(run.ranges));
  if (run.conflict) tree.set("conflict", to_value(*run.conflict, dataset.problem()));
  tree.set("warnings", run.warnings);
  Value::List refusals;
  for (const Refusal& each : run.refusals) {
    refusals.emplace_back(
        Value::Map{{"name", each.name}, {"plugin", each.plugin}, {"reason", each.reason}});
  }
  Value::List results;
  for (const Outcome& outcome : run.outcomes) results.push_back(to_value(outcome, dataset));
  tree.set("refused", std::move(refusals)).set("results", std::move(results));
  return with_records(std::move(tree), dataset.records);
}

}  // namespace hullfit::host
