#include <hullfit/sets/saved.hpp>
#include <hullfit/sets/varying_set.hpp>
#include <hullfit/solve/arithmetic.hpp>
#include <hullfit/solve/dense.hpp>

namespace hullfit::sets {
namespace {

/// A sum below this share of its terms is what rounding both factors leaves of a zero.
constexpr double cancelled = 2 * unit_roundoff;
/// Facet normals are themselves rounded, so each output gets this share of its band to spare.
constexpr double band_to_spare = 1e-9;
/// A residual's rounding counts this many times, to cover that of the fit which set the band.
constexpr double rounding_to_spare = 16;

}  // namespace

Vector image_of(VectorView regressors, VectorView direction) {
  const std::size_t n = direction.size();
  Vector image(regressors.size() / n);
  for (std::size_t i = 0; i < image.size(); ++i) {
    const solve::WideSum sum = solve::wide_dot(regressors.subspan(i * n, n), direction);
    if (std::abs(sum.value) > cancelled * sum.size) image[i] = static_cast<double>(sum.value);
  }
  return image;
}

VaryingSet::VaryingSet(const Vector& center, const Matrix& generators, Matrix noise_generators,
                       bool coupled)
    : ZonotopeSet("varying-zonotope", {center, solve::flatten(generators)}),
      noise_generators_(std::move(noise_generators)),
      coupled_(coupled) {
  require_rows(generators, dimension(), "each generator");
  if (noise_generators_.empty()) return;
  require_rows(noise_generators_, noise_generators_.front().size(), "each noise generator");
}

std::shared_ptr<const VaryingSet> VaryingSet::load(const Value& saved) {
  return std::make_shared<VaryingSet>(saved.at("center").vector(), saved.at("generators").matrix(),
                                      saved.at("noise_generators").matrix(),
                                      saved.at("coupled").flag());
}

Value VaryingSet::do_save() const {
  Matrix generators;
  for (std::size_t i = 0; i < generator_count(); ++i) {
    generators.emplace_back(generator(i).begin(), generator(i).end());
  }
  return Value::Map{{"center", zonotope().center},
                    {"generators", generators},
                    {"noise_generators", noise_generators_},
                    {"coupled", coupled_}};
}

Vector VaryingSet::do_estimated_noise() const {
  Vector bounds(noise_generators_.empty() ? 0 : noise_generators_.front().size());
  for (const Vector& each : noise_generators_) {
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      const double size = std::abs(each[i]);
      bounds[i] = bounds[i] == 0 || size == 0 ? bounds[i] + size : next_up(bounds[i] + size);
    }
  }
  return bounds;
}

bool VaryingSet::do_explains(const Sample& sample) const {
  // NOLINTNEXTLINE(bugprone-parent-virtual-call): the zonotope's shortcut reads the stated noise.
  if (!Set::do_explains(sample)) return false;
  const std::size_t n = dimension();
  const std::size_t m = sample.outputs.size();
  if (!coupled_ || m == 1 || noise_generators_.empty() || !sample.regressor_bounds.empty())
    return true;

  Matrix spans = noise_generators_;
  for (std::size_t i = 0; i < generator_count(); ++i)
    spans.push_back(image_of(sample.regressors, generator(i)));
  Vector residual(m);
  Vector rounding(m);
  for (std::size_t i = 0; i < m; ++i) {
    const solve::WideSum modelled =
        solve::wide_dot(sample.regressors.subspan(i * n, n), zonotope().center);
    residual[i] = static_cast<double>(sample.outputs[i] - modelled.value);
    rounding[i] = rounding_to_spare * solve::double_error(n + m) *
                  static_cast<double>(modelled.size + std::abs(sample.outputs[i]));
    for (const Vector& span : spans) rounding[i] += band_to_spare * std::abs(span[i]);
  }
  for (const Vector& normal : facet_normals(spans, m)) {
    solve::Wide limit = solve::wide_dot(normal, rounding).size;
    for (const Vector& span : spans) limit += std::abs(solve::dot(normal, span));
    if (std::abs(solve::dot(normal, residual)) > limit) return false;
  }
  return true;
}

}  // namespace hullfit::sets
