#include "online_ellipsoid.hpp"

#include <hullfit/sets/clipped_set.hpp>
#include <hullfit/sets/ellipsoid_set.hpp>
#include <hullfit/solve/consistency.hpp>

#include "recursion.hpp"
#include "recursive_weights.hpp"

namespace hullfit::ellipsoid {
namespace {

/// Samples that a fit takes in even if it started with fewer.
constexpr std::size_t least_lifetime = 64;

void cover(Rounding& rounding, Rounding other) {
  rounding = {std::max(rounding.relative, other.relative),
              std::max(rounding.absolute, other.absolute)};
}

/// Any weights give a valid ellipsoid, so each row keeps the weight that it got when it came. A row
/// that would not shrink the ellipsoid costs O(n²); otherwise the weighted fit is proved again.
///
/// An ellipsoid can miss a conflict. So the fit also knows one point that meets every row, and
/// gives up when a row rules that out.
class OnlineEllipsoid final : public OnlineFit {
 public:
  /// `all` is `rows_and_prior(problem)`.
  OnlineEllipsoid(const Problem& problem, const Problem& all, Recursion start, Vector witness,
                  Drift drift, Context context)
      : names_(problem.parameter_names()),
        output_count_(problem.output_count()),
        prior_rows_(all.row_count() - problem.row_count()),
        samples_left_(std::max(problem.sample_count(), least_lifetime)),
        limits_(drift.rates.empty() ? problem.prior() : drift.limits),
        drift_(std::move(drift)),
        context_(std::move(context)),
        witness_(std::move(witness)),
        regressors_(names_.size()),
        regressor_rounding_(all.regressor_rounding()),
        output_rounding_(all.output_rounding()),
        current_(std::move(start)) {
    for (std::size_t i = 0; i < all.row_count(); ++i) {
      const std::size_t row = (i + problem.row_count()) % all.row_count();
      append(all, row, current_.weights[row]);
    }
    proved_rows_ = weights_.size();
  }

  bool add(const Problem& source, std::size_t sample) override {
    if (samples_left_ == 0) return false;
    --samples_left_;
    const Problem alone = source.slice(sample, 1);
    const solve::Strips strips = solve::Strips::of(alone);
    for (std::size_t row = 0; row < output_count_; ++row) {
      if (std::abs(strips.residual(row, witness_)) > strips.bound[row]) return false;
    }
    const Column reciprocals = solve::reciprocal_bounds(strips, exact_row_share);
    const Vector shares = recursive_weights(strips, reciprocals, current_.fit.frame,
                                            current_.radius.value, 1, context_);
    for (std::size_t row = 0; row < output_count_; ++row) {
      append(alone, row, std::sqrt(shares[row]) * reciprocals[row]);
      if (shares[row] > 1) proved_rows_ = 0;
    }
    for (std::size_t j = 0; j < names_.size(); ++j)
      cover(regressor_rounding_[j], source.regressor_rounding()[j]);
    cover(output_rounding_, source.output_rounding());
    return true;
  }

  bool drop_oldest() override {
    const auto drop = [&](Vector& column) {
      const auto first = column.begin() + static_cast<std::ptrdiff_t>(prior_rows_);
      column.erase(first, first + static_cast<std::ptrdiff_t>(output_count_));
    };
    for (Vector& column : regressors_) drop(column);
    for (Vector* column : {&outputs_, &bounds_, &rates_, &weights_}) drop(*column);
    proved_rows_ = 0;
    return true;
  }

  bool age(std::size_t steps) override {
    for (std::size_t row = 0; row < bounds_.size(); ++row)
      bounds_[row] = next_up(bounds_[row] + next_up(rates_[row] * static_cast<double>(steps)));
    set_.reset();
    if (proved_rows_ == 0) return true;
    // The new row is weighed against the grown ellipsoid.
    measure();
    return current_.is_solid();
  }

  std::optional<Box> bounds() override {
    if (proved_rows_ == 0) {
      Problem rows(names_, {regressors_.begin(), regressors_.end()}, outputs_);
      rows.set_rounding(regressor_rounding_, output_rounding_);
      current_.fit = solve::bounded_fit(rows, weights_, context_);
      proved_rows_ = weights_.size();
      set_.reset();
      measure();
    }
    if (!current_.is_solid()) return std::nullopt;
    if (!set_) {
      set_ = sets::clip(std::make_shared<sets::EllipsoidSet>(
                            current_.fit.frame, current_.radius.value, current_.radius.rounding),
                        limits_);
    }
    return set_->bounds();
  }

  bool is_certified() const override { return true; }
  std::shared_ptr<const Set> set() const override { return set_; }

 private:
  void append(const Problem& source, std::size_t row, double weight) {
    for (std::size_t j = 0; j < names_.size(); ++j)
      regressors_[j].push_back(source.regressors()[j][row]);
    outputs_.push_back(source.outputs()[row]);
    bounds_.push_back((*source.noise_bound())[row]);
    rates_.push_back(drift_.widening(source, row));
    weights_.push_back(weight);
  }

  void measure() {
    const double energy = weighted_energy(Column(bounds_).slice(0, proved_rows_), weights_);
    current_.radius = energy_radius(current_.fit, energy, true);
  }

  std::vector<std::string> names_;
  std::size_t output_count_;
  /// The prior's rows come first, and then the samples'.
  std::size_t prior_rows_;
  std::size_t samples_left_;
  Box limits_;
  Drift drift_;
  Context context_;
  Vector witness_;
  Matrix regressors_;
  Vector outputs_;
  Vector bounds_;
  Vector rates_;
  Vector weights_;
  std::vector<Rounding> regressor_rounding_;
  Rounding output_rounding_;
  /// The fit is that of the first `proved_rows_` rows; 0 if it is out of date.
  Recursion current_;
  std::size_t proved_rows_ = 0;
  std::shared_ptr<const Set> set_;
};

}  // namespace

std::unique_ptr<OnlineFit> start_online_ellipsoid(const Problem& problem, std::size_t passes,
                                                  const Drift& drift, const Context& context) {
  if (!states_only(problem, {Assumption::noise_bound, Assumption::energy_bound,
                             Assumption::several_outputs, Assumption::prior}))
    return nullptr;
  solve::Minimax minimax = solve::minimax_fit(problem, context);
  if (!(minimax.scale <= 1)) return nullptr;
  const Problem all = rows_and_prior(problem);
  Recursion start = run_recursion(all, passes, context);
  if (!start.is_solid()) return nullptr;
  return std::make_unique<OnlineEllipsoid>(problem, all, std::move(start), std::move(minimax.point),
                                           drift, context);
}

}  // namespace hullfit::ellipsoid
