#pragma once

// The ARX structures to compare.

#include <hullfit/host/node.hpp>

namespace hullfit::host {

inline constexpr std::size_t most_structures = 10'000;

/// Inclusive.
struct OrderRange {
  std::size_t least = 0;
  std::size_t most = 0;
};

/// Every combination of the ranges is a structure. An order with no range stays as it is. `nb` and
/// `nk` have one range for all inputs, or one for each.
struct OrderGrid {
  std::optional<OrderRange> na;
  std::vector<OrderRange> nb;
  std::vector<OrderRange> nk;
};

/// "1:4" or "2". Throws `InputError`.
OrderRange parse_order_range(const Node& node);

/// The grid around `base`, without the structures that have no parameter, and with one delay for an
/// input that has no term. Throws `InputError` if that leaves none, or too many.
std::vector<model::Arx> structures_of(const OrderGrid& grid, const model::Arx& base,
                                      bool intercept);

/// The least structure that has every term of these.
model::Arx widest_of(const std::vector<model::Arx>& structures);

/// Where each parameter of a structure is among those of the widest.
std::vector<std::size_t> parameters_within(const model::Arx& widest, const model::Arx& structure,
                                           bool intercept);

}  // namespace hullfit::host
