#include "screen.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <numeric>

#include "affine_arithmetic.hpp"
#include "quick_interval.hpp"

namespace hullfit::search {
namespace {

enum Field : std::uint8_t { center, radius, unit, inner_bound, first_slope };

}  // namespace

Screen::Screen(const FunctionRows& rows, Box box, const Context& context)
    : rows_(rows), box_(std::move(box)), forms_(rows.outputs.size() * (first_slope + box_.size())) {
  const std::size_t n = box_.size();
  const std::size_t count = rows.sample_count();
  std::vector<std::size_t> symbols(n);
  std::iota(symbols.begin(), symbols.end(), 0);
  for (std::size_t i = 0; i < rows.output_count(); ++i) {
    const std::vector<Function::Step>& steps = rows.functions[i].steps;
    context.parallel_for((count + block_size - 1) / block_size, [&](std::size_t block) {
      Box inputs(rows.inputs.size());
      AffineArithmetic arithmetic(steps, symbols,
                                  std::vector(inputs.size(), AffineArithmetic::no_symbol), n);
      arithmetic.set_parameters(box_);
      const Form& value = arithmetic[steps.size() - 1];
      for (std::size_t k = block * block_size; k < std::min(count, (block + 1) * block_size); ++k) {
        for (std::size_t j = 0; j < inputs.size(); ++j) inputs[j] = rows.input_range(j, k, false);
        const bool is_defined = arithmetic.evaluate(inputs) == expression::Defined::everywhere;
        const std::size_t row = k * rows.output_count() + i;
        double* const form = &forms_[row * (first_slope + n)];
        // The allowance covers this subtraction, and all that `suspects` does with the form.
        const double rounding =
            solve::double_error(2 * n + 8) * (value.size + std::abs(rows.outputs[row]));
        form[center] = value.center - rows.outputs[row];
        form[radius] = is_defined ? value.radius + rounding : infinity;
        form[unit] = rows.unit(row);
        form[inner_bound] = rows.inner_bound(row);
        std::copy_n(value.slopes, n, form + first_slope);
      }
    });
    work_ += count * steps.size() * (10 + n) / 8;
  }
}

SampleList Screen::suspects(const Box& box, double level, bool needs_proof) {
  const std::size_t n = box_.size();
  Vector symbols(n);
  Vector spreads(n);
  for (std::size_t j = 0; j < n; ++j) {
    const double middle = box_[j].midpoint();
    const double scale = quick::radius_about(box_[j], middle);
    symbols[j] = scale > 0 ? (box[j].lower - middle) / scale : 0;
    spreads[j] = scale > 0 ? box[j].width() / scale : 0;
  }
  SampleList samples;
  for (std::size_t row = 0; row < rows_.outputs.size(); ++row) {
    const double* const form = &forms_[row * (first_slope + n)];
    double error = form[center];
    double doubt = form[radius];
    for (std::size_t j = 0; j < n; ++j) {
      error += form[first_slope + j] * symbols[j];
      doubt += std::abs(form[first_slope + j]) * spreads[j];
    }
    const double most = std::abs(error) + doubt;
    if (most < level * form[unit] && (!needs_proof || most <= form[inner_bound])) continue;
    const std::size_t sample = row / rows_.output_count();
    if (samples.empty() || samples.back() != sample) samples.push_back(sample);
  }
  work_ += forms_.size() / 12;
  return samples;
}

}  // namespace hullfit::search
