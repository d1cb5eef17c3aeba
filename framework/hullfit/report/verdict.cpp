#include <fmt/format.h>

#include <hullfit/host/prior_contact.hpp>
#include <hullfit/report/numbers.hpp>
#include <hullfit/report/summary.hpp>
#include <hullfit/report/verdict.hpp>
#include <hullfit/text/names.hpp>

#include "internal/pieces.hpp"

namespace hullfit::report {
namespace {

using host::Outcome;
using host::Status;

/// Sets whose boxes' volumes differ by less than this share count as equally narrow.
constexpr double like_volume = 0.01;

constexpr const char* advice =
    "So the model or a bound is wrong, and the intervals guarantee nothing.";

bool is_constant(const Outcome& outcome) { return outcome.meaning() == Meaning::constant; }

/// Whether some value is known to explain the training rows. An outer set's own may not.
bool is_known_to_fit(const Outcome& outcome) {
  return outcome.estimate.tight || outcome.attained ||
         (!outcome.point.empty() && outcome.point_misses <= outcome.problem->outlier_count());
}

/// The lower, the more it says.
int rank_of(const Outcome& outcome) {
  if (!is_constant(outcome)) return outcome.has_set() ? 3 : 4;
  return outcome.status == Status::empty ? 0 : outcome.status == Status::ok ? 1 : 2;
}

bool says_more(const Outcome& a, const Outcome& b) {
  if (rank_of(a) != rank_of(b) || rank_of(a) != 1) return rank_of(a) < rank_of(b);
  double log_ratio = 0;
  for (std::size_t j = 0; j < a.bounds.size(); ++j) {
    if (a.bounds[j].width() != b.bounds[j].width())
      log_ratio += std::log(a.bounds[j].width()) - std::log(b.bounds[j].width());
  }
  return std::abs(log_ratio) < like_volume ? is_known_to_fit(a) && !is_known_to_fit(b)
                                           : log_ratio < 0;
}

std::vector<std::string> parameters_where(const host::Run& run, const Outcome& outcome,
                                          bool (*holds)(Interval)) {
  std::vector<std::string> names;
  for (std::size_t j = 0; j < outcome.bounds.size(); ++j) {
    if (holds(outcome.bounds[j])) names.push_back(run.dataset.model.parameters[j]);
  }
  return names;
}

std::string rows_outside(const analysis::Score& score, std::string_view use) {
  return fmt::format("{} of {} {} outside the band.", score.outside,
                     text::counted(score.rows, std::string(use) + " row"),
                     score.outside == 1 ? "lies" : "lie");
}

/// Why a constant set that is not empty still cannot hold the truth.
std::optional<Verdict> refutation_by(const Outcome& outcome, std::size_t outliers) {
  if (!is_constant(outcome) || !outcome.has_set() || outcome.is_wrong) return std::nullopt;
  if (outcome.training && outcome.training->outside > outliers)
    return Verdict{
        Finding::refuted, "Refuted", {rows_outside(*outcome.training, "training"), advice}};
  const bool has_strays = outcome.validation && outcome.validation->outside > 0 && outliers == 0;
  if (!has_strays && outcome.consistent != false) return std::nullopt;
  return Verdict{Finding::refuted,
                 "Refuted by the held-out rows",
                 {has_strays ? rows_outside(*outcome.validation, "held-out")
                             : "No parameter value fits the training rows and the held-out rows "
                               "together.",
                  advice}};
}

Verdict unbounded_verdict(const host::Run& run, const Outcome& lead) {
  const std::vector<std::string> open =
      parameters_where(run, lead, [](Interval side) { return !side.is_bounded(); });
  return {Finding::undecided,
          open.size() > 1 ? fmt::format("Cannot tell {} apart", text::list_names(open))
                          : fmt::format("Cannot tell the value of {}", text::list_names(open)),
          {explain(lead, run)}};
}

Verdict bounded_verdict(const host::Run& run, const Outcome& lead) {
  const Problem& problem = run.dataset.problem();
  const std::string rows = text::counted(problem.sample_count(), "training row");
  const std::string explained =
      problem.outlier_count() > 0
          ? fmt::format("all but at most {} of the {}", problem.outlier_count(), rows)
          : "all " + rows;
  Verdict verdict{Finding::fits, "Fits"};
  if (!is_constant(lead)) {
    verdict.title = "Fits, with parameters that vary";
    verdict.reasons = {fmt::format(
        "The set was made wide enough for {}, so this tests nothing, and claims no true value.",
        explained)};
  } else if (!is_known_to_fit(lead)) {
    verdict = {Finding::undecided,
               "Not refuted",
               {"The set is an outer bound, and no value in it is known to fit every row."}};
  } else {
    verdict.reasons = {
        fmt::format("Some parameter value explains {} within the bounds{}.", explained,
                    run.dataset.auto_bound ? ", which were chosen so that it would" : "")};
  }
  if (const auto count = std::ranges::count(pieces_of(lead), true, &Piece::has_point); count > 0) {
    verdict.reasons.push_back(fmt::format(
        "The data cannot choose between at least {} separate solutions, of which the equation "
        "shows one.",
        count));
  }
  if (std::string contact = describe_prior_contact(lead, run.dataset); !contact.empty())
    verdict.reasons.push_back(std::move(contact));
  const std::vector<std::string> unsigned_names =
      parameters_where(run, lead, [](Interval side) { return side.lower < 0 && side.upper > 0; });
  if (is_constant(lead) && !unsigned_names.empty()) {
    verdict.reasons.push_back(fmt::format("The interval{} zero for {}.",
                                          unsigned_names.size() > 1 ? "s include" : " includes",
                                          text::list_names(unsigned_names)));
  }
  return verdict;
}

std::string held_out_reason(const Outcome& lead) {
  if (!lead.validation) return "No rows were held out to test it.";
  if (lead.consistent == true) {
    const analysis::Score& score = *lead.validation;
    return fmt::format("A single value of the set also fits the {}{}.",
                       text::counted(score.rows, "held-out row"),
                       lead.problem->outlier_count() > 0 ? ", outliers aside" : "");
  }
  return rows_outside(*lead.validation, "held-out");
}

std::string bound_text(const model::Bound& bound) {
  return bound.low ? fmt::format("between {} and {}", bound.low->text, bound.high.text)
                   : "at most " + bound.high.text + " in size";
}

std::string auto_bound_text(const host::AutoBound& found) {
  return fmt::format(
      "Each error is at most {} in size. That came from the data, which need {}: {}.",
      nearest(found.bound(), 6), nearest(found.least, 6), describe_trust(found));
}

void add_noise(std::vector<std::string>& items, const host::Run& run) {
  const model::NoiseSpec& noise = run.pipeline.noise.stated;
  if (run.dataset.auto_bound) {
    items.push_back(auto_bound_text(*run.dataset.auto_bound));
  } else if (noise.bound) {
    items.push_back(fmt::format("Each error is {}, as stated.", bound_text(*noise.bound)));
  }
  for (const auto& [output, bound] : noise.bound_by_output)
    items.push_back(
        fmt::format("Each error of {} is {}, as stated.", output.text, bound_text(bound)));
  if (noise.energy)
    items.push_back(fmt::format("The errors' 2-norm is at most {}, as stated.", *noise.energy));
  for (const auto& [column, accuracy] : noise.columns)
    items.push_back(
        fmt::format("Each reading of {} is off by at most {}.", column.text, accuracy.text));
  if (noise.regressors)
    items.push_back(fmt::format("Each regressor is off by at most {}.", noise.regressors->text));
  for (const auto& [parameter, bound] : noise.regressors_by_parameter) {
    items.push_back(
        fmt::format("The regressor of {} is off by at most {}.", parameter.text, bound.text));
  }
}

void add_prior(std::vector<std::string>& items, const host::Run& run, const Outcome* lead) {
  std::vector<std::string> parts;
  parts.reserve(run.pipeline.prior.size());
  for (const auto& [parameter, range] : run.pipeline.prior) {
    parts.push_back(fmt::format("{} lies in [{}, {}]", parameter.text, range.nearest.lower,
                                range.nearest.upper));
  }
  if (lead != nullptr && lead->step.saved_prior) {
    parts.push_back(
        fmt::format("the parameters lie in the saved set '{}'", lead->step.saved_prior->name));
  }
  if (lead != nullptr && lead->step.prior_step) {
    parts.push_back(fmt::format("the parameters lie in the set of '{}'",
                                run.outcomes[*lead->step.prior_step].step.name));
  }
  items.push_back(parts.empty() ? "There is no prior."
                                : fmt::format("The prior: {}.", text::list_names(parts)));
}

}  // namespace

const Outcome* leading_outcome(const host::Run& run) {
  const Outcome* lead = nullptr;
  for (const Outcome& outcome : run.outcomes) {
    if (outcome.status == Status::failed || outcome.is_wrong) continue;
    if (lead == nullptr || says_more(outcome, *lead)) lead = &outcome;
  }
  return lead;
}

Verdict verdict_of(const host::Run& run) {
  const Outcome* lead = leading_outcome(run);
  if (lead == nullptr)
    return {Finding::undecided, "No answer", {"Every estimator failed or is wrong."}};
  if (!lead->has_set()) return {Finding::refuted, "Refuted", {explain(*lead, run)}};
  if (run.conflict) return {Finding::refuted, "Refuted", {explain_conflict(run), advice}};
  for (const Outcome& outcome : run.outcomes) {
    if (auto refuted = refutation_by(outcome, run.dataset.problem().outlier_count()))
      return std::move(*refuted);
  }
  Verdict verdict = lead->status == Status::unbounded ? unbounded_verdict(run, *lead)
                                                      : bounded_verdict(run, *lead);
  verdict.reasons.push_back(held_out_reason(*lead));
  return verdict;
}

std::vector<std::string> assumptions_of(const host::Run& run) {
  const Outcome* lead = leading_outcome(run);
  std::vector<std::string> items;
  if (lead == nullptr || is_constant(*lead)) {
    items.emplace_back("The model has this form, and its parameters are constant.");
    add_noise(items, run);
  } else {
    items = {"The model has this form, and its parameters may vary from row to row.",
             "New rows are like the training rows, in their variation and their noise."};
  }
  const std::size_t outliers = run.dataset.problem().outlier_count();
  items.push_back(outliers == 0 ? "No row is an outlier."
                                : fmt::format("At most {} may be wrong by any amount.",
                                              text::counted(outliers, "row")));
  add_prior(items, run, lead);
  for (const Constraint& constraint : run.dataset.problem().constraints())
    items.push_back(fmt::format("The parameters obey {}.", constraint.text));
  return items;
}

}  // namespace hullfit::report
