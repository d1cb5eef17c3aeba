#include <fmt/core.h>

#include <hullfit/sdk/errors.hpp>
#include <hullfit/sdk/problem.hpp>
#include <hullfit/sdk/set.hpp>
#include <string_view>

namespace hullfit {

struct Problem::Data {
  std::vector<std::string> names;
  std::vector<Column> regressors;
  Column outputs;
  std::size_t output_count = 1;
  std::optional<Column> noise_bound;
  std::optional<double> energy_bound;
  std::vector<Column> regressor_bounds;
  std::size_t outlier_count = 0;
  Box stated_prior;
  Box prior;
  std::shared_ptr<const Set> prior_set;
  std::optional<Column> data_rows;
  std::size_t first_data_row = 1;
  std::vector<Rounding> regressor_rounding;
  Rounding output_rounding;
  bool has_stated_rounding = false;
  NullDirectionFinder null_direction_finder;
  std::optional<NonlinearModel> nonlinear;
  std::vector<Constraint> constraints;
  std::optional<OutputError> output_error;

  /// Calls `change(column, its entries for each sample)`.
  template <typename Change>
  void change_columns(const Change& change) {
    for (Column& column : regressors) column = change(column, output_count);
    for (Column& column : regressor_bounds) column = change(column, output_count);
    if (noise_bound) noise_bound = change(*noise_bound, output_count);
    outputs = change(outputs, output_count);
    if (output_error) {
      for (Column& column : output_error->past_bounds) column = change(column, 1);
    }
    if (!nonlinear) return;
    for (ModelInput& input : nonlinear->inputs)
      input = {change(input.values, 1), change(input.rounding, 1), change(input.accuracy, 1)};
  }

  void require_linear() const {
    if (nonlinear) throw std::logic_error("a nonlinear problem has no regressors");
  }

  void combine_priors() {
    prior = prior_set ? intersect(stated_prior, prior_set->bounds()) : stated_prior;
  }
};

namespace {

void check_size(std::size_t size, std::size_t expected, std::string_view what) {
  if (size != expected) {
    throw InputError(fmt::format("{}: expected {} entries, found {}", what, expected, size));
  }
}

VectorView stored(const Column& column) {
  return {column.data(), column.is_constant() ? std::size_t{1} : column.size()};
}

constexpr double largest = std::numeric_limits<double>::max();

void check_column(const Column& column, std::size_t rows, std::string_view what,
                  double least = -largest) {
  check_size(column.size(), rows, what);
  for (const double& value : stored(column)) {
    if (!(value >= least && value <= largest)) {
      throw InputError(fmt::format("{}: entry {} is {}, but must be finite{}", what,
                                   &value - column.data() + 1, value,
                                   least == 0 ? " and not negative" : ""));
    }
  }
}

void check_function(const Function& function, std::size_t parameters, std::size_t inputs) {
  if (function.steps.empty()) throw InputError("a function has no steps");
  for (std::size_t i = 0; i < function.steps.size(); ++i) {
    const auto& [operation, first, second, number] = function.steps[i];
    const std::size_t operands = operand_count(operation);
    const bool is_sound =
        (operation == Operation::number && number.is_bounded() && number.lower <= number.upper) ||
        (operation == Operation::parameter && first < parameters) ||
        (operation == Operation::column && first < inputs) ||
        (operation <= Operation::atan && operands > 0 && first < i && (operands < 2 || second < i));
    if (!is_sound) throw InputError(fmt::format("step {} of a function is malformed", i + 1));
  }
}

}  // namespace

Problem::Problem(std::vector<std::string> parameter_names, std::vector<Column> regressors,
                 Column outputs, std::size_t output_count) {
  if (parameter_names.empty()) throw InputError("a problem needs at least one parameter");
  if (output_count == 0 || outputs.size() == 0 || outputs.size() % output_count != 0) {
    throw InputError("a problem needs one or more whole samples");
  }
  check_size(regressors.size(), parameter_names.size(), "the list of regressors");
  check_column(outputs, outputs.size(), "the outputs");
  for (std::size_t j = 0; j < regressors.size(); ++j) {
    check_column(regressors[j], outputs.size(), "the regressor of " + parameter_names[j]);
  }
  auto data = std::make_shared<Data>();
  data->stated_prior = data->prior = Box(regressors.size());
  data->regressor_rounding.resize(regressors.size());
  data->names = std::move(parameter_names);
  data->regressors = std::move(regressors);
  data->outputs = std::move(outputs);
  data->output_count = output_count;
  data_ = std::move(data);
}

Problem Problem::of_nonlinear(std::vector<std::string> parameter_names, NonlinearModel model,
                              Column outputs) {
  std::vector<Column> zeros(parameter_names.size(), Column::constant(0, outputs.size()));
  Problem problem(std::move(parameter_names), std::move(zeros), std::move(outputs),
                  model.outputs.size());
  for (const Function& function : model.outputs)
    check_function(function, problem.parameter_count(), model.inputs.size());
  for (const ModelInput& input : model.inputs) {
    check_column(input.values, problem.sample_count(), "an input of the model");
    check_column(input.rounding, problem.sample_count(), "an input's rounding", 0);
    check_column(input.accuracy, problem.sample_count(), "an input's accuracy", 0);
  }
  problem.edit().nonlinear = std::move(model);
  return problem;
}

Problem::Data& Problem::edit() {
  const auto copy = std::make_shared<Data>(*data_);
  data_ = copy;
  return *copy;
}

std::size_t Problem::parameter_count() const { return data_->names.size(); }
std::size_t Problem::output_count() const { return data_->output_count; }
std::size_t Problem::sample_count() const { return row_count() / output_count(); }
std::size_t Problem::row_count() const { return data_->outputs.size(); }
const std::vector<std::string>& Problem::parameter_names() const { return data_->names; }
const Column& Problem::outputs() const { return data_->outputs; }
const std::optional<Column>& Problem::noise_bound() const { return data_->noise_bound; }
std::optional<double> Problem::energy_bound() const { return data_->energy_bound; }
const std::vector<Column>& Problem::regressor_bounds() const { return data_->regressor_bounds; }
std::size_t Problem::outlier_count() const { return data_->outlier_count; }
const Box& Problem::prior() const { return data_->prior; }
const std::shared_ptr<const Set>& Problem::prior_set() const { return data_->prior_set; }
Rounding Problem::output_rounding() const { return data_->output_rounding; }
const std::vector<Rounding>& Problem::regressor_rounding() const {
  return data_->regressor_rounding;
}

const std::optional<NonlinearModel>& Problem::nonlinear() const { return data_->nonlinear; }
const std::vector<Constraint>& Problem::constraints() const { return data_->constraints; }
const std::optional<OutputError>& Problem::output_error() const { return data_->output_error; }

const std::vector<Column>& Problem::regressors() const {
  data_->require_linear();
  return data_->regressors;
}

bool Problem::has_stated_rounding() const { return data_->has_stated_rounding; }

const NullDirectionFinder& Problem::null_direction_finder() const {
  return data_->null_direction_finder;
}

Vector Problem::regressor_row(std::size_t row) const {
  data_->require_linear();
  Vector entries(parameter_count());
  for (std::size_t j = 0; j < entries.size(); ++j) entries[j] = data_->regressors[j][row];
  return entries;
}

std::size_t Problem::data_row(std::size_t sample) const {
  if (data_->data_rows) return static_cast<std::size_t>((*data_->data_rows)[sample]);
  return data_->first_data_row + sample;
}

Problem& Problem::set_noise_bound(Column bound) {
  check_column(bound, row_count(), "the noise bound", 0);
  edit().noise_bound = std::move(bound);
  return *this;
}

Problem& Problem::set_noise_bound(double bound) {
  return set_noise_bound(Column::constant(bound, row_count()));
}

Problem& Problem::set_energy_bound(double bound) {
  check_column(Column::constant(bound, 1), 1, "the energy bound", 0);
  edit().energy_bound = bound;
  return *this;
}

Problem& Problem::set_regressor_bounds(std::vector<Column> bounds) {
  if (!bounds.empty()) check_size(bounds.size(), parameter_count(), "the regressor bounds");
  for (const Column& bound : bounds) check_column(bound, row_count(), "a regressor bound", 0);
  if (std::ranges::all_of(bounds, &Column::is_zero)) bounds.clear();
  if (!bounds.empty()) data_->require_linear();
  edit().regressor_bounds = std::move(bounds);
  return *this;
}

Problem& Problem::set_outlier_count(std::size_t count) {
  edit().outlier_count = count;
  return *this;
}

Problem& Problem::set_prior(Box prior) {
  check_size(prior.size(), parameter_count(), "the prior");
  for (const Interval side : prior) {
    if (!(side.lower <= side.upper && side.lower < infinity && side.upper > -infinity)) {
      throw InputError(fmt::format("the prior [{}, {}] holds no value", side.lower, side.upper));
    }
  }
  Data& data = edit();
  data.stated_prior = std::move(prior);
  data.combine_priors();
  return *this;
}

Problem& Problem::set_prior_set(std::shared_ptr<const Set> set) {
  if (set) check_size(set->dimension(), parameter_count(), "the prior set's parameters");
  Data& data = edit();
  data.prior_set = std::move(set);
  data.combine_priors();
  return *this;
}

Problem& Problem::set_constraints(std::vector<Constraint> constraints) {
  for (const Constraint& constraint : constraints) {
    check_function(constraint.function, parameter_count(), 0);
    if (!constraint.is_linear()) continue;
    check_size(constraint.coefficients.size(), parameter_count(), "a constraint's coefficients");
    if (!is_bounded(constraint.coefficients) || !constraint.offset.is_bounded())
      throw InputError("a constraint's coefficients must be finite");
  }
  edit().constraints = std::move(constraints);
  return *this;
}

Problem& Problem::set_output_error(std::optional<OutputError> structure) {
  if (structure) {
    data_->require_linear();
    if (output_count() > 1 || structure->order() > parameter_count())
      throw InputError(
          "an output-error model has one output, and a parameter for each of its lags");
    for (const Column& bound : structure->past_bounds)
      check_column(bound, row_count(), "the bound on a past output", 0);
  }
  edit().output_error = std::move(structure);
  return *this;
}

Problem& Problem::set_data_rows(Column rows) {
  check_column(rows, sample_count(), "the data row numbers", 0);
  Data& data = edit();
  data.data_rows = std::move(rows);
  data.null_direction_finder = nullptr;
  return *this;
}

Problem& Problem::set_first_data_row(std::size_t first) {
  Data& data = edit();
  data.data_rows.reset();
  data.first_data_row = first;
  data.null_direction_finder = nullptr;
  return *this;
}

Problem& Problem::set_rounding(std::vector<Rounding> regressors, Rounding outputs) {
  check_size(regressors.size(), parameter_count(), "the regressors' rounding");
  Vector amounts{outputs.relative, outputs.absolute};
  for (const Rounding each : regressors)
    amounts.insert(amounts.end(), {each.relative, each.absolute});
  check_column(amounts, amounts.size(), "the rounding", 0);
  Data& data = edit();
  data.regressor_rounding = std::move(regressors);
  data.output_rounding = outputs;
  data.has_stated_rounding = true;
  return *this;
}

Problem& Problem::set_null_direction_finder(NullDirectionFinder finder) {
  edit().null_direction_finder = std::move(finder);
  return *this;
}

Problem Problem::slice(std::size_t first_sample, std::size_t count) const {
  if (count == 0 || first_sample > sample_count() || count > sample_count() - first_sample) {
    throw std::out_of_range("Problem::slice: the samples do not exist");
  }
  Problem part = *this;
  Data& data = part.edit();
  data.change_columns([&](const Column& column, std::size_t outputs) {
    return column.slice(first_sample * outputs, count * outputs);
  });
  if (data.data_rows) data.data_rows = data.data_rows->slice(first_sample, count);
  data.first_data_row += first_sample;
  return part;
}

Problem Problem::select(const std::vector<std::size_t>& samples) const {
  if (samples.empty() || *std::max_element(samples.begin(), samples.end()) >= sample_count()) {
    throw std::out_of_range("Problem::select: the samples do not exist");
  }
  Problem part = *this;
  Data& data = part.edit();
  data.change_columns([&](const Column& column, std::size_t outputs) {
    if (column.is_constant()) return Column::constant(column[0], samples.size() * outputs);
    Vector values(samples.size() * outputs);
    for (std::size_t row = 0; row < values.size(); ++row) {
      values[row] = column[samples[row / outputs] * outputs + row % outputs];
    }
    return Column(std::move(values));
  });
  Vector rows(samples.size());
  for (std::size_t k = 0; k < rows.size(); ++k) rows[k] = static_cast<double>(data_row(samples[k]));
  data.data_rows = Column(std::move(rows));
  return part;
}

}  // namespace hullfit
