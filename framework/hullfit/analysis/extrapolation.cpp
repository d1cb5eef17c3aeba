#include <fmt/core.h>

#include <hullfit/analysis/extrapolation.hpp>
#include <hullfit/model/linearity.hpp>
#include <set>
#include <utility>

namespace hullfit::analysis {

void warn_of_extrapolation(Warnings& warnings, std::size_t row, const std::string& column,
                           Interval training_range) {
  warnings.add("extrapolated past the training range", row, [&] {
    return fmt::format(
        "extrapolates: '{}' is outside its training range, {} to {}, where no data have tested "
        "the model",
        column, training_range.lower, training_range.upper);
  });
}

ExtrapolationWatch::ExtrapolationWatch(
    const model::Model& model, const std::function<Interval(std::size_t column)>& training_range)
    : lead_(model.longest_lead()) {
  std::set<std::pair<std::size_t, std::ptrdiff_t>> readings;
  const auto add = [&](const model::Node& leaf) {
    if (leaf.operation == model::Operation::column) readings.emplace(leaf.index, leaf.lag);
  };
  for (const model::Equation& equation : model.equations) {
    if (is_nonlinear(equation)) for_each_leaf(equation.right.expression, add);
    if (equation.offset) for_each_leaf(equation.offset->expression, add);
    for (const auto& entry : equation.terms) for_each_leaf(entry.second.regressor.expression, add);
  }
  for (const auto& [column, lag] : readings)
    inputs_.push_back({model.columns[column], lag, training_range(column)});
}

void ExtrapolationWatch::read(const data::Table& part) {
  // Rows that gave no sample are never judged, and must not pile up.
  for (; first_row_ + lead_ <= part.first_row(); ++first_row_) {
    if (!strays_.empty()) strays_.pop_front();
  }
  for (const Input& input : inputs_) {
    const std::optional<std::size_t> column = part.find(input.column);
    if (!column) continue;
    const Column cells = part.numbers(*column);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (std::isnan(cells[i]) || input.range.contains(cells[i])) continue;
      const auto row = static_cast<std::ptrdiff_t>(part.first_row() + i + 1) + input.lag;
      if (std::cmp_less(row, first_row_)) continue;
      const std::size_t place = static_cast<std::size_t>(row) - first_row_;
      while (strays_.size() <= place) strays_.push_back(nullptr);
      if (strays_[place] == nullptr) strays_[place] = &input;
    }
  }
}

void ExtrapolationWatch::judge(std::size_t row, Warnings& warnings) const {
  const std::size_t place = row - first_row_;
  if (const Input* input = place < strays_.size() ? strays_[place] : nullptr)
    warn_of_extrapolation(warnings, row, input->column, input->range);
}

}  // namespace hullfit::analysis
