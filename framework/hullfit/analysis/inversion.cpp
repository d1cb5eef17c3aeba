#include <fmt/core.h>

#include <hullfit/analysis/extrapolation.hpp>
#include <hullfit/analysis/inversion.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/text/names.hpp>

#include "internal/nonlinear_preimage.hpp"

namespace hullfit::analysis {

std::size_t column_to_invert(const model::Model& model, const std::string& name) {
  if (model.output_error_order) {
    throw InputError(
        "an output-error model's output depends on all earlier inputs, so one row cannot tell a "
        "value; 'predict' and 'simulate' go the other way");
  }
  const auto reads = model.reads();
  const std::optional<std::size_t> column =
      data::Table::of_names("the model", model.columns).find(name);
  const auto is_signal = [&](const auto& signal) { return signal.first == name; };
  if (std::ranges::any_of(model.signals, is_signal)) {
    throw InputError(
        fmt::format("'{}' is a signal, and only a column can be found; the model reads {}", name,
                    text::list_names(model.needed_columns())));
  }
  if (!column || !reads.contains(*column)) {
    throw InputError(
        fmt::format("'{}' is {}not a column that the model reads; it reads {}", name,
                    std::ranges::count(model.parameters, name) > 0 ? "a parameter, and " : "",
                    text::list_names(model.needed_columns())));
  }
  if (const std::vector<std::ptrdiff_t>& lags = reads.at(*column); lags.size() > 1) {
    std::vector<std::string> readings;
    readings.reserve(lags.size());
    for (const std::ptrdiff_t lag : lags) readings.push_back(expression::with_lag(name, lag));
    throw InputError(
        fmt::format("the model reads '{}' at several lags, as {}, so one row cannot tell its value",
                    name, text::list_names(readings)));
  }
  return *column;
}

Interval default_search(Interval training_range) {
  const double width = training_range.width();
  return {training_range.lower - width, training_range.upper + width};
}

Inversion::Inversion(const model::Model& fitted, std::size_t column, Interval within,
                     Interval training_range)
    : name_(fitted.columns.at(column)),
      within_(within),
      training_range_(training_range),
      model_(std::make_unique<OpenModel>(leave_open(fitted, column))) {
  if (within.is_empty() || !std::isfinite(within.width()))
    throw std::invalid_argument("an inversion needs a finite interval to search");
}

Inversion::~Inversion() = default;

model::Model Inversion::adapt(const model::Model& fitted) const {
  model::Model known = model_->known;
  if (fitted.columns.size() != known.columns.size()) {
    throw InputError(fmt::format(
        "the model has two names for one column among {}; to invert it, fit with one name for each",
        text::list_names(known.columns)));
  }
  known.columns = fitted.columns;
  return known;
}

std::vector<std::string> Inversion::columns(const model::Model& /*model*/) const {
  return {name_ + "_lower", name_ + "_upper", "pieces"};
}

Preimage Inversion::find(const Set& set, const OpenSample& sample, Interval within) {
  if (model_->is_nonlinear) {
    if (!nonlinear_ || &nonlinear_->set() != &set)
      nonlinear_ = std::make_unique<NonlinearPreimages>(*model_, set);
    return nonlinear_->find(sample, within);
  }
  if (!exclusion_ || &exclusion_->set() != &set)
    exclusion_ = std::make_unique<Exclusion>(*model_, set);
  return find_preimage(*exclusion_, sample, within);
}

bool Inversion::answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) {
  const StandardArithmetic standard;
  // The ends as typed may lie just beyond their doubles.
  const auto typed = [](double end) {
    return expression::around(end, expression::reading_error(end, Digits::short_decimals));
  };
  Preimage found = find(set, OpenSample(*model_, reader.samples(), sample),
                        hull(typed(within_.lower), typed(within_.upper)));
  for (Interval& piece : found.pieces) {
    piece = {std::clamp(piece.lower, within_.lower, within_.upper),
             std::clamp(piece.upper, within_.lower, within_.upper)};
  }
  const std::vector<Interval>& pieces = found.pieces;
  warn(reader.samples().problem->data_row(sample), pieces, found.is_rough);
  const double none = std::numeric_limits<double>::quiet_NaN();
  cells.insert(cells.end(),
               {pieces.empty() ? none : pieces.front().lower,
                pieces.empty() ? none : pieces.back().upper, static_cast<double>(pieces.size())});
  return true;
}

void Inversion::warn(std::size_t row, const std::vector<Interval>& pieces, bool is_rough) {
  const auto searched = [&] { return fmt::format("{} to {}", within_.lower, within_.upper); };
  if (pieces.empty()) {
    warnings().add("had no answer", row, [&] {
      return fmt::format("has no answer: no '{}' from {} could have given it", name_, searched());
    });
    return;
  }
  if (std::ranges::all_of(
          pieces, [&](Interval piece) { return intersect(piece, training_range_).is_empty(); }))
    warn_of_extrapolation(warnings(), row, name_, training_range_);
  if (pieces.front().lower == within_.lower || pieces.back().upper == within_.upper) {
    warnings().add("reached an end of the search", row, [&] {
      return fmt::format(
          "reaches an end of the search, {}, so '{}' may also lie beyond; --within moves the ends",
          searched(), name_);
    });
  }
  if (is_rough) {
    warnings().add("may be wider than need be", row, [&] {
      return fmt::format(
          "may be wider than need be: some values of '{}' could not be settled, as near a pole; a "
          "narrower --within helps",
          name_);
    });
  }
}

}  // namespace hullfit::analysis
