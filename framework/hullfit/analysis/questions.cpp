#include <hullfit/analysis/questions.hpp>

namespace hullfit::analysis {
namespace {

std::vector<std::string> for_each_output(const model::Model& model,
                                         std::initializer_list<const char*> suffixes) {
  std::vector<std::string> names;
  for (const model::Equation& equation : model.equations) {
    for (const char* suffix : suffixes) names.push_back(equation.label + suffix);
  }
  return names;
}

/// A band's two ends, which are NaN if it is empty.
void append(Vector& cells, Interval band) {
  const double none = std::numeric_limits<double>::quiet_NaN();
  cells.insert(cells.end(),
               {band.is_empty() ? none : band.lower, band.is_empty() ? none : band.upper});
}

void warn_of(const std::vector<Interval>& bands, const SampleReader& reader, std::size_t sample,
             Warnings& warnings) {
  const std::size_t row = reader.samples().problem->data_row(sample);
  if (is_empty(bands)) {
    warnings.add("had no band", row, [] {
      return "has no band: the model has no value there for any parameters of the set";
    });
  } else if (reader.caveats().has_hole) {
    warnings.add("had a band for only a part of the set", row, [] {
      return "has a band for only a part of the set: the model has no value there for the rest";
    });
  }
  if (reader.caveats().is_rough && is_bounded(bands)) {
    warnings.add("may have wider bands than need be", row, [] {
      return "may have a wider band than need be: the search reached its limit, as it can with "
             "many outliers, near a pole, or on a set with a large gap";
    });
  }
}

}  // namespace

model::Model Prediction::adapt(const model::Model& fitted) const {
  // An output-error model needs the bounds of the earlier readings in any case.
  return (noise_free_ && !fitted.output_error_order ? fitted.without_noise() : fitted)
      .without_outputs();
}

std::vector<std::string> Prediction::columns(const model::Model& model) const {
  return for_each_output(model, {"_lower", "_upper"});
}

bool Prediction::answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) {
  const std::vector<Interval> bands =
      noise_free_ ? reader.model_values(set, sample) : reader.bands(set, sample);
  warn_of(bands, reader, sample, warnings());
  for (const Interval band : bands) append(cells, band);
  return true;
}

std::vector<std::string> Check::columns(const model::Model& model) const {
  std::vector<std::string> names = for_each_output(model, {"", "_lower", "_upper"});
  if (all_) names.emplace_back("flagged");
  return names;
}

bool Check::answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) {
  const bool is_flagged = !reader.explains(set, sample);
  ++checked_;
  flagged_ += is_flagged ? 1 : 0;
  if (!is_flagged && !all_) return false;
  const std::vector<Interval> bands = reader.bands(set, sample);
  warn_of(bands, reader, sample, warnings());
  for (std::size_t output = 0; output < bands.size(); ++output) {
    cells.push_back(reader.measured(sample, output));
    append(cells, bands[output]);
  }
  if (all_) cells.push_back(is_flagged ? 1 : 0);
  return true;
}

}  // namespace hullfit::analysis
