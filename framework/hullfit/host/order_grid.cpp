#include <fmt/core.h>

#include <algorithm>
#include <hullfit/host/order_grid.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::host {
namespace {

using Structures = std::vector<model::Arx>;

std::size_t term_count(const model::Arx& structure) {
  std::size_t count = structure.na;
  for (const model::InputOrders& input : structure.inputs) count += input.nb;
  return count;
}

/// Each structure with each value in the range. `set` gives false to leave one out.
Structures varied(const Structures& structures, OrderRange range,
                  const std::function<bool(model::Arx&, std::size_t)>& set) {
  if (range.least > range.most || range.most > model::most_lag)
    throw InputError(fmt::format("{}:{} is not a range of orders", range.least, range.most));
  Structures all;
  for (model::Arx structure : structures) {
    for (std::size_t order = range.least; order <= range.most; ++order) {
      if (!set(structure, order)) break;
      if (all.size() == most_structures) {
        throw InputError(
            fmt::format("the ranges give more than the limit of {} structures", most_structures));
      }
      all.push_back(structure);
    }
  }
  return all;
}

void check_count(const std::vector<OrderRange>& ranges, std::string_view order,
                 std::size_t input_count) {
  if (ranges.empty() || ranges.size() == input_count || (ranges.size() == 1 && input_count > 0))
    return;
  throw InputError(fmt::format("{} has {}, but the model has {}{}", order,
                               text::counted(ranges.size(), "range"),
                               text::counted(input_count, "input"),
                               input_count > 1 ? "; give one for all, or one for each" : ""));
}

OrderRange range_for(const std::vector<OrderRange>& ranges, std::size_t input, std::size_t own) {
  return ranges.empty() ? OrderRange{own, own} : ranges[ranges.size() == 1 ? 0 : input];
}

}  // namespace

OrderRange parse_order_range(const Node& node) {
  const std::string& text = node.string("a range of orders");
  const std::size_t colon = text.find(':');
  const auto order = [&](const std::string& part) {
    if (!parse_number(part))
      node.fail(fmt::format("'{}' is neither an order nor a range such as 1:4", text));
    return Node{Node::Kind::scalar, part, {}, {}, node.origin}.count("an order", 0,
                                                                     model::most_lag);
  };
  const OrderRange range{order(text.substr(0, colon)),
                         order(colon == std::string::npos ? text : text.substr(colon + 1))};
  if (range.least > range.most)
    node.fail(fmt::format("the range '{}' is empty; write the lower order first", text));
  return range;
}

Structures structures_of(const OrderGrid& grid, const model::Arx& base, bool intercept) {
  check_count(grid.nb, "nb", base.inputs.size());
  check_count(grid.nk, "nk", base.inputs.size());
  Structures structures = varied({base}, grid.na.value_or(OrderRange{base.na, base.na}),
                                 [](model::Arx& each, std::size_t na) {
                                   each.na = na;
                                   return true;
                                 });
  for (std::size_t i = 0; i < base.inputs.size(); ++i) {
    structures = varied(structures, range_for(grid.nb, i, base.inputs[i].nb),
                        [i](model::Arx& each, std::size_t nb) {
                          each.inputs[i].nb = nb;
                          return true;
                        });
    const OrderRange delays = range_for(grid.nk, i, base.inputs[i].nk);
    structures = varied(structures, delays, [&](model::Arx& each, std::size_t nk) {
      each.inputs[i].nk = nk;
      return each.inputs[i].nb > 0 || nk == delays.least;
    });
  }
  if (!intercept) std::erase_if(structures, [](const auto& each) { return term_count(each) == 0; });
  if (structures.empty()) throw InputError("no structure in the ranges has a parameter");
  if (term_count(widest_of(structures)) + (intercept ? 1 : 0) > model::most_parameters) {
    throw InputError(fmt::format("together the structures read more than the limit of {} terms",
                                 model::most_parameters));
  }
  return structures;
}

model::Arx widest_of(const Structures& structures) {
  model::Arx widest = structures.front();
  for (const model::Arx& structure : structures) {
    widest.na = std::max(widest.na, structure.na);
    for (std::size_t i = 0; i < widest.inputs.size(); ++i) {
      model::InputOrders& all = widest.inputs[i];
      const model::InputOrders& own = structure.inputs[i];
      if (own.nb == 0) continue;
      if (all.nb == 0) all = own;
      const std::size_t end = std::max(all.nk + all.nb, own.nk + own.nb);
      all.nk = std::min(all.nk, own.nk);
      all.nb = end - all.nk;
    }
  }
  return widest;
}

std::vector<std::size_t> parameters_within(const model::Arx& widest, const model::Arx& structure,
                                           bool intercept) {
  std::vector<std::size_t> positions;
  const auto add = [&](std::size_t first, std::size_t count) {
    for (std::size_t j = 0; j < count; ++j) positions.push_back(first + j);
  };
  add(0, structure.na);
  std::size_t start = widest.na;
  for (std::size_t i = 0; i < widest.inputs.size(); ++i) {
    add(start + structure.inputs[i].nk - widest.inputs[i].nk, structure.inputs[i].nb);
    start += widest.inputs[i].nb;
  }
  if (intercept) add(start, 1);
  return positions;
}

}  // namespace hullfit::host
