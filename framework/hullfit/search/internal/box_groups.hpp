#pragma once

#include <hullfit/search/task.hpp>

namespace hullfit::search {

/// Places in a list of boxes.
using Group = std::vector<std::size_t>;

/// The first `count` sides of each cell.
std::vector<Box> boxes_of(const std::vector<Cell>& cells, std::size_t count);

/// Whether two boxes have a point in common, in the coordinates that both have.
bool touch(const Box& a, const Box& b);
/// Whether a box holds the first coordinates of a point.
bool holds(const Box& box, VectorView point);

/// Of a group that is not empty.
Box hull_of(const std::vector<Box>& boxes, const Group& group);

/// The smallest groups such that no box touches one of another group.
std::vector<Group> touching_groups(const std::vector<Box>& boxes);

/// At most `most` boxes that hold these and have the same hull. Each stands for boxes of one group,
/// unless the groups are too many.
std::vector<Box> merged(std::vector<Box> boxes, std::size_t most);

}  // namespace hullfit::search
