#include "stability.hpp"

#include <deque>
#include <hullfit/solve/arithmetic.hpp>
#include <set>

#include "sweep.hpp"
#include "transfer.hpp"

namespace hullfit::analysis {
namespace {

constexpr std::size_t fewest_cells = 3;
constexpr std::size_t most_cells = 2 * many_pieces;
/// In about nanoseconds.
constexpr double splitting_effort = 1e8;
constexpr std::size_t most_known_points = 64;
constexpr std::array far_distances{0.5, -0.5, 4.0, -4.0, 1e3, -1e3};

class Judge {
 public:
  Judge(const LinearSystem& system, std::vector<Characteristic> factors, const ModelSet& models,
        const DynamicsOptions& options, const Context& context)
      : system_(system),
        factors_(std::move(factors)),
        models_(models),
        options_(options),
        context_(context),
        whole_(models, false, context) {}

  Stability judge() {
    Cell cell = whole_.cells().front();
    Probe probe(whole_, cell);
    if (const Stability all = judge_cell(factors_, probe).stability; all != Stability::undecided)
      return all;
    if (models_.set.contains(models_.estimate)) consider(models_.estimate);
    for (std::size_t i = 0; i < std::min(models_.attained.size(), most_known_points); ++i)
      consider(models_.attained[i]);
    consider_far_points();
    if (is_mixed()) return Stability::mixed;
    return options_.may_split ? split() : Stability::undecided;
  }

 private:
  bool is_mixed() const { return has_stable_ && has_unstable_; }

  /// A point of the set.
  void consider(VectorView point) {
    if (point.empty()) return;
    Cell cell = Cell::of_point(point);
    Probe probe(whole_, cell);
    const Stability own = judge_cell(factors_, probe).stability;
    if (own == Stability::undecided) return;
    bool& is_known = own == Stability::stable ? has_stable_ : has_unstable_;
    is_known = is_known || !options_.is_feasible || options_.is_feasible(point);
  }

  /// No cell reaches along the directions in which a set is unbounded.
  void consider_far_points() {
    const std::size_t n = models_.bounds.size();
    const auto* free = static_cast<const Matrix*>(models_.set.extension(free_directions_extension));
    Matrix directions = free != nullptr ? *free : Matrix();
    for (std::size_t j = 0; j < n; ++j) {
      if (!models_.bounds[j].is_bounded()) directions.push_back(solve::unit_vector(n, j));
    }
    directions.resize(std::min(directions.size(), most_known_points));
    for (const Vector& direction : directions) {
      for (const double distance : far_distances) {
        Vector point = models_.estimate;
        solve::add_scaled(point, distance / solve::norm(direction), direction);
        if (!is_mixed() && whole_.contains(point)) consider(point);
      }
    }
  }

  Stability split() {
    Cover cover(models_, true, context_);
    std::vector<Expression> coefficients;
    for (const Characteristic& factor : factors_) {
      for (const auto& entry : factor) coefficients.push_back(entry.second);
    }
    const Matrix curved_axes = curved_axes_of(coefficients, models_.bounds);
    std::deque<Cell> cells(cover.cells().begin(), cover.cells().end());
    std::set<Stability> found;
    for (std::size_t count = 0; !cells.empty(); ++count, cells.pop_front()) {
      const bool is_spent =
          count >= fewest_cells && cover.work() + whole_.work() > splitting_effort;
      if (count > most_cells || is_spent) return Stability::undecided;
      Probe probe(cover, cells.front());
      center_on_feedback(system_, curved_axes, probe);
      CellVerdict verdict = judge_cell(factors_, probe);
      if (probe.is_empty()) continue;
      const Cell& cell = probe.cell();
      verdict.suspects.push_back({cell.center});
      for (const Spot& spot : verdict.suspects) consider(cover.member_near(spot, cell));
      if (is_mixed()) return Stability::mixed;
      const Vector normal = curved_axes.empty() ? verdict.loosest : widest_axis(curved_axes, probe);
      const std::optional<double> level =
          verdict.stability == Stability::undecided ? probe.middle_of(normal) : std::nullopt;
      if (!level) {
        found.insert(verdict.stability);
        continue;
      }
      for (Cell& half : cell.halves(normal, *level)) cells.push_back(std::move(half));
    }
    return found.size() == 1 ? *found.begin() : Stability::undecided;
  }

  const LinearSystem& system_;
  std::vector<Characteristic> factors_;
  const ModelSet& models_;
  const DynamicsOptions& options_;
  const Context& context_;
  Cover whole_;
  bool has_stable_ = false;
  bool has_unstable_ = false;
};

}  // namespace

Stability judge_stability(const LinearSystem& system, const ModelSet& models,
                          const DynamicsOptions& options, const Context& context) {
  std::optional<std::vector<Characteristic>> factors = characteristics_of(system);
  if (!factors) return Stability::undecided;
  return Judge(system, std::move(*factors), models, options, context).judge();
}

}  // namespace hullfit::analysis
