#include "cell_tree.hpp"

#include <hullfit/solve/arithmetic.hpp>
#include <numeric>

#include "box_groups.hpp"
#include "telling_samples.hpp"

namespace hullfit::search {
namespace {

/// A cell is narrowed again while that leaves less than this share of some side.
constexpr double worthwhile_narrowing = 0.7;
constexpr std::size_t most_narrowings = 4;
/// A set counts as at least this deep, since cells need not follow a thinner one more closely.
constexpr double least_depth = 0.01;
/// Two corners of an LP that differ by less than this share of each side are one.
constexpr double same_corner = 1e-7;
constexpr std::size_t most_remembered_corners = 64;
/// Up to this many outliers every choice of them is tried, and up to this many they are peeled off.
constexpr std::size_t most_tried_outliers = 2;
constexpr std::size_t most_peeled_outliers = 64;
/// A corner of the cuts is moved inward by this share, to become a point of the set.
constexpr double inset = 0.02;
/// The cover: how near the set it comes, with how many cells, and at what cost.
constexpr double cover_looseness = 0.02;
constexpr std::size_t most_cover_cells = 256;
constexpr std::size_t cover_budget = 30'000'000;

bool has_narrowed(const Box& before, const Box& after) {
  return !std::ranges::equal(before, after, [](Interval a, Interval b) {
    return !(b.width() < worthwhile_narrowing * a.width());
  });
}

}  // namespace

/// All the conditions' cuts for one box, after some half-spaces that may read one more coordinate.
/// Queries end at the same few corners again and again, so it remembers those that no cut breaks.
class CellTree::Oracle final : public Condition {
 public:
  Oracle(CellTree& tree, Box box, std::vector<Halfspace> halfspaces = {})
      : tree_(tree), box_(std::move(box)), halfspaces_(std::move(halfspaces)) {}

  void separate(VectorView whole, const SampleList& left_out, std::vector<Cut>& cuts) override {
    for (const Halfspace& each : halfspaces_) {
      if (solve::dot(each.normal, whole) > each.offset) cuts.push_back({each.normal, each.offset});
    }
    const VectorView point = whole.first(box_.size());
    Matrix& asked = asked_[left_out];
    if (std::ranges::any_of(asked, [&](const Vector& each) { return is_same(each, point); }))
      return;
    if (asked.size() == most_remembered_corners) asked.erase(asked.begin());
    asked.emplace_back(point.begin(), point.end());
    if (tree_.relaxed_ != box_) {
      for (const auto& condition : tree_.task_.conditions) condition->relax(box_);
      tree_.relaxed_ = box_;
    }
    for (const auto& condition : tree_.task_.conditions) condition->separate(point, left_out, cuts);
    for (Cut& cut : cuts) cut.normal.resize(whole.size());
  }

  // A `CutProgram` asks for nothing else.
  std::vector<std::size_t> nonlinear_coordinates() const override { return {}; }
  SampleList relax(const Box& /*box*/) override { return {}; }
  double looseness(VectorView /*point*/, const std::vector<std::size_t>& /*sources*/,
                   Vector& /*blame*/) override {
    return 0;
  }
  void linearize(VectorView /*point*/, Residuals& /*residuals*/) override {}
  std::size_t count_misses(VectorView /*point*/, std::size_t /*allowed*/) override {
    return no_sample;
  }

 private:
  bool is_same(VectorView a, VectorView b) const {
    for (std::size_t j = 0; j < a.size(); ++j) {
      if (std::abs(a[j] - b[j]) > (box_[j].is_bounded() ? same_corner * box_[j].width() : 0))
        return false;
    }
    return true;
  }

  CellTree& tree_;
  Box box_;
  std::vector<Halfspace> halfspaces_;
  /// The program has all the cuts that these points gave, by the samples that were left out.
  std::map<SampleList, Matrix> asked_;
};

CellTree::CellTree(const Set& set, std::size_t most_samples, const Context& context)
    : dimension_(set.dimension()), context_(context) {
  if (is_empty(set.bounds())) return;
  const FeasibleCells* feasible = feasible_cells_of(set);
  if (feasible != nullptr) {
    adopt(*feasible, most_samples);
  } else {
    task_ = task_over(set, nullptr, context);
    cells_ = boxes_of(task_.cells, dimension_);
    first_constraint_ = task_.conditions.size();
    convex_set_ = &set;
  }
  if (task_.cells.empty()) return;
  whole_ = task_.cells.front().box;
  for (const Cell& cell : task_.cells) whole_ = hull(whole_, cell.box);
  root_ = make_node({whole_});
  if (!root_) return;
  whole_ = root_->box();
  if (feasible == nullptr) find_points(set);
}

void CellTree::adopt(const FeasibleCells& feasible, std::size_t most_samples) {
  cells_ = feasible.cells;
  points_ = feasible.points;
  Problem problem = feasible.problem;
  if (!problem.output_error())
    problem = problem.select(telling_samples(problem, points_, most_samples));
  task_ = task_of(Problem(problem).set_constraints({}), context_);
  first_constraint_ = task_.conditions.size();
  SampleList all(problem.sample_count());
  std::iota(all.begin(), all.end(), 0);
  for (const auto& condition : task_.conditions) condition->take_on(all);
  for (const Constraint& each : problem.constraints())
    task_.conditions.push_back(constraint_condition(each, problem.prior()));

  depth_ = least_depth;
  if (points_.empty() || task_.cells.empty()) return;
  Search search(task_, context_);
  Vector start = points_.front();
  start.resize(task_.cells.front().box.size());
  search.start_from(start);
  depth_ = std::max(1 - search.deepest().factor, least_depth);
}

void CellTree::find_points(const Set& set) {
  Matrix corners;
  for (const End end : both_ends(dimension_)) {
    Vector corner =
        reach(*root_, solve::unit_vector(dimension_, end.coordinate, end.upper ? 1 : -1)).point;
    if (!corner.empty()) corners.push_back(std::move(corner));
  }
  Vector middle(dimension_);
  for (const Vector& corner : corners)
    solve::add_scaled(middle, 1 / static_cast<double>(corners.size()), corner);
  if (set.contains(middle)) points_.push_back(middle);
  for (const Vector& corner : corners) {
    Vector point = solve::scaled(corner, 1 - inset);
    solve::add_scaled(point, inset, middle);
    if (set.contains(point)) points_.push_back(std::move(point));
  }
}

std::size_t CellTree::work_of_conditions() const {
  std::size_t total = 0;
  for (const auto& condition : task_.conditions) total += condition->work();
  return total;
}

std::unique_ptr<CellTree::Node> CellTree::make_node(Cell cell) {
  context_.check_cancelled();
  Box reached(dimension_, empty_interval);
  for (const Box& each : cells_) {
    if (touch(each, cell.box)) reached = hull(std::move(reached), intersect(each, cell.box));
  }
  if (is_empty(reached)) return nullptr;
  std::ranges::copy(reached, cell.box.begin());

  auto node = std::make_unique<Node>();
  const std::size_t before = work_of_conditions();
  Contractor contractor(task_);
  Contraction found;
  for (std::size_t round = 0; round < most_narrowings; ++round) {
    relaxed_ = cell.box;
    found = contractor.contract(std::move(cell), {}, &node->sides_);
    if (found.is_empty || !has_narrowed(relaxed_, found.cell.box)) break;
    cell = found.cell;
  }
  if (found.is_empty) {
    node.reset();
  } else {
    node->cell_ = std::move(found.cell);
    judge(*node, found.outermost);
    node->oracle_ = {std::make_shared<Oracle>(*this, node->box())};
  }
  relaxed_.clear();
  work_ += contractor.work() + work_of_conditions() - before;
  return node;
}

void CellTree::judge(Node& node, const Vector& point) {
  for (std::size_t i = 0; i < task_.conditions.size(); ++i) {
    Condition& condition = *task_.conditions[i];
    Vector blame(node.box().size());
    const double measured = condition.looseness(point, {}, blame) / depth_;
    const double most_blame = std::ranges::max(blame);
    std::optional<std::size_t> culprit;
    double best = 0;
    double widest = 0;
    for (const std::size_t j : condition.nonlinear_coordinates()) {
      const double share = share_of_root(node.box(), j);
      const double score = std::isnormal(most_blame) && share > 0 ? blame[j] : share;
      widest = std::max(widest, share);
      if (score <= best) continue;
      best = score;
      culprit = j;
    }
    // A smooth constraint's cuts are off by the square of the width.
    const double looseness = i < first_constraint_ ? measured : widest * widest / 4;
    if (!culprit || looseness <= node.looseness_) continue;
    node.looseness_ = std::isnan(looseness) ? infinity : looseness;
    node.culprit_ = culprit;
  }
}

double CellTree::share_of_root(const Box& box, std::size_t coordinate) const {
  const Interval side = box[coordinate];
  if (!(side.lower < side.midpoint() && side.midpoint() < side.upper)) return 0;
  return whole_[coordinate].is_bounded() ? side.width() / whole_[coordinate].width() : 1;
}

const CellTree::Halves* CellTree::halves(Node& node, std::size_t coordinate, std::size_t limit) {
  if (const auto known = node.halves_.find(coordinate); known != node.halves_.end())
    return &known->second;
  if (work_ >= limit || share_of_root(node.box(), coordinate) == 0) return nullptr;
  Cell lower = node.cell_;
  Cell upper = node.cell_;
  lower.box[coordinate].upper = upper.box[coordinate].lower = node.box()[coordinate].midpoint();
  Halves made{make_node(std::move(lower)), make_node(std::move(upper))};
  return &(node.halves_[coordinate] = std::move(made));
}

bool CellTree::peels() const {
  return root_ && task_.outliers - root_->cell_.dropped.size() > most_tried_outliers;
}

// A point either explains all the samples behind the LP's bound, or one of them is its outlier.
// Leaving out that one, or more, leaves one outlier fewer among the rest.
CellTree::Reach CellTree::reach(CutProgram& program, const Vector& direction,
                                const SampleList& left_out, std::size_t spare) {
  CutProgram::Answer answer = program.maximize(direction, left_out);
  Reach farthest{answer.bound, std::move(answer.point)};
  if (spare == 0 || answer.bound == infinity) return farthest;
  SampleList group;
  for (const std::size_t index : answer.cuts) {
    if (const std::size_t sample = program.cut(index).sample; sample != no_sample)
      group = united(group, {sample});
  }
  const auto leave_out = [&](const SampleList& more) {
    Reach found = reach(program, direction, united(left_out, more), spare - 1);
    if (found.bound > farthest.bound) farthest = std::move(found);
  };
  if (spare > most_tried_outliers && !group.empty()) {
    leave_out(group);
  } else {
    for (const std::size_t sample : group) leave_out({sample});
  }
  return farthest;
}

CellTree::Reach CellTree::reach(CutProgram& program, const Cell& cell, const Vector& direction) {
  const std::size_t spare = task_.outliers - cell.dropped.size();
  if (spare > most_peeled_outliers) return {};
  return reach(program, direction, cell.dropped, spare);
}

CellTree::Reach CellTree::reach(Node& node, VectorView direction) {
  if (!node.program_) node.program_.emplace(node.box(), node.oracle_);
  Vector padded(direction.begin(), direction.end());
  padded.resize(node.box().size());
  Reach found = reach(*node.program_, node.cell_, padded);
  found.bound = std::min(found.bound, solve::box_support(node.box(), padded));
  if (convex_set_ != nullptr) found.bound = std::min(found.bound, convex_set_->support(direction));
  if (!found.point.empty()) found.point.resize(dimension_);
  return found;
}

Interval CellTree::reach_of_extra(Node& node, Interval x,
                                  const std::vector<Halfspace>& halfspaces) {
  Box box = node.box();
  std::vector<Halfspace> padded = node.sides_;
  for (Halfspace& each : padded) each.normal.push_back(0);
  for (Halfspace each : halfspaces) {
    each.normal.insert(each.normal.end() - 1, box.size() - dimension_, 0);
    padded.push_back(std::move(each));
  }
  const Conditions oracle{std::make_shared<Oracle>(*this, box, std::move(padded))};
  box.push_back(x);
  CutProgram program(box, oracle);
  const auto end = [&](double sign) {
    return reach(program, node.cell_, solve::unit_vector(box.size(), box.size() - 1, sign)).bound;
  };
  const double upper = end(1);
  if (upper == -infinity) return empty_interval;
  return x.width() == 0 ? x : intersect(x, {-end(-1), upper});
}

std::optional<ConvexCell> CellTree::convex_form(Node& node, const Matrix& directions) {
  const auto n = static_cast<std::ptrdiff_t>(dimension_);
  ConvexCell cell{{node.box().begin(), node.box().begin() + n}};
  const auto add = [&](const Vector& normal, double offset) {
    if (std::all_of(normal.begin() + n, normal.end(), [](double entry) { return entry == 0; }))
      cell.halfspaces.push_back({{normal.begin(), normal.begin() + n}, offset});
  };
  // A cut may be an outlier's, or read further unknowns. Then the bounds themselves are the sides.
  const bool cuts_hold =
      node.cell_.dropped.size() == task_.outliers && node.box().size() == dimension_;
  Matrix probes = directions;
  if (!cuts_hold) {
    for (const auto& [normal, offset] : node.sides_) add(normal, offset);
  }
  for (std::size_t j = 0; j < dimension_ && cuts_hold; ++j)
    probes.push_back(solve::unit_vector(dimension_, j));
  for (const Vector& probe : probes) {
    for (const Vector& normal : {probe, solve::scaled(probe, -1)}) {
      const double offset = reach(node, normal).bound;
      if (offset == -infinity) return std::nullopt;
      if (!cuts_hold && offset < infinity) add(normal, offset);
    }
  }
  if (!cuts_hold) return cell;
  for (const Cut& cut : node.program_->cuts()) add(cut.normal, cut.offset);
  return cell;
}

const std::vector<CellTree::Node*>& CellTree::cover() {
  if (!root_ || !cover_.empty()) return cover_;
  std::vector<Node*> open{root()};
  std::vector<Node*> settled;
  const std::size_t limit = work_ + cover_budget;
  while (!open.empty() && open.size() + settled.size() < most_cover_cells) {
    const auto loosest = std::ranges::max_element(open, {}, &Node::looseness);
    Node& node = **loosest;
    open.erase(loosest);
    const Halves* parts =
        node.looseness() > cover_looseness ? halves(node, *node.culprit(), limit) : nullptr;
    if (parts == nullptr) {
      settled.push_back(&node);
      continue;
    }
    for (const auto& part : *parts) {
      if (part) open.push_back(part.get());
    }
  }
  settled.insert(settled.end(), open.begin(), open.end());
  return cover_ = std::move(settled);
}

}  // namespace hullfit::search
