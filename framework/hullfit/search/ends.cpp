#include <hullfit/search/search.hpp>

namespace hullfit::search {

std::vector<End> both_ends(std::size_t count) {
  std::vector<End> ends;
  ends.reserve(2 * count);
  for (std::size_t j = 0; j < count; ++j) ends.insert(ends.end(), {{j, false}, {j, true}});
  return ends;
}

}  // namespace hullfit::search
