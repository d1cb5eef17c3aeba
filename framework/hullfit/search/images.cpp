#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/search/images.hpp>
#include <list>
#include <stdexcept>

#include "internal/preimage_search.hpp"
#include "internal/range_memory.hpp"

namespace hullfit::search {
namespace {

/// The most work that goes into new cells, for one query and for all.
constexpr std::size_t query_budget = 10'000'000;
constexpr std::size_t total_budget = 400'000'000;
/// The cells are cut by this many samples at most, and by fewer if there is little work to spend.
constexpr std::size_t most_samples = 1'000;
constexpr std::size_t fewest_samples = 200;
constexpr std::size_t work_for_each_sample = 1'000;
constexpr double range_tolerance = 0.01;

/// A search that left a gap has shown that its set is hard to follow more closely than that.
double tolerance_for(const Set& set, const Matrix& points) {
  constexpr double loosest = 0.05;
  if (feasible_cells_of(set) == nullptr || !is_bounded(set.bounds())) return range_tolerance;
  double gap = 0;
  for (std::size_t j = 0; j < set.dimension(); ++j) {
    Interval attained = empty_interval;
    for (const Vector& point : points) attained = hull(attained, {point[j], point[j]});
    if (set.bounds()[j].width() > 0)
      gap = std::max(gap, 1 - attained.width() / set.bounds()[j].width());
  }
  return std::clamp(gap / 2, range_tolerance, loosest);
}

}  // namespace

struct Atlas::State {
  const Set& set;
  Context context;
  std::size_t work_limit = total_budget;
  std::optional<CellTree> tree;
  std::list<RangeMemory> memories;

  RangeMemory& memory_of(const Function& function, std::size_t input_count) {
    for (RangeMemory& each : memories) {
      if (each.is_of(function, input_count)) return each;
    }
    return memories.emplace_back(function, set.bounds(), input_count);
  }
};

Atlas::Atlas(const Set& set, const Context& context) : state_(new State{set, context}) {}

const Set& Atlas::set() const { return state_->set; }

void Atlas::limit_work(std::size_t budget) {
  state_->work_limit = (state_->tree ? state_->tree->work() : 0) + budget;
}

CellTree& Atlas::tree() const {
  if (state_->tree) return *state_->tree;
  const std::size_t samples =
      std::clamp(state_->work_limit / work_for_each_sample, fewest_samples, most_samples);
  return state_->tree.emplace(state_->set, samples, state_->context);
}

std::size_t Atlas::work_limit() const {
  return std::min(state_->work_limit, tree().work() + query_budget);
}

class Images::State {
 public:
  State(Atlas own, const std::vector<Function>& functions, std::size_t input_count)
      : atlas(std::move(own)),
        feasible_(feasible_cells_of(atlas.set())),
        input_count_(input_count) {
    const std::size_t n = atlas.set().dimension();
    for (const Function& function : functions) {
      for (const Function::Step& step : function.steps) {
        if ((step.operation == Operation::parameter && step.first >= n) ||
            (step.operation == Operation::column && step.first >= input_count))
          throw std::invalid_argument("a function reads a parameter or an input that is not there");
      }
      mappings.emplace_back(function, atlas.set().bounds(), input_count);
      memories.push_back(&atlas.state_->memory_of(function, input_count));
    }
  }

  void check(const Box& inputs, std::size_t target_count) const {
    if (inputs.size() != input_count_ || !is_bounded(inputs) || is_empty(inputs))
      throw std::invalid_argument("each input needs a finite interval");
    if (target_count != mappings.size())
      throw std::invalid_argument("each function needs a target");
  }

  double tolerance() {
    if (!tolerance_) tolerance_ = tolerance_for(atlas.set(), points());
    return *tolerance_;
  }

  /// Nothing rests on this but how soon the answer comes, so ordinary arithmetic will do.
  bool is_reached_by_a_point(const Box& targets, const Box& inputs) {
    const Vector middle = middle_of_box(inputs);
    return std::ranges::any_of(points(), [&](const Vector& point) {
      for (std::size_t i = 0; i < mappings.size(); ++i) {
        if (!targets[i].contains(mappings[i].value(point, middle))) return false;
      }
      return true;
    });
  }

  Atlas atlas;
  std::vector<Mapping> mappings;
  std::vector<RangeMemory*> memories;

 private:
  const Matrix& points() const {
    return feasible_ != nullptr ? feasible_->points : atlas.tree().points();
  }

  const FeasibleCells* feasible_;
  std::size_t input_count_;
  std::optional<double> tolerance_;
};

Images::Images(Atlas atlas, const std::vector<Function>& functions, std::size_t input_count) {
  const StandardArithmetic standard;
  state_ = std::make_unique<State>(std::move(atlas), functions, input_count);
}

Images::Images(Images&&) noexcept = default;
Images& Images::operator=(Images&&) noexcept = default;
Images::~Images() = default;

Images::Range Images::range(std::size_t function, const Box& inputs, double added_width) {
  const StandardArithmetic standard;
  state_->check(inputs, state_->mappings.size());
  const Atlas& atlas = state_->atlas;
  return image_range(atlas.tree(), state_->mappings.at(function),
                     {inputs, added_width, state_->tolerance(), atlas.work_limit()})
      .range;
}

Images::Range Images::range_at_row(std::size_t function, const Box& inputs, double added_width) {
  const StandardArithmetic standard;
  state_->check(inputs, state_->mappings.size());
  const Atlas& atlas = state_->atlas;
  RangeMemory& memory = *state_->memories.at(function);
  return memory.range(atlas.tree(), state_->mappings[function],
                      {inputs, added_width, state_->tolerance(), atlas.work_limit()});
}

bool Images::may_reach(const Box& targets, const Box& inputs) {
  const StandardArithmetic standard;
  state_->check(inputs, targets.size());
  if (state_->is_reached_by_a_point(targets, inputs)) return true;
  const Atlas& atlas = state_->atlas;
  const Preimage found = search_preimage(atlas.tree(), state_->mappings, targets, inputs, no_input,
                                         atlas.work_limit());
  if (found.pieces.empty()) return false;
  // The two searches stop at different places, and no target may be reached outside a range.
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (intersect(range(i, inputs, targets[i].width()).outer, targets[i]).is_empty()) return false;
  }
  return true;
}

Images::Preimage Images::preimage(const Box& targets, const Box& inputs, std::size_t open_input) {
  const StandardArithmetic standard;
  state_->check(inputs, targets.size());
  if (open_input >= inputs.size()) throw std::invalid_argument("the open input is not there");
  const Atlas& atlas = state_->atlas;
  return search_preimage(atlas.tree(), state_->mappings, targets, inputs, open_input,
                         atlas.work_limit());
}

}  // namespace hullfit::search
