#pragma once

#include <array>
#include <hullfit/search/set_task.hpp>
#include <map>

#include "contractor.hpp"

namespace hullfit::search {

/// Convex cells that cover a set, each of which can be halved into cells that lie nearer to it.
/// They are made when first asked for and kept, so that many queries share the work.
class CellTree {
 public:
  /// The set must outlive it. The cuts come from `most_samples` samples, and more for outliers.
  CellTree(const Set& set, std::size_t most_samples, const Context& context);
  CellTree(const CellTree&) = delete;
  CellTree& operator=(const CellTree&) = delete;
  ~CellTree() = default;

  class Node;
  /// Null stands for one that holds no point of the set.
  using Halves = std::array<std::unique_ptr<Node>, 2>;

  class Node {
   public:
    /// The set's parameters come first.
    const Box& box() const { return cell_.box; }
    /// About how far beyond the set it may reach, as a share of the set's own radius.
    double looseness() const { return looseness_; }
    /// The coordinate whose halving would do most about that, if any would.
    std::optional<std::size_t> culprit() const { return culprit_; }

   private:
    friend class CellTree;
    Cell cell_;
    double looseness_ = 0;
    std::optional<std::size_t> culprit_;
    /// The cuts that gave its box.
    std::vector<Halfspace> sides_;
    Conditions oracle_;
    std::optional<CutProgram> program_;
    std::map<std::size_t, Halves> halves_;
  };

  /// Null if the set is empty.
  Node* root() { return root_.get(); }
  /// Null if the side is too narrow to halve, or if they are new and the work is past `limit`.
  const Halves* halves(Node& node, std::size_t coordinate, std::size_t limit);
  /// The width of a side as a share of the root's; 0 if it cannot be halved.
  double share_of_root(const Box& box, std::size_t coordinate) const;

  struct Reach {
    /// At least direction·θ on the set's part in the node; −∞ if there is none.
    double bound = infinity;
    /// Where the node's cuts reach farthest; may be empty.
    Vector point;
  };
  Reach reach(Node& node, VectorView direction);
  /// Holds each x of an interval for which some θ of the node has (θ, x) in all the half-spaces.
  Interval reach_of_extra(Node& node, Interval x, const std::vector<Halfspace>& halfspaces);

  /// In the set's parameters alone, with the cuts that shape it along these directions and their
  /// opposites. Nothing if it holds no point of the set.
  std::optional<ConvexCell> convex_form(Node& node, const Matrix& directions);

  /// A few hundred nodes at most that cover the set, and follow it about equally well all round.
  const std::vector<Node*>& cover();

  /// Whether the outliers are too many for `reach` to be sharp.
  bool peels() const;
  std::size_t dimension() const { return dimension_; }
  /// Some points of the set.
  const Matrix& points() const { return points_; }
  /// What all its nodes have taken to make.
  std::size_t work() const { return work_; }

 private:
  class Oracle;

  void adopt(const FeasibleCells& feasible, std::size_t most_samples);
  void find_points(const Set& set);
  std::unique_ptr<Node> make_node(Cell cell);
  void judge(Node& node, const Vector& point);
  Reach reach(CutProgram& program, const Vector& direction, const SampleList& left_out,
              std::size_t spare);
  Reach reach(CutProgram& program, const Cell& cell, const Vector& direction);
  std::size_t work_of_conditions() const;

  std::size_t dimension_;
  Context context_;
  Task task_;
  /// The set, if its support is all that is known of it.
  const Set* convex_set_ = nullptr;
  std::vector<Box> cells_;
  /// The conditions from this one on are constraints, whose looseness has no unit.
  std::size_t first_constraint_ = 0;
  /// The share of the noise bound that the best point has to spare.
  double depth_ = 1;
  Matrix points_;
  Box whole_;
  std::unique_ptr<Node> root_;
  std::vector<Node*> cover_;
  /// The box that the conditions are relaxed for.
  Box relaxed_;
  std::size_t work_ = 0;
};

}  // namespace hullfit::search
