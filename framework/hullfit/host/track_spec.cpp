#include <fmt/core.h>

#include <hullfit/expression/exact.hpp>
#include <hullfit/host/parameters.hpp>
#include <hullfit/host/track_spec.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {
namespace {

constexpr std::size_t longest_window = 10'000'000;

double parse_rate(const Node& node, const std::string& what) {
  const double rate = node.number(what);
  if (rate < 0 || rate > model::largest_value)
    node.fail(what + " is the most that a parameter moves in one row, so it must be 0 to 1e100");
  return expression::Exact::decimal(node.text).range().upper;
}

analysis::OnConflict parse_on_conflict(const Node& node) {
  const std::vector<std::string> names{"restart", "skip", "stop"};
  const auto found = std::ranges::find(names, node.string("track.on_conflict"));
  if (found == names.end()) {
    node.fail(fmt::format("track.on_conflict cannot be '{}'; {}", node.text,
                          text::suggest(node.text, names)));
  }
  return static_cast<analysis::OnConflict>(found - names.begin());
}

const Node& key_of(const Pipeline& pipeline, const char* block, const char* key) {
  return pipeline.tree.at(block, "").at(key, "");
}

void require_drift_fits(const Pipeline& pipeline, const Problem& problem) {
  const Node& key = key_of(pipeline, "track", "drift");
  const char* const obstacle = problem.nonlinear()      ? "a model that is not linear in them"
                               : problem.output_error() ? "an output-error model"
                               : problem.energy_bound() ? "noise.energy"
                                                        : nullptr;
  if (obstacle != nullptr)
    key.fail(fmt::format("parameters cannot drift with {}; use track.window", obstacle));
  if (!problem.noise_bound()) key.fail("drift widens each row's bound, so it needs noise.bound");
}

void require_prior_on_poles(const Pipeline& pipeline, const Problem& problem) {
  for (std::size_t j = 0; j < problem.output_error()->order(); ++j) {
    if (problem.prior()[j].is_bounded()) continue;
    key_of(pipeline, "model", "oe")
        .fail(fmt::format("the first rows of a track cannot bound {}, so it needs a range under "
                          "'prior'; a wide one will do",
                          problem.parameter_names()[j]));
  }
}

}  // namespace

bool TrackSpec::drifts() const {
  return drift > 0 ||
         std::ranges::any_of(drift_by_parameter, [](const auto& each) { return each.entry > 0; });
}

TrackSpec parse_track(const Node& pipeline) {
  TrackSpec spec;
  const Node* block = pipeline.find("track");
  if (block == nullptr) return spec;
  block->require_keys("track", {"window", "drift", "on_conflict"});
  if (const Node* window = block->find("window"))
    spec.window = window->count("track.window", 1, longest_window);
  if (const Node* rule = block->find("on_conflict")) spec.on_conflict = parse_on_conflict(*rule);
  const Node* drift = block->find("drift");
  if (drift == nullptr) return spec;
  if (drift->is_list()) drift->fail("track.drift is a number, or one by name as in {a: 1e-4}");
  if (!drift->is_map()) spec.drift = parse_rate(*drift, "track.drift");
  for (std::size_t i = 0; i < drift->keys.size(); ++i) {
    spec.drift_by_parameter.push_back(
        {drift->keys[i].source("a parameter"),
         parse_rate(drift->items[i], fmt::format("the drift of '{}'", drift->keys[i].text))});
  }
  return spec;
}

void require_trackable(const Pipeline& pipeline) {
  const TrackSpec spec = parse_track(pipeline.tree);
  if (pipeline.noise.margin) {
    key_of(pipeline, "noise", "bound")
        .fail(
            "tracking needs the bound before the rows come, so it cannot be 'auto'; 'hullfit run' "
            "on a steady stretch finds one to give here");
  }
  if (pipeline.noise.outlier_share && !spec.window) {
    key_of(pipeline, "noise", "outliers")
        .fail("in tracking, a share of outliers is a share of track.window; give that, or a count");
  }
  if (spec.window && pipeline.noise.stated.outliers >= *spec.window) {
    key_of(pipeline, "noise", "outliers")
        .fail(fmt::format("noise.outliers must be less than the window of {}", *spec.window));
  }
  if (spec.drifts() && pipeline.data.files.size() > 1) {
    key_of(pipeline, "track", "drift")
        .fail("the time between records is not known, so drift takes a single data file");
  }
}

analysis::TrackRules track_rules(const Pipeline& pipeline, const Dataset& dataset) {
  const TrackSpec spec = parse_track(pipeline.tree);
  const Problem& problem = dataset.problem();
  const std::vector<std::string>& parameters = dataset.model.parameters;
  // Each batch of rows would add its own share to the energy.
  const auto is_uneven = [](const model::Equation& each) { return each.low.has_value(); };
  if (dataset.model.energy && (!dataset.model.accuracies.empty() ||
                               std::ranges::any_of(dataset.model.equations, is_uneven))) {
    key_of(pipeline, "noise", "energy")
        .fail("tracking cannot take noise.energy with noise.columns or an uneven bound");
  }
  const std::optional<Share>& share = pipeline.noise.outlier_share;
  analysis::TrackRules rules{
      .window = spec.window,
      .drift = {Vector(parameters.size(), spec.drift), problem.prior()},
      .on_conflict = spec.on_conflict,
      .outliers = share ? share->of(*spec.window) : pipeline.noise.stated.outliers,
      .constraints = problem.constraints(),
      .earlier_row = pipeline.data.rows ? pipeline.data.rows->first - 1 : 0};
  for (const auto& [name, rate] : spec.drift_by_parameter)
    rules.drift.rates[index_of_parameter(name, parameters)] = rate;
  if (spec.drifts()) {
    require_drift_fits(pipeline, problem);
  } else {
    rules.drift.rates.clear();
  }
  if (problem.output_error()) require_prior_on_poles(pipeline, problem);
  return rules;
}

}  // namespace hullfit::host
