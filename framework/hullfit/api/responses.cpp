#include <fmt/core.h>

#include <hullfit/analysis/dynamics.hpp>
#include <hullfit/analysis/responses.hpp>
#include <hullfit/api/responses.hpp>
#include <hullfit/host/constants.hpp>
#include <hullfit/host/dataset.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/text/names.hpp>
#include <numeric>

namespace hullfit::api {
namespace {

using analysis::Envelope;
using analysis::Stability;

/// Past this ratio of widths, the user is told what would help.
constexpr double loose_ratio = 1.25;

analysis::Recursion recursion_of(const model::Model& model) {
  constexpr const char* no_lags =
      "the model has no lags, such as y[k-1] or u[k-1], so there are no dynamics to run; 'predict' "
      "gives its band";
  if (model.longest_lag() + model.longest_lead() == 0) throw InputError(no_lags);
  analysis::Recursion recursion(model);
  if (!recursion.has_lags()) throw InputError(no_lags);
  return recursion;
}

/// One question to a saved set: runs the plugin's code, and words what the answer needs.
class Inquiry {
 public:
  Inquiry(const host::SavedResult& saved, const host::SavedEstimate& estimate,
          const Context& context, const host::Guard& guard)
      : saved_(saved), estimate_(estimate), context_(context), guard_(guard) {
    // A guard that knows the set to crash says so now, before a pipe is read.
    with_models([](const analysis::ModelSet&) {});
    if (estimate.is_refuted) curves.warnings.push_back(estimate.refutation());
  }

  Curves curves;

  void with_models(const std::function<void(const analysis::ModelSet&)>& work) const {
    const auto fault = host::attempt(guard_, "use", [&] {
      work({*estimate_.set, estimate_.set->bounds(), estimate_.point, estimate_.attained});
    });
    if (fault)
      throw std::runtime_error(fmt::format("{} failed: {}", estimate_.plugin.describe(), *fault));
  }

  void add(const Envelope& envelope, std::string estimate_name, const std::string& prefix) {
    Vector lower;
    Vector upper;
    for (const Interval bound : envelope.bounds) {
      // Adding zero takes the sign off −0.
      lower.push_back(bound.lower + 0.0);
      upper.push_back(bound.upper + 0.0);
    }
    curves.columns.push_back({std::move(estimate_name), envelope.estimate});
    curves.columns.push_back({prefix + "lower", std::move(lower)});
    curves.columns.push_back({prefix + "upper", std::move(upper)});
  }

  /// `unstable_effect` says what an unstable model does to this answer, and `place` names an entry.
  void judge(const std::vector<Envelope>& envelopes, std::string_view unstable_effect,
             const std::function<std::string(std::size_t)>& place) {
    double ratio = 1;
    std::optional<std::size_t> first_endless;
    for (const Envelope& envelope : envelopes) {
      ratio = std::max(ratio, envelope.width_ratio());
      const auto endless = std::ranges::find_if_not(envelope.bounds, &Interval::is_bounded);
      const auto at = static_cast<std::size_t>(endless - envelope.bounds.begin());
      if (endless != envelope.bounds.end())
        first_endless = std::min(at, first_endless.value_or(at));
    }
    const std::string endless =
        first_endless ? "the envelope is infinite, first at " + place(*first_endless) : "";
    const Stability stability = find_stability();
    const bool holds_unstable = stability == Stability::mixed || stability == Stability::unstable;
    const std::vector<std::string> open = open_parameters();
    if (holds_unstable) {
      curves.warnings.push_back(fmt::format(
          "{}, {}{}",
          stability == Stability::mixed ? "the set holds unstable models"
                                        : "the set holds only unstable models",
          unstable_effect, first_endless && open.empty() ? "; that is why " + endless : ""));
    } else if (stability == Stability::undecided) {
      curves.notes.emplace_back("the set may hold unstable models");
    }
    if (first_endless && !open.empty()) {
      curves.warnings.push_back(
          fmt::format("{}: the set has no finite bound on {}", endless, text::list_names(open)));
    } else if (first_endless && !holds_unstable) {
      curves.warnings.push_back(endless + ": the set is too wide for a finite one to be proved");
    } else if (!first_endless) {
      tell_ratio(ratio);
    }
    if (!estimate_.certified)
      curves.notes.emplace_back("the set is not proved against rounding, so neither is this");
  }

 private:
  Stability find_stability() const {
    if (estimate_.dynamics && estimate_.dynamics->stability != Stability::undecided)
      return estimate_.dynamics->stability;
    Stability stability = Stability::undecided;
    with_models([&](const analysis::ModelSet& models) {
      stability = analysis::stability_of(saved_.model(), models, context_);
    });
    return stability;
  }

  std::vector<std::string> open_parameters() const {
    std::vector<std::string> names;
    for (std::size_t j = 0; j < saved_.parameters().size(); ++j) {
      if (!estimate_.set->bounds()[j].is_bounded()) names.push_back(saved_.parameters()[j]);
    }
    return names;
  }

  void tell_ratio(double ratio) {
    if (ratio == infinity) {
      curves.notes.emplace_back(
          "the envelope holds, but how much wider it is than need be is not known");
      return;
    }
    curves.notes.push_back(fmt::format(
        "the envelope is at most {:.3g} times as wide as what models of the set attain{}",
        std::ceil(100 * ratio) / 100,
        ratio > loose_ratio ? "; a narrower set or fewer parameters would bring it closer" : ""));
  }

  const host::SavedResult& saved_;
  const host::SavedEstimate& estimate_;
  const Context& context_;
  const host::Guard& guard_;
};

/// Empty if there is one.
std::string why_no_envelope(const model::Model& model, const host::SavedEstimate& estimate) {
  if (estimate.meaning != Meaning::constant)
    return fmt::format("the parameters of '{}' vary from row to row", estimate.name);
  return analysis::is_linear_system(model) ? "" : "the model is not linear in its lagged signals";
}

void note_course(Curves& curves, const analysis::Course& course, bool has_envelope) {
  const auto& outputs = course.recursion().outputs();
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    if (!course.is_measured(i) && outputs[i].memory > 0) {
      curves.warnings.push_back(
          fmt::format("the data have no reading of '{}', so it starts from zero", outputs[i].name));
    }
  }
  if (course.skipped() > 0) {
    curves.notes.push_back(
        fmt::format("{} skipped for missing values", text::counted(course.skipped(), "row")));
  }
  if (const auto& stretches = course.stretches(); stretches.size() > 1) {
    curves.notes.push_back(fmt::format(
        "the record has {}, after which the run starts anew from measured outputs, first at row {}",
        text::counted(stretches.size() - 1, "break"), course.data_row(stretches[1].first)));
  }
  if (has_envelope && course.has_uncertain_inputs()) {
    curves.notes.emplace_back(
        "the envelope is for the inputs as they were recorded, and leaves out their stated errors");
  }
}

std::size_t input_of(const model::Model& model, const std::string& wanted) {
  const std::vector<std::string> inputs = analysis::inputs_of(model);
  if (inputs.empty()) {
    throw InputError(
        "the model has no input that enters linearly, as in b*u[k-1], so it has no response; "
        "'simulate' runs it on a record, and a term such as u^2 becomes an input if 'signals' "
        "names "
        "it");
  }
  if (wanted.empty() && inputs.size() == 1) return 0;
  if (wanted.empty()) {
    throw InputError(fmt::format("the model has the inputs {}; choose one with --input",
                                 text::list_names(inputs)));
  }
  if (const auto found = data::Table::of_names("the inputs", inputs).find(wanted)) return *found;
  throw InputError(fmt::format("'{}' is not an input that enters the model linearly; {}", wanted,
                               text::suggest(wanted, inputs)));
}

/// What leads the names of each output's columns.
std::vector<std::string> check_response(const model::Model& model,
                                        const host::SavedEstimate& estimate,
                                        const ResponseOptions& options, std::string_view counted,
                                        std::size_t most) {
  const analysis::Recursion recursion = recursion_of(model);
  if (options.count < 1 || options.count > most) {
    throw InputError(fmt::format("the number of {} must be from 1 to {}, but is {}", counted, most,
                                 options.count));
  }
  if (const double time = options.sample_time.value_or(1);
      !(time >= 1 / model::largest_value && time <= model::largest_value)) {
    throw InputError(fmt::format("the sample time must be from 1e-100 to 1e100, but is {}", time));
  }
  if (estimate.meaning != Meaning::constant) {
    throw InputError(fmt::format(
        "the parameters of '{}' vary from row to row, so it has no fixed response; use an "
        "estimator of constant parameters, such as polytope",
        estimate.name));
  }
  std::vector<std::string> prefixes;
  for (const auto& output : recursion.outputs())
    prefixes.push_back(recursion.outputs().size() > 1 ? output.name + "_" : "");
  return prefixes;
}

/// The magnitude and the phase where the magnitude stays clear of zero, which is where it has one.
std::vector<Envelope> parts_to_judge(const analysis::BodeBand& band) {
  std::vector<Envelope> parts{band.magnitude, band.phase};
  for (std::size_t i = 0; i < band.phase.bounds.size(); ++i) {
    if (!band.phase.bounds[i].is_bounded()) parts[1].bounds[i] = parts[1].attained[i] = {0, 0};
  }
  return parts;
}

}  // namespace

Simulation simulate(const host::SavedResult& saved, const host::SavedEstimate& estimate,
                    const host::DataSpec& data, const Context& context, const host::Guard& guard) {
  const StandardArithmetic standard;
  recursion_of(saved.model());
  Inquiry inquiry(saved, estimate, context, guard);
  const data::Table table =
      host::load_table_for(saved.model(), data, saved.data().reading, context);
  const analysis::Course course(
      saved.model_for(table), table, data.rows,
      data.skip_missing.value_or(saved.data().skip_missing.value_or(false)));
  Curves& curves = inquiry.curves;
  curves.notes = table.notes();
  std::ranges::move(host::describe_changed_constants(saved.model(), table),
                    std::back_inserter(curves.notes));
  const std::string obstacle = why_no_envelope(course.model(), estimate);
  note_course(curves, course, obstacle.empty());
  context.progress("simulating", 0);
  std::vector<Envelope> envelopes;
  if (obstacle.empty()) {
    inquiry.with_models([&](const analysis::ModelSet& models) {
      envelopes = analysis::simulate_set(course, models, context);
    });
    inquiry.judge(envelopes, "whose outputs grow without limit",
                  [&](std::size_t step) { return fmt::format("row {}", course.data_row(step)); });
  } else {
    for (Vector& values : analysis::simulate(course, estimate.point, context))
      envelopes.push_back({std::move(values), Box(course.size())});
    curves.warnings.push_back(
        fmt::format("{}, so there is no envelope; only the {} is simulated", obstacle,
                    estimate.meaning == Meaning::constant ? "estimate" : "set's centre"));
  }
  Vector rows(course.size());
  for (std::size_t step = 0; step < rows.size(); ++step)
    rows[step] = static_cast<double>(course.data_row(step));
  curves.columns.push_back({"row", std::move(rows), true});
  std::vector<Simulation::Fit> fits;
  const analysis::Recursion as_fitted(saved.model());
  for (std::size_t i = 0; i < envelopes.size(); ++i) {
    const std::string& name = as_fitted.outputs()[i].name;
    const Vector& run = envelopes[i].estimate;
    inquiry.add(envelopes[i], name + "_estimate", name + "_");
    fits.push_back({name, analysis::fit_percent(course.measured(i), run)});
    const auto lost = std::ranges::find_if(run, [](double value) { return std::isnan(value); });
    if (lost == run.end()) continue;
    curves.warnings.push_back(
        fmt::format("the estimate of '{}' runs off or has no value at row {}", name,
                    course.data_row(static_cast<std::size_t>(lost - run.begin()))));
  }
  return {std::move(curves), std::move(fits)};
}

Curves step_response(const host::SavedResult& saved, const host::SavedEstimate& estimate,
                     const ResponseOptions& options, const Context& context,
                     const host::Guard& guard) {
  const StandardArithmetic standard;
  const model::Model& model = saved.model();
  const auto prefixes = check_response(model, estimate, options, "steps", most_steps);
  const std::size_t input = input_of(model, options.input);
  Inquiry inquiry(saved, estimate, context, guard);
  context.progress("bounding the step response", 0);
  std::vector<Envelope> envelopes;
  inquiry.with_models([&](const analysis::ModelSet& models) {
    envelopes = analysis::step_response(model, models, input, options.count, context);
  });
  inquiry.judge(envelopes, "whose responses grow without limit",
                [](std::size_t k) { return fmt::format("k = {}", k); });
  Vector steps(options.count);
  std::iota(steps.begin(), steps.end(), 0.0);
  inquiry.curves.columns.push_back({"k", steps, true});
  if (options.sample_time) {
    for (double& step : steps) step *= *options.sample_time;
    inquiry.curves.columns.push_back({"time", std::move(steps)});
  }
  for (std::size_t i = 0; i < envelopes.size(); ++i)
    inquiry.add(envelopes[i], prefixes[i] + "estimate", prefixes[i]);
  return std::move(inquiry.curves);
}

Curves frequency_response(const host::SavedResult& saved, const host::SavedEstimate& estimate,
                          const ResponseOptions& options, const Context& context,
                          const host::Guard& guard) {
  const StandardArithmetic standard;
  const model::Model& model = saved.model();
  const auto prefixes = check_response(model, estimate, options, "frequencies", most_frequencies);
  const std::size_t input = input_of(model, options.input);
  Inquiry inquiry(saved, estimate, context, guard);
  context.progress("bounding the frequency response", 0);
  const Vector frequencies = analysis::bode_frequencies(model, estimate.point, options.count);
  Vector shown = frequencies;
  for (double& frequency : shown) frequency /= options.sample_time.value_or(1);
  inquiry.curves.columns.push_back({"frequency", shown});
  std::vector<Envelope> parts;
  bool lacks_phase = false;
  for (std::size_t output = 0; output < prefixes.size(); ++output) {
    analysis::BodeBand band;
    inquiry.with_models([&](const analysis::ModelSet& models) {
      band = analysis::frequency_response(model, models, input, output, frequencies, context);
    });
    inquiry.add(band.magnitude, prefixes[output] + "magnitude", prefixes[output] + "magnitude_");
    inquiry.add(band.phase, prefixes[output] + "phase", prefixes[output] + "phase_");
    std::ranges::move(parts_to_judge(band), std::back_inserter(parts));
    lacks_phase = lacks_phase || !band.phase.is_bounded();
  }
  inquiry.judge(parts, "which never settle to their frequency response",
                [&](std::size_t i) { return fmt::format("the frequency {:.4g}", shown[i]); });
  if (lacks_phase)
    inquiry.curves.notes.emplace_back("where the magnitude may be zero, the phase has no bounds");
  return std::move(inquiry.curves);
}

}  // namespace hullfit::api
