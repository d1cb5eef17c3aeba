#include <fmt/core.h>

#include <hullfit/api/track.hpp>
#include <hullfit/host/constants.hpp>
#include <hullfit/host/constraints.hpp>
#include <hullfit/host/loose_names.hpp>
#include <hullfit/host/parameters.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::api {
namespace {

/// A sample that is kept keeps its whole batch alive.
constexpr std::size_t batch_rows = 32;

bool states_regressor_errors(const model::NoiseSpec& noise) {
  return noise.regressors || !noise.regressors_by_parameter.empty() || !noise.columns.empty();
}

}  // namespace

Track::Track(host::Pipeline pipeline, host::Registry registry, const std::string& estimator,
             Context context)
    : pipeline_(std::move(pipeline)), registry_(std::move(registry)), context_(std::move(context)) {
  host::require_trackable(pipeline_);
  choose_estimator(estimator);
  if (pipeline_.validate) note("Tracking does not use validate; every row counts as it comes.");
}

void Track::choose_estimator(const std::string& name) {
  std::vector<host::EstimatorSpec>& listed = pipeline_.estimators;
  std::vector<std::string> names;
  names.reserve(listed.size());
  for (const host::EstimatorSpec& each : listed) names.push_back(each.name);
  const auto found = name.empty() ? names.begin() : std::ranges::find(names, name);
  if (found == names.end()) {
    if (name.empty()) return;
    throw InputError(
        fmt::format("{} has no estimator '{}'; {}", pipeline_.tree.origin->name, name,
                    names.empty() ? "name it under 'estimators'" : text::suggest(name, names)));
  }
  listed = {listed[static_cast<std::size_t>(found - names.begin())]};
  const host::EstimatorSpec& chosen = listed.front();
  host::parse_options(chosen.options, registry_.at(chosen.plugin).declaration());
  if (chosen.prior && !chosen.prior->file) {
    chosen.prior->estimator.fail(
        "tracking runs one estimator, so its prior must be a saved result, as in {file: "
        "saved.json}");
  }
  if (name.empty() && names.size() > 1)
    note(fmt::format("Tracking runs one estimator: '{}', which is the first.", chosen.name));
}

void Track::bind(const data::Table& table) {
  dataset_.source = table.source();
  dataset_.model = model::Model::bind(pipeline_.model, pipeline_.noise.stated, table);
  for (const std::string& each : host::describe_constants(dataset_.model, table)) note(each);
  for (const std::string& each : host::describe_loose_names(dataset_.model)) note(each);
  dataset_.stated_prior = host::prior_of(pipeline_, parameter_names(), &host::PriorRange::nearest);
  dataset_.derived.clear();
  for (const auto& definition : pipeline_.derived)
    dataset_.derived.emplace_back(definition, dataset_.model);
  for (const auto& each : host::parse_track(pipeline_.tree).drift_by_parameter)
    host::index_of_parameter(each.name, parameter_names());
}

std::vector<std::string> Track::derived_names() const {
  std::vector<std::string> names;
  names.reserve(dataset_.derived.size());
  for (const analysis::Derived& each : dataset_.derived) names.push_back(each.name());
  return names;
}

std::vector<std::string> Track::interval_names() const {
  std::vector<std::string> all = parameter_names();
  for (std::string& name : derived_names()) all.push_back(std::move(name));
  return all;
}

Box intervals_of(const TrackedRow& row) {
  Box intervals = row.bounds;
  intervals.insert(intervals.end(), row.derived.begin(), row.derived.end());
  return intervals;
}

void Track::require_running() const {
  if (has_stopped_)
    throw InputError("tracking has stopped at a conflict, as 'on_conflict: stop' asks");
}

// One by one, no batch is refused for rows that rounding leaves undecided; but an energy bound
// would become a bound on each row.
model::SampleOptions Track::sample_options() const {
  return {.skip_missing = pipeline_.data.skip_missing.value_or(false),
          .one_by_one = !dataset_.model.energy};
}

void Track::take_whole(const data::Table& table) {
  dataset_.records = table.records();
  for (const std::string& each : table.notes()) note(each);
  take_batch(host::samples_of(dataset_.model, table, pipeline_.data, sample_options(), context_));
}

void Track::push(data::Table part) {
  if (!stream_) stream_.emplace(dataset_.model, sample_options());
  for (const std::string& each : part.notes()) note(each);
  stream_->push(std::move(part));
}

void Track::take_batch(model::Samples samples) {
  skipped_count_ += samples.skipped;
  has_left_out_rows_ = has_left_out_rows_ || !samples.undecided_rows.empty();
  if (!samples.break_note.empty()) new_notes_.push_back(samples.break_note);
  if (!samples.problem) return;
  batch_ = std::make_shared<const model::Samples>(std::move(samples));
  next_in_batch_ = 0;
}

bool Track::refill() {
  while (!batch_ || next_in_batch_ == batch_->problem->sample_count()) {
    if (!stream_ || !stream_->has_rows()) return false;
    const bool is_single = single_rows_left_ > 0;
    single_rows_left_ -= is_single ? 1 : 0;
    try {
      take_batch(stream_->take(is_single ? 1 : batch_rows));
    } catch (const InputError&) {
      if (is_single) {
        stream_->pass_over_row();
        throw;
      }
      single_rows_left_ = batch_rows;
    }
  }
  return true;
}

bool Track::counts(const analysis::HeldSample& sample) {
  if (const auto& range = pipeline_.data.rows; range && stream_) {
    const std::size_t row = sample.data_row();
    is_past_range_ = row + dataset_.model.longest_lead() >= range->last;
    if (row < range->first + dataset_.model.longest_lag() ||
        row + dataset_.model.longest_lead() > range->last)
      return false;
  }
  const Problem& source = sample.source();
  if (states_regressor_errors(pipeline_.noise.stated)) return true;
  for (const Column& bound : source.regressor_bounds()) {
    if (bound.slice(sample.index * source.output_count(), source.output_count()).is_zero())
      continue;
    has_left_out_rows_ = true;
    note(
        "Rounding hides on which side of a jump the model is in some rows. They are left out, so "
        "the intervals are outer bounds.");
    return false;
  }
  return true;
}

void Track::begin(const analysis::HeldSample& first) {
  dataset_.training = analysis::join_samples({first}, {}, first.data_row());
  Problem& problem = *dataset_.training.problem;
  problem.set_prior(host::prior_of(pipeline_, parameter_names(), &host::PriorRange::outer));
  host::apply_constraints(pipeline_, dataset_.model, problem, dataset_.stated_prior);
  analysis::TrackRules rules = host::track_rules(pipeline_, dataset_);
  dataset_.model.outliers = rules.outliers;
  problem.set_outlier_count(rules.outliers);
  const host::Step& step =
      step_.emplace(host::plan_run(pipeline_, dataset_, registry_).steps.at(0));
  if (!rules.drift.rates.empty() && step.plugin.declaration().meaning == Meaning::varying) {
    pipeline_.tree.at("track", "")
        .at("drift", "")
        .fail(fmt::format("'{}' lets the parameters vary freely within its set, so they cannot "
                          "also drift; use track.window",
                          step.name));
  }
  if (const auto& saved = step.saved_prior) {
    rules.earlier_set = saved->set;
    if (!saved->complete)
      note(fmt::format("The prior '{}' was saved as a simpler set around it.", saved->name));
  }
  tracking_ = std::make_unique<analysis::Tracking>(*step.plugin.estimator, step.options,
                                                   std::move(rules), context_);
}

void Track::with_plugin(std::size_t row, const std::function<void()>& work) const {
  std::optional<std::string> refusal;
  const auto fault = host::attempt({}, {}, [&] {
    try {
      work();
    } catch (const InputError& error) {
      refusal = error.what();
    }
  });
  if (refusal) throw InputError(fmt::format("at row {}: {}", dataset_.name_row(row), *refusal));
  if (fault) {
    throw std::runtime_error(fmt::format("{} failed at row {}: {}", step_->plugin.describe(),
                                         dataset_.name_row(row), *fault));
  }
}

bool Track::step() {
  const StandardArithmetic standard;
  while (!is_finished() && refill()) {
    const analysis::HeldSample sample{batch_, next_in_batch_++};
    context_.check_cancelled();
    if (!counts(sample)) continue;
    if (!tracking_) begin(sample);
    with_plugin(sample.data_row(), [&] { is_conflict_ = !tracking_->update(sample); });
    row_ = sample.data_row();
    conflict_count_ += is_conflict_ ? 1 : 0;
    has_stopped_ = is_conflict_ && tracking_->rules().on_conflict == analysis::OnConflict::stop;
    if (tracking_->has_forgotten()) {
      note(
          "Too many rows shape the set to keep them all, so the oldest are dropped and the "
          "intervals may be wider than need be. A track.window sets how many count.");
    }
    return true;
  }
  return false;
}

TrackedRow Track::answer() {
  const std::optional<host::SavedEstimate>& prior = step_->saved_prior;
  TrackedRow answer{row_, tracking_->bounds(), Box(dataset_.derived.size(), empty_interval),
                    is_conflict_, tracking_->is_certified() && (!prior || prior->certified)};
  if (!answer.certified) note("The intervals are not proved against rounding.");
  for (std::size_t j = 0; j < answer.bounds.size(); ++j) {
    const auto [least, most] = dataset_.stated_prior[j];
    Interval& side = answer.bounds[j];
    side = has_stopped_
               ? empty_interval
               : Interval{std::clamp(side.lower, least, most), std::clamp(side.upper, least, most)};
  }
  if (has_stopped_ || answer.derived.empty()) return answer;
  with_plugin(row_, [&] {
    for (std::size_t i = 0; i < answer.derived.size(); ++i)
      answer.derived[i] = dataset_.derived[i].bound(*tracking_->estimate().set, context_).range;
  });
  return answer;
}

void Track::require_answer() const {
  if (row_ == 0) throw InputError("no row has come yet that the model could use");
}

std::shared_ptr<const Set> Track::set() {
  require_answer();
  std::shared_ptr<const Set> last;
  with_plugin(row_, [&] { last = tracking_->estimate().set; });
  return last;
}

void Track::note(const std::string& sentence) {
  if (std::ranges::count(dataset_.notes, sentence) > 0) return;
  dataset_.notes.push_back(sentence);
  new_notes_.push_back(sentence);
}

std::vector<std::string> Track::take_notes() { return std::exchange(new_notes_, {}); }

}  // namespace hullfit::api
