#include "pieces.hpp"

namespace hullfit::report {

std::vector<Piece> pieces_of(const host::Outcome& outcome) {
  const Value* listed = outcome.has_set() ? outcome.estimate.details.find("pieces") : nullptr;
  if (listed == nullptr) return {};
  std::vector<Piece> pieces;
  try {
    for (const Value& each : listed->list()) {
      const Vector lower = each.at("lower").vector_or(-infinity);
      const Vector upper = each.at("upper").vector_or(infinity);
      Box bounds = outcome.bounds;
      if (lower.size() != bounds.size() || upper.size() != bounds.size()) return {};
      for (std::size_t j = 0; j < bounds.size(); ++j)
        bounds[j] = intersect(bounds[j], {lower[j], upper[j]});
      if (is_empty(bounds)) return {};
      pieces.push_back({pieces.size() + 1, std::move(bounds), !each.at("point").is_null()});
    }
  } catch (const InputError&) {
    // The details are the method's own, so this key may mean anything to another.
    return {};
  }
  return std::ranges::count(pieces, true, &Piece::has_point) > 1 ? pieces : std::vector<Piece>();
}

std::vector<Piece> shown_pieces(const host::Outcome& outcome) {
  std::vector<Piece> pieces = pieces_of(outcome);
  std::erase_if(pieces, [](const Piece& piece) { return !piece.has_point; });
  pieces.resize(std::min(pieces.size(), most_pieces_shown));
  return pieces;
}

}  // namespace hullfit::report
