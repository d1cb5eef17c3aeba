#include "box_groups.hpp"

#include <numeric>
#include <span>

namespace hullfit::search {
namespace {

/// A finite number that places a side.
double place_of(Interval side) {
  if (side.is_bounded()) return side.midpoint();
  return side.lower > -infinity ? side.lower : side.upper < infinity ? side.upper : 0;
}

/// Orders boxes so that their two halves lie apart along the side on which they overlap least.
void part_in_the_middle(const std::vector<Box>& boxes, std::span<std::size_t> members) {
  std::size_t best = 0;
  double most_apart = -1;
  for (std::size_t j = 0; j < boxes.front().size(); ++j) {
    Interval places = empty_interval;
    double widths = 0;
    for (const std::size_t i : members) {
      places = hull(places, {place_of(boxes[i][j]), place_of(boxes[i][j])});
      widths += boxes[i][j].width();
    }
    const double apart = places.width() > 0 ? places.width() / widths : 0;
    if (apart <= most_apart) continue;
    most_apart = apart;
    best = j;
  }
  std::ranges::nth_element(members, members.begin() + std::ssize(members) / 2, {},
                           [&](std::size_t i) { return std::pair(place_of(boxes[i][best]), i); });
}

/// A tree of hulls, from which boxes are taken as they are found.
class Pile {
 public:
  explicit Pile(const std::vector<Box>& boxes)
      : order_(boxes.size()), nodes_(2 * std::bit_ceil(boxes.size())) {
    std::iota(order_.begin(), order_.end(), 0);
    build(boxes, 1, order_);
  }

  void take_touching(const Box& box, Group& group) { take(box, group, 1, order_); }

 private:
  struct Node {
    Box hull;
    bool is_taken = false;
  };

  void build(const std::vector<Box>& boxes, std::size_t node, std::span<std::size_t> members) {
    if (members.size() == 1) {
      nodes_[node].hull = boxes[members.front()];
      return;
    }
    part_in_the_middle(boxes, members);
    build(boxes, 2 * node, members.first(members.size() / 2));
    build(boxes, 2 * node + 1, members.subspan(members.size() / 2));
    nodes_[node].hull = hull(nodes_[2 * node].hull, nodes_[2 * node + 1].hull);
  }

  void take(const Box& box, Group& group, std::size_t node, std::span<const std::size_t> members) {
    if (nodes_[node].is_taken || !touch(box, nodes_[node].hull)) return;
    if (members.size() == 1) {
      group.push_back(members.front());
      nodes_[node].is_taken = true;
      return;
    }
    take(box, group, 2 * node, members.first(members.size() / 2));
    take(box, group, 2 * node + 1, members.subspan(members.size() / 2));
    nodes_[node].is_taken = nodes_[2 * node].is_taken && nodes_[2 * node + 1].is_taken;
  }

  std::vector<std::size_t> order_;
  std::vector<Node> nodes_;
};

void merge_into(const std::vector<Box>& boxes, std::span<std::size_t> members, std::size_t most,
                std::vector<Box>& result) {
  if (most == 1 || members.size() == 1) {
    result.push_back(hull_of(boxes, {members.begin(), members.end()}));
    return;
  }
  part_in_the_middle(boxes, members);
  merge_into(boxes, members.first(members.size() / 2), most / 2, result);
  merge_into(boxes, members.subspan(members.size() / 2), most - most / 2, result);
}

}  // namespace

std::vector<Box> boxes_of(const std::vector<Cell>& cells, std::size_t count) {
  std::vector<Box> boxes;
  boxes.reserve(cells.size());
  for (const Cell& cell : cells)
    boxes.emplace_back(cell.box.begin(), cell.box.begin() + static_cast<std::ptrdiff_t>(count));
  return boxes;
}

bool touch(const Box& a, const Box& b) {
  for (std::size_t j = 0; j < std::min(a.size(), b.size()); ++j) {
    if (intersect(a[j], b[j]).is_empty()) return false;
  }
  return true;
}

bool holds(const Box& box, VectorView point) {
  return std::equal(box.begin(), box.end(), point.begin(),
                    [](Interval side, double value) { return side.contains(value); });
}

Box hull_of(const std::vector<Box>& boxes, const Group& group) {
  Box all = boxes[group.front()];
  for (const std::size_t i : group) all = hull(std::move(all), boxes[i]);
  return all;
}

std::vector<Group> touching_groups(const std::vector<Box>& boxes) {
  if (boxes.empty()) return {};
  Pile pile(boxes);
  std::vector<Group> groups;
  std::vector<bool> is_placed(boxes.size());
  for (std::size_t first = 0; first < boxes.size(); ++first) {
    if (is_placed[first]) continue;
    Group& group = groups.emplace_back();
    pile.take_touching(boxes[first], group);
    for (std::size_t next = 0; next < group.size(); ++next) {
      is_placed[group[next]] = true;
      pile.take_touching(boxes[group[next]], group);
    }
  }
  return groups;
}

std::vector<Box> merged(std::vector<Box> boxes, std::size_t most) {
  if (boxes.size() <= most) return boxes;
  std::vector<Group> groups = touching_groups(boxes);
  if (groups.size() > most) {
    groups = {Group(boxes.size())};
    std::iota(groups.front().begin(), groups.front().end(), 0);
  }
  std::vector<Box> result;
  const std::size_t spare = most - groups.size();
  for (Group& group : groups)
    merge_into(boxes, group, 1 + spare * group.size() / boxes.size(), result);
  return result;
}

}  // namespace hullfit::search
