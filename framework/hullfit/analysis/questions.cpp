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

}  // namespace

model::Model Prediction::adapt(const model::Model& fitted) const {
  return (noise_free_ ? fitted.without_noise() : fitted).without_outputs();
}

std::vector<std::string> Prediction::columns(const model::Model& model) const {
  return for_each_output(model, {"_lower", "_upper"});
}

bool Prediction::answer(const Set& set, SampleReader& reader, std::size_t sample, Vector& cells) {
  for (const Interval band :
       noise_free_ ? reader.model_values(set, sample) : reader.bands(set, sample))
    cells.insert(cells.end(), {band.lower, band.upper});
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
  for (std::size_t output = 0; output < bands.size(); ++output) {
    cells.insert(cells.end(),
                 {reader.measured(sample, output), bands[output].lower, bands[output].upper});
  }
  if (all_) cells.push_back(is_flagged ? 1 : 0);
  return true;
}

}  // namespace hullfit::analysis
