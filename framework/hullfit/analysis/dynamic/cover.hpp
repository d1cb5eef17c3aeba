#pragma once

// A set as convex cells that can be split, and proved bounds on linear functions over one cell.

#include <array>
#include <hullfit/analysis/model_set.hpp>
#include <hullfit/sdk/context.hpp>
#include <hullfit/solve/linear_program.hpp>

namespace hullfit::analysis {

/// The part of the set within a box and some half-spaces. A parameter whose side of the box is
/// infinite is *open*: no half-space reads it, and no direction may.
struct Cell {
  Box box;
  /// A finite point of the box.
  Vector center;
  /// Shared with the cell that it was split from. May be null.
  std::shared_ptr<const std::vector<Halfspace>> sides;
  std::vector<Halfspace> cuts;
  /// The normal of the last split; empty before the first.
  Vector split;

  static Cell of_point(VectorView point);
  /// Its parts on either side of normal·θ = level.
  std::array<Cell, 2> halves(const Vector& normal, double level) const;
};

/// Whether each support of a set takes a search, which is slow and good to about 1% of the width.
bool is_searched(const Set& set);

/// A point of a cell.
struct Spot {
  /// Empty if none is known.
  Vector point;
  /// If the cell reaches beyond the set, the direction in which the point lies farthest.
  Vector direction;
};

inline constexpr std::size_t few_pieces = 32;
inline constexpr std::size_t many_pieces = 320;

/// The cells to start from, and the work that has gone into them.
class Cover {
 public:
  /// Unless `is_splittable`, there is one cell with no sides, and the set answers for it. Otherwise
  /// up to `most_pieces` pieces of a set that is not convex are cells of their own, and more are
  /// taken together, by the set's support.
  Cover(const ModelSet& models, bool is_splittable, const Context& context,
        std::size_t most_pieces = many_pieces);

  const ModelSet& models() const { return models_; }
  const std::vector<Cell>& cells() const { return cells_; }
  bool is_splittable() const { return is_splittable_; }

  bool contains(VectorView point);
  /// A point of the set that is like the one given; empty if none was found.
  Vector member_near(const Spot& spot, const Cell& cell);

  /// In about nanoseconds.
  double work() const { return work_; }
  void add_work(double amount);

 private:
  friend class Probe;

  void take_cells(Cell whole, std::size_t most_pieces);
  void find_anchor();
  /// Where the set's support says that it reaches farthest, which is the support's gradient.
  Vector farthest_point(VectorView direction);
  /// The set's own support, or +∞ where asking seems not worth its cost.
  double ask(VectorView direction);
  /// Whether the last answer improved on the cell's own.
  void rate_answer(bool has_helped);

  const ModelSet& models_;
  const Context& context_;
  bool is_splittable_;
  std::vector<Cell> cells_;
  /// The cells reach beyond the set, so that its support may improve on theirs.
  bool is_loose_ = true;
  /// Answers in a row that did not help, and questions passed over since the last.
  std::size_t idle_answers_ = 0;
  std::size_t paused_ = 0;
  /// A point of the set, deep within it if one was found. May be empty.
  Vector anchor_;
  double work_ = 0;
};

/// Answers questions about one cell, which it improves as it goes. A direction d stands for
/// d·(θ − centre).
class Probe {
 public:
  struct Extreme {
    /// Proved; −∞ if the cell is empty.
    double bound = infinity;
    /// About where it is reached.
    Spot spot;
  };

  Probe(Cover& cover, Cell& cell);

  Cover& cover() { return cover_; }
  const Cell& cell() const { return cell_; }
  /// For each parameter, the most that it differs from the centre; 0 if it is open.
  const Vector& reach() const { return reach_; }
  /// Whether some answer so far has proved it so.
  bool is_empty() const { return is_empty_; }

  /// A bound from the box alone, which is quick. If it is at most `enough`, `maximize` gives it.
  double box_bound(VectorView direction) const;
  Extreme maximize(VectorView direction, double enough = -infinity);
  Interval range(VectorView direction);
  /// The level of normal·θ that halves the cell. Nothing if the normal is empty, or the cell is too
  /// thin.
  std::optional<double> middle_of(VectorView normal);
  /// Moves the centre to about the middle of the cell along these directions and its last split.
  /// The box shrinks along those that are axes.
  void center_on(Matrix directions);

 private:
  void add_row(const Halfspace& row);
  void build_program();
  void set_center(Vector center);
  Extreme solve_for(VectorView direction);
  double proved_bound(const solve::LpSolution& solution, VectorView direction) const;
  const Halfspace* row_at(std::size_t index) const;

  Cover& cover_;
  Cell& cell_;
  Vector reach_;
  bool is_empty_ = false;
  /// In z, with θ = origin + scale·z entry by entry. Built when it is first needed.
  std::optional<solve::LinearProgram> program_;
  Vector origin_;
  Vector scales_;
  /// For each row of the program past the box's, its place among the sides and then the cuts.
  std::vector<std::size_t> sources_;
};

}  // namespace hullfit::analysis
