#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/search.hpp>

#include "internal/local_search.hpp"
#include "internal/splitting.hpp"
#include "internal/targets.hpp"

namespace hullfit::search {
namespace {

/// Local searches may take this share of the work, after a first allowance.
constexpr double local_share = 0.25;
/// Cuts this near the truth, in units of the noise bound, gain nothing from a split.
constexpr double least_looseness = 1e-10;
/// Which samples are outliers is settled first once the cuts are this near.
constexpr double looseness_for_outliers = 1;
/// Progress is reported after this much work, some hundredths of a second.
constexpr std::size_t work_between_reports = 4'000'000;

struct Node {
  Cell cell;
  /// The larger, the sooner.
  double priority = 0;
  /// Its own or, until it is contracted, its parent's.
  double looseness = infinity;
  std::size_t depth = 0;
  /// Nothing is gained by splitting it.
  bool is_final = false;
};

/// Among equals the deepest goes first, which soon finds out a cell that stays unbounded.
bool is_later(const Node& a, const Node& b) {
  return std::pair(a.priority, a.depth) < std::pair(b.priority, b.depth);
}

void insert(SampleList& samples, std::size_t sample) {
  samples.insert(std::ranges::lower_bound(samples, sample), sample);
}

}  // namespace

class Search::State {
 public:
  State(Task task, const Context& context)
      : task_(std::move(task)),
        context_(context),
        contractor_(task_),
        local_(task_, context),
        splitting_(task_.conditions, local_.trials().limits()) {
    for (const Cell& cell : task_.cells) {
      if (!is_empty(cell.box)) nodes_.push_back({cell});
    }
  }

  const Task& task() const { return task_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  LocalSearch& local() { return local_; }
  Contractor& contractor() { return contractor_; }
  std::size_t dimension() const { return local_.reached().size(); }

  /// Coordinates that the point lacks start in the middle.
  Vector padded(VectorView point) {
    Vector whole(dimension());
    for (std::size_t j = 0; j < whole.size(); ++j)
      whole[j] = j < point.size() ? point[j] : middle_of(local_.trials().limits()[j]);
    return whole;
  }

  std::size_t work() const {
    std::size_t total = own_work_ + contractor_.work() + local_.work();
    for (const auto& condition : task_.conditions) total += condition->work();
    return total;
  }

  /// With no ends, until there is a point.
  bool tighten(Targets targets, std::size_t budget) {
    targets_ = std::move(targets);
    is_refining_ = false;
    const std::size_t start = work();
    if (nodes_.empty()) return true;
    for (const Vector& point : std::exchange(task_.starts, {})) search_from(padded(point), {});
    if (!has_points()) search_from(padded({}), {});
    if (has_points()) push_all_ends();
    rank_all();
    std::size_t reported = start;
    while (!nodes_.empty() && nodes_.front().priority > 0) {
      if (work() - start >= budget) return false;
      advance(take_first());
      if (!candidate_.point.empty() &&
          static_cast<double>(local_work_) <= local_share * static_cast<double>(work())) {
        const Candidate candidate = std::exchange(candidate_, {});
        search_from(candidate.point, candidate.end);
      }
      if (work() - reported < work_between_reports) continue;
      reported = work();
      context_.progress("paving", std::min(1.0, static_cast<double>(reported - start) /
                                                    static_cast<double>(budget)));
    }
    const auto is_close = [&](const Node& node) { return targets_.is_met_by(node.cell.box); };
    return nodes_.empty() || (has_points() && std::ranges::all_of(nodes_, is_close));
  }

  bool refine(double looseness, std::size_t most_cells, std::size_t budget) {
    is_refining_ = true;
    const std::size_t start = work();
    rank_all();
    while (!nodes_.empty() && nodes_.front().priority > looseness) {
      if (work() - start >= budget || nodes_.size() >= most_cells) return false;
      Node node = take_first();
      const Box before = node.cell.box;
      const Contraction found = contract(node, any_end(node));
      if (found.is_empty) continue;
      // Until its outliers are settled, a cell's cuts say little.
      if (!found.doubtful.empty())
        node.looseness = std::max(node.looseness, looseness_for_outliers);
      const bool stays = (node.looseness <= looseness && !Splitting::by_sign(node.cell.box)) ||
                         splitting_.is_worth_repeating(before, node.cell.box);
      if (!stays && branch(node, found)) continue;
      node.is_final = !stays;
      add(std::move(node));
    }
    return true;
  }

 private:
  /// The most promising start for the next local search.
  struct Candidate {
    Vector point;
    double merit = infinity;
    std::optional<End> end;
  };

  bool has_points() const { return !local_.points().empty(); }

  std::size_t sample_count() const {
    std::size_t count = 0;
    for (const auto& condition : task_.conditions) count += condition->samples_in_use().size();
    return count;
  }

  End any_end(const Node& node) const {
    return {node.depth / 2 % dimension(), node.depth % 2 == 0};
  }

  double priority_of(const Node& node) const {
    if (is_refining_) return node.is_final ? -1 : node.looseness;
    // With no point to go by, the cells are taken breadth first.
    if (!has_points()) return node.is_final ? -1 : 1 / static_cast<double>(node.depth + 1);
    if (targets_.ends().empty()) return -1;
    return targets_.excess(targets_.worst(node.cell.box), node.cell.box);
  }

  void rank_all() {
    if (has_points()) targets_.follow(local_.reached());
    for (Node& node : nodes_) node.priority = priority_of(node);
    std::ranges::make_heap(nodes_, is_later);
    own_work_ += nodes_.size() * (2 + dimension());
  }

  void add(Node node) {
    node.priority = priority_of(node);
    nodes_.push_back(std::move(node));
    std::ranges::push_heap(nodes_, is_later);
    own_work_ += 30;
  }

  Node take_first() {
    context_.check_cancelled();
    std::ranges::pop_heap(nodes_, is_later);
    Node node = std::move(nodes_.back());
    nodes_.pop_back();
    return node;
  }

  Contraction contract(Node& node, End focus) {
    Contraction found = contractor_.contract(std::move(node.cell), focus);
    node.cell = std::move(found.cell);
    node.looseness = found.looseness;
    return found;
  }

  void split(Node node, Split where) {
    ++node.depth;
    Node upper = node;
    node.cell.box[where.coordinate].upper = upper.cell.box[where.coordinate].lower = where.at;
    add(std::move(node));
    add(std::move(upper));
  }

  /// False, with the node left as it is, if nothing would be gained.
  bool branch(const Node& node, const Contraction& found) {
    std::optional<Split> where = Splitting::by_sign(node.cell.box);
    const double enough = found.doubtful.empty() ? least_looseness : looseness_for_outliers;
    if (!where && found.looseness > enough) where = splitting_.by_blame(node.cell.box, found.blame);
    if (where) {
      split(node, *where);
      return true;
    }
    if (found.doubtful.empty()) return false;
    const std::size_t sample = local_.trials().worst_of(found.doubtful, found.central);
    for (const auto list : {&Cell::dropped, &Cell::kept}) {
      Node child = node;
      ++child.depth;
      insert(child.cell.*list, sample);
      add(std::move(child));
    }
    return true;
  }

  /// Where to cut off the part of a box that lies past a limit, unless all of it lies past one. The
  /// rest then needs no more work, and that part is soon shown to be empty. Nonlinear coordinates
  /// go first, so that the far reaches of their priors are searched only once.
  std::optional<Split> shaving(const Box& box) const {
    std::optional<std::size_t> best;
    const auto rank = [&](std::size_t index) {
      return std::pair(splitting_.is_nonlinear(targets_.ends()[index].coordinate),
                       targets_.excess(index, box));
    };
    for (std::size_t index = 0; index < targets_.ends().size(); ++index) {
      if (targets_.excess(index, box) < 0) continue;
      if (targets_.is_past(index, box)) return std::nullopt;
      if (!best || rank(index) > rank(*best)) best = index;
    }
    if (!best) return std::nullopt;
    return Split{targets_.ends()[*best].coordinate, targets_.limit(*best)};
  }

  void advance(Node node) {
    const std::size_t target = has_points() ? targets_.worst(node.cell.box) : 0;
    const End focus = has_points() ? targets_.ends()[target] : any_end(node);
    const Box before = node.cell.box;
    const Contraction found = contract(node, focus);
    if (found.is_empty) return;
    const Box& box = node.cell.box;
    const bool holds_back = !has_points() || targets_.excess(target, box) > 0;
    if (!holds_back || splitting_.is_worth_repeating(before, box)) return add(std::move(node));
    const Vector& start = has_points() ? found.outermost : found.central;
    propose(start, focus);
    if (has_points() && found.looseness > least_looseness) {
      if (const std::optional<Split> where = shaving(box)) return split(std::move(node), *where);
    }
    if (branch(node, found)) return;

    // The cuts can get no better, so it is up to the points to come out and meet them.
    const bool had_points = has_points();
    const std::size_t samples_before = sample_count();
    search_from(start, focus);
    if (sample_count() > samples_before) return add(std::move(node));
    if (!has_points()) {
      node.is_final = true;
    } else if (had_points && targets_.excess(target, box) > 0) {
      targets_.concede(target, box);
      rank_all();
    }
    add(std::move(node));
  }

  void propose(const Vector& point, End end) {
    const double merit = local_.trials().at(point).merit();
    if (merit < candidate_.merit) candidate_ = {point, merit, end};
  }

  void search_from(const Vector& start, std::optional<End> end) {
    const std::size_t work_before = work();
    const Box before = local_.reached();
    if (const std::optional<Trial> found = local_.find(start)) {
      for (const End each : targets_.ends()) {
        const double value = found->point[each.coordinate];
        const Interval side = before[each.coordinate];
        const bool is_beyond = each.upper ? value > side.upper : value < side.lower;
        if (is_beyond || end == each) local_.push(*found, each, targets_.precision());
      }
      has_pushed_ = !targets_.ends().empty();
    }
    local_work_ += work() - work_before;
    if (local_.reached() != before) rank_all();
  }

  /// For points that were found before the ends were known.
  void push_all_ends() {
    if (std::exchange(has_pushed_, false)) return;
    for (const End end : targets_.ends()) {
      const auto outward = [&](const Vector& point) {
        return (end.upper ? 1 : -1) * point[end.coordinate];
      };
      local_.push(local_.trials().at(std::ranges::max(local_.points(), {}, outward)), end,
                  targets_.precision());
    }
  }

  Task task_;
  Context context_;
  Contractor contractor_;
  LocalSearch local_;
  Splitting splitting_;
  Targets targets_;
  /// A heap.
  std::vector<Node> nodes_;
  Candidate candidate_;
  bool is_refining_ = false;
  bool has_pushed_ = false;
  std::size_t own_work_ = 0;
  std::size_t local_work_ = 0;
};

std::vector<End> both_ends(std::size_t count) {
  std::vector<End> ends;
  ends.reserve(2 * count);
  for (std::size_t j = 0; j < count; ++j) ends.insert(ends.end(), {{j, false}, {j, true}});
  return ends;
}

Search::Search(Task task, const Context& context)
    : state_(std::make_unique<State>(std::move(task), context)) {}
Search::Search(Search&&) noexcept = default;
Search& Search::operator=(Search&&) noexcept = default;
Search::~Search() = default;

void Search::start_from(VectorView point) {
  const StandardArithmetic standard;
  if (!state_->nodes().empty()) state_->local().find(state_->padded(point));
}

bool Search::tighten(const std::vector<End>& ends, double tolerance, std::size_t budget,
                     double least_width) {
  const StandardArithmetic standard;
  return state_->tighten({ends, tolerance, least_width}, budget);
}

bool Search::decide(std::size_t budget) { return tighten({}, 0, budget); }

bool Search::refine(double looseness, std::size_t most_cells, std::size_t budget) {
  const StandardArithmetic standard;
  return state_->refine(looseness, most_cells, budget);
}

std::vector<Cell> Search::cells() const {
  std::vector<Cell> cells;
  cells.reserve(state_->nodes().size());
  for (const Node& node : state_->nodes()) cells.push_back(node.cell);
  return cells;
}

Box Search::bounds() const {
  Box bounds(state_->dimension(), empty_interval);
  for (const Node& node : state_->nodes()) bounds = hull(std::move(bounds), node.cell.box);
  return bounds;
}

const Matrix& Search::points() const { return state_->local().points(); }

ConvexCell Search::convex_form(const Cell& cell) {
  const StandardArithmetic standard;
  ConvexCell form;
  Contraction found = state_->contractor().contract(cell, {}, &form.halfspaces);
  form.box = found.is_empty ? Box(cell.box.size(), empty_interval) : std::move(found.cell.box);
  return form;
}

Search::Deepest Search::deepest() {
  const StandardArithmetic standard;
  return state_->local().deepest();
}

Vector Search::least_squares_point() {
  const StandardArithmetic standard;
  return state_->local().least_squares_point();
}

const Task& Search::task() const { return state_->task(); }
std::size_t Search::work() const { return state_->work(); }

}  // namespace hullfit::search
