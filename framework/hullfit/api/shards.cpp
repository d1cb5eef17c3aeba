#include <fmt/core.h>

#include <hullfit/api/parameter_notes.hpp>
#include <hullfit/api/shards.hpp>
#include <hullfit/host/constraints.hpp>
#include <hullfit/host/loose_names.hpp>
#include <hullfit/host/parameters.hpp>
#include <hullfit/model/linearity.hpp>
#include <hullfit/solve/linear_constraints.hpp>

namespace hullfit::api {
namespace {

/// A shard is worked on in blocks of about this many cells, since each lag copies a column.
constexpr std::size_t block_cells = std::size_t{1} << 21;
constexpr std::size_t fewest_block_rows = 256;
/// Digests are merely joined until they reach this share of their limit, as near misses that are
/// weeded out may cost another pass.
constexpr std::size_t unweeded_share = 10;

[[noreturn]] void refuse(std::string_view what, std::string_view reason) {
  throw InputError(fmt::format("a fit in partitions cannot take {}: {}", what, reason));
}

void refuse_what_does_not_merge(const host::Pipeline& pipeline) {
  const model::NoiseSpec& noise = pipeline.noise.stated;
  if (pipeline.noise.margin) {
    refuse("a bound from the data",
           "its margin is a matter of all the rows at once; find it on a sample, and state it");
  }
  if (noise.outliers > 0 || pipeline.noise.outlier_share)
    refuse("outliers", "the partitions share one allowance, so their sets do not just intersect");
  if (noise.energy)
    refuse("an energy bound", "the partitions share it, so their sets do not just intersect");
  if (noise.regressors || !noise.regressors_by_parameter.empty() || !noise.columns.empty()) {
    refuse("noise.regressors or noise.columns",
           "with uncertain regressors the set is no polytope; an output's accuracy can go into the "
           "bound");
  }
  if (!noise.bound && noise.bound_by_output.empty())
    throw InputError("a fit in partitions needs a bound on each error");
  if (pipeline.model.arx && pipeline.model.arx->is_output_error)
    refuse("an output-error model", "each of its rows depends on all the earlier ones");
  if (pipeline.data.rows || pipeline.validate)
    refuse("rows or validate", "select the rows beforehand, and check new data against the result");
  if (pipeline.tree.find("track") != nullptr)
    refuse("a track block", "tracking needs the rows one after another");
  const auto is_exact = [](const host::EstimatorSpec& spec) {
    const host::Node* method = spec.options.find("method");
    return spec.plugin.text == "polytope" && (method == nullptr || method->text == "fps");
  };
  if (pipeline.estimators.size() > 1 || !std::ranges::all_of(pipeline.estimators, is_exact))
    refuse("any estimator but one polytope with the method fps", "only that set merges exactly");
  if (!pipeline.estimators.empty() && pipeline.estimators.front().prior)
    refuse("a saved prior", "it may be an outer set; fit its rows together with the new ones");
}

void constrain(host::Dataset& dataset, const host::Pipeline& pipeline) {
  const std::vector<std::string>& parameters = dataset.model.parameters;
  Problem& problem = *dataset.training.problem;
  dataset.stated_prior = host::prior_of(pipeline, parameters, &host::PriorRange::nearest);
  problem.set_prior(host::prior_of(pipeline, parameters, &host::PriorRange::outer));
  host::apply_constraints(pipeline, dataset.model, problem, dataset.stated_prior);
}

/// Returns the notes on the parameters that it found.
std::vector<std::string> settle(host::Pipeline& pipeline, const Request& request) {
  refuse_what_does_not_merge(pipeline);
  if (!request.finds_parameters) return {};
  return find_parameters(pipeline, request.tables, request.tables.data.value());
}

/// Finds every fault that needs no rows, so that none costs a pass.
host::Dataset bind(const host::Pipeline& pipeline, const data::Table& names) {
  host::Dataset bare{.source = names.source()};
  bare.model = model::Model::bind(pipeline.model, pipeline.noise.stated, names);
  bare.notes = host::describe_loose_names(bare.model);
  if (model::is_nonlinear(bare.model)) {
    refuse(fmt::format("the nonlinear term '{}'", nonlinear_term(pipeline.model, bare.model)),
           "the set is then no polytope, and no few rows stand for the others");
  }
  if (bare.model.needed_columns().empty()) throw InputError("the model reads no column");
  for (const auto& definition : pipeline.derived) bare.derived.emplace_back(definition, bare.model);
  host::Dataset trial = bare;
  const Column zero = Column::constant(0, 1);
  trial.training.problem.emplace(bare.model.parameters,
                                 std::vector(bare.model.parameters.size(), zero), zero);
  constrain(trial, pipeline);
  if (const auto reason = solve::nonlinear_constraint_refusal(trial.problem()))
    refuse("a nonlinear constraint", *reason);
  return bare;
}

/// How many of the problem's samples come from the first `count` of its excerpt.
std::size_t samples_within(const Problem& problem, std::size_t count) {
  std::size_t samples = 0;
  while (samples < problem.sample_count() && problem.data_row(samples) <= count) ++samples;
  return samples;
}

void add(Tally& tally, const Tally& later, double shift) {
  tally.samples += later.samples;
  tally.skipped += later.skipped;
  tally.undecided += later.undecided;
  tally.first_undecided_row =
      std::min(tally.first_undecided_row, later.first_undecided_row + shift);
  tally.ranges.resize(std::max(tally.ranges.size(), later.ranges.size()), empty_interval);
  for (std::size_t j = 0; j < later.ranges.size(); ++j)
    tally.ranges[j] = hull(tally.ranges[j], later.ranges[j]);
  tally.squares.add(later.squares);
}

}  // namespace

Sharding::Sharding(const Request& request, std::size_t most_rows)
    : most_rows_(most_rows),
      pipeline_(pipeline_of(request)),
      parameter_notes_(settle(pipeline_, request)),
      bare_(bind(pipeline_, request.tables.data.value())),
      excerpter_(bare_.model) {
  if (request.finds_parameters)
    hints_ = hints_on_names(parameter_notes_, bare_.model, request.tables.data.value());
}

std::vector<std::string> Sharding::parameter_notes(bool has_intervals) const {
  std::vector<std::string> notes = parameter_notes_;
  if (!has_intervals && !hints_.empty() && std::ranges::count(notes, hints_.front()) == 0)
    notes.push_back(hints_.front());
  return notes;
}

host::Dataset Sharding::dataset_of(const model::Excerpt& excerpt, const Context& context) const {
  host::Dataset dataset = bare_;
  dataset.training = excerpter_.samples_of(excerpt, bare_.source, context);
  if (dataset.training.problem) constrain(dataset, pipeline_);
  return dataset;
}

void Sharding::weed(const Pass& pass, const model::Excerpt& all, const host::Dataset& dataset,
                    Digest& digest, const Context& context) const {
  digest.kept = all.select({});
  if (!dataset.training.problem) return;
  const Problem& problem = dataset.problem();
  const std::size_t known = samples_within(problem, pass.known.size());
  if (known == problem.sample_count()) return;
  const std::vector<std::size_t> objecting =
      solve::objecting_samples(problem, known, pass.witnesses, context);
  digest.objects = digest.objects || !objecting.empty();
  if (objecting.empty() && !pass.is_survey() && !pass.wants_facets) return;

  const bool wants_facets = pass.wants_facets && digest.complete;
  const solve::Selection selection =
      solve::select_samples(problem, wants_facets ? most_rows_ : 0, context);
  digest.complete = selection.complete;
  digest.is_nearly_dependent = digest.is_nearly_dependent || selection.is_nearly_dependent;
  std::vector<std::size_t> kept;
  std::ranges::set_union(selection.samples, objecting, std::back_inserter(kept));
  std::erase_if(kept, [&](std::size_t sample) { return sample < known; });
  for (std::size_t& sample : kept) sample = problem.data_row(sample) - 1;
  digest.kept = all.select(kept);
}

Digest Sharding::digest(const Pass& pass, const data::Table& shard, const Context& context) const {
  const std::size_t block_rows =
      std::max(block_cells / (excerpter_.reading_count() + bare_.model.parameters.size()),
               fewest_block_rows);
  const bool skip_missing = pipeline_.data.skip_missing.value_or(false);
  Digest whole;
  for (std::size_t first = 0; first < shard.row_count(); first += block_rows) {
    Digest block;
    Tally& tally = block.tally;
    const model::Excerpt all = pass.known.followed_by(
        excerpter_.take(shard, first, block_rows, skip_missing, tally.skipped));
    const host::Dataset dataset = dataset_of(all, context);
    for (const std::size_t number : dataset.training.undecided_rows) {
      if (number > pass.known.size() && tally.undecided++ == 0)
        tally.first_undecided_row = all.rows[number - 1];
    }
    tally.samples = all.size() - pass.known.size() - tally.undecided;
    if (pass.is_survey() && tally.samples > 0) {
      tally.ranges = excerpter_.ranges_of(all, dataset.problem());
      tally.squares = solve::SumOfSquares::of(dataset.problem(), context);
    }
    weed(pass, all, dataset, block, context);
    whole = merge(pass, std::move(whole), block, 0, context);
  }
  return whole;
}

Digest Sharding::merge(const Pass& pass, Digest earlier, const Digest& later, double shift,
                       const Context& context) const {
  const bool both_keep = earlier.kept.size() > 0 && later.kept.size() > 0;
  Digest both{earlier.kept.followed_by(later.kept, shift), std::move(earlier.tally),
              earlier.objects || later.objects, earlier.complete && later.complete,
              earlier.is_nearly_dependent || later.is_nearly_dependent};
  add(both.tally, later.tally, shift);
  if (both_keep && both.kept.size() > most_rows_ / unweeded_share) {
    const model::Excerpt all = pass.known.followed_by(both.kept);
    weed(pass, all, dataset_of(all, context), both, context);
  }
  return both;
}

}  // namespace hullfit::api
