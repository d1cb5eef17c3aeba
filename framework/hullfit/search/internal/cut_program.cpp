#include "cut_program.hpp"

#include <hullfit/solve/arithmetic.hpp>

#include "attempt.hpp"

namespace hullfit::search {
namespace {

using solve::LpStatus;
using solve::Wide;

constexpr std::size_t most_rounds = 30;
/// A cut that a point breaks by less than this share of its span over the box is not added.
constexpr double least_cut_depth = 1e-9;
/// The LP's rows are eased by this share of their largest entry along an unbounded coordinate. What
/// the multipliers leave over of it then points to its finite end, in spite of rounding.
constexpr double open_side_easing = 1e-9;
constexpr std::ptrdiff_t no_row = -1;

}  // namespace

CutProgram::CutProgram(const Box& box, const Conditions& conditions)
    : box_(box),
      conditions_(conditions),
      origin_(box.size()),
      scale_(box.size()),
      open_side_(box.size()),
      program_(box.size()),
      side_rows_(2 * box.size(), no_row),
      row_(box.size()) {
  for (std::size_t j = 0; j < box.size(); ++j) {
    const bool has_lower = box[j].lower > -infinity;
    const bool has_upper = box[j].upper < infinity;
    if (has_lower && has_upper) {
      origin_[j] = box[j].midpoint();
      scale_[j] = box[j].upper / 2 - box[j].lower / 2;
    } else if (has_lower || has_upper) {
      origin_[j] = has_lower ? box[j].lower : box[j].upper;
      open_side_[j] = has_lower ? 1 : -1;
    }
    for (const bool upper : {false, true}) {
      if (!(upper ? has_upper : has_lower)) continue;
      row_[j] = upper ? 1 : -1;
      side_rows_[2 * j + (upper ? 1 : 0)] =
          static_cast<std::ptrdiff_t>(program_.add_row(row_, box[j].is_bounded() ? 1 : 0));
    }
    row_[j] = 0;
  }
  side_count_ = program_.row_count();
  work_ += 20 + 8 * box.size();
  if (!is_bounded(box)) scale_unbounded_coordinates();
}

// Such a coordinate has no width to go by, so its unit is what it takes to matter to a first cut.
void CutProgram::scale_unbounded_coordinates() {
  std::vector<Cut> first;
  for (const auto& condition : conditions_) condition->separate(origin_, {}, first);
  Vector scale = scale_;
  for (std::size_t j = 0; j < box_.size(); ++j) {
    if (box_[j].is_bounded()) continue;
    scale[j] = infinity;
    for (const Cut& cut : first) {
      double span = std::abs(cut.offset - solve::dot(cut.normal, origin_));
      for (std::size_t i = 0; i < box_.size(); ++i) span += std::abs(cut.normal[i]) * scale_[i];
      if (span > 0 && cut.normal[j] != 0)
        scale[j] = std::min(scale[j], span / std::abs(cut.normal[j]));
    }
    constexpr double largest_unit = 1e100;
    if (!(scale[j] < largest_unit)) scale[j] = origin_[j] != 0 ? std::abs(origin_[j]) : 1;
  }
  scale_ = std::move(scale);
}

double CutProgram::easing_of(const Cut& cut) const {
  double largest = 0;
  for (std::size_t j = 0; j < scale_.size(); ++j)
    largest = std::max(largest, std::abs(cut.normal[j]) * scale_[j]);
  return open_side_easing * largest;
}

void CutProgram::add_row(const Cut& cut) {
  const double easing = easing_of(cut);
  for (std::size_t j = 0; j < row_.size(); ++j)
    row_[j] = cut.normal[j] == 0 ? 0 : cut.normal[j] * scale_[j] - open_side_[j] * easing;
  program_.add_row(row_, cut.offset - solve::dot(cut.normal, origin_));
  work_ += 5 + row_.size();
}

std::size_t CutProgram::gather(const Vector& point, const SampleList& left_out) {
  const std::size_t before = cuts_.size();
  for (std::size_t owner = 0; owner < conditions_.size(); ++owner) {
    offered_.clear();
    conditions_[owner]->separate(point, left_out, offered_);
    for (Cut& cut : offered_) {
      double excess = -cut.offset;
      double noise = solve::double_error(point.size()) * std::abs(cut.offset);
      double size = std::abs(cut.offset);
      for (std::size_t j = 0; j < point.size(); ++j) {
        const double entry = std::abs(cut.normal[j]);
        excess += cut.normal[j] * point[j];
        noise += entry * (least_cut_depth * scale_[j] +
                          solve::double_error(point.size()) * std::abs(point[j]));
        if (open_side_[j] != 0 && entry > 0)
          noise += 2 * easing_of(cut) * std::abs(point[j] - origin_[j]) / scale_[j];
        size += entry * (scale_[j] + std::abs(origin_[j]));
      }
      if (!(excess > noise) || !std::isfinite(size)) continue;
      add_row(cut);
      cuts_.push_back(std::move(cut));
      owners_.push_back(owner);
    }
  }
  return cuts_.size() - before;
}

Vector CutProgram::point_of(const Vector& local) const {
  Vector point(local.size());
  for (std::size_t j = 0; j < point.size(); ++j) point[j] = origin_[j] + scale_[j] * local[j];
  return point;
}

// objective·θ = Σ λ·(normal·θ) + rest·θ ≤ Σ λ·offset + the most that rest·θ is over the box.
double CutProgram::prove(const Vector& objective, const solve::LpSolution& solution) const {
  const Wide error = solve::wide_error(solution.rows.size() + objective.size());
  Wide total = 0;
  Wide size = 0;
  const auto for_each_cut = [&](const auto& visit) {
    for (std::size_t k = 0; k < solution.rows.size(); ++k) {
      if (solution.rows[k] >= side_count_)
        visit(cuts_[solution.rows[k] - side_count_], std::max<Wide>(solution.multipliers[k], 0));
    }
  };
  for_each_cut([&](const Cut& cut, Wide weight) {
    total += weight * cut.offset;
    size += std::abs(weight * cut.offset);
  });
  for (std::size_t j = 0; j < objective.size(); ++j) {
    Wide rest = objective[j];
    Wide rest_size = 0;
    for_each_cut([&](const Cut& cut, Wide weight) {
      rest -= weight * cut.normal[j];
      rest_size += std::abs(weight * cut.normal[j]);
    });
    const Wide doubt = rest_size == 0 ? 0 : error * (rest_size + std::abs(objective[j]));
    Wide most = std::numeric_limits<Wide>::lowest();
    for (const Wide factor : {rest - doubt, rest + doubt})
      most =
          std::max(most, factor == 0 ? 0 : factor * (factor > 0 ? box_[j].upper : box_[j].lower));
    total += most;
    size += std::abs(most);
  }
  return solve::round_up(total + error * size);
}

CutProgram::Answer CutProgram::maximize(End end, const SampleList& left_out) {
  const Vector axis = solve::unit_vector(box_.size(), end.coordinate, end.upper ? 1 : -1);
  return maximize(axis, axis, scale_[end.coordinate], end.upper, left_out);
}

CutProgram::Answer CutProgram::maximize(const Vector& direction, const SampleList& left_out) {
  Vector local = direction;
  for (std::size_t j = 0; j < local.size(); ++j) local[j] *= scale_[j];
  if (!std::isfinite(solve::norm(local))) return {};
  return maximize(direction, local, 1, true, left_out);
}

CutProgram::Answer CutProgram::maximize(const Vector& objective, const Vector& local, double unit,
                                        bool from_above, const SampleList& left_out) {
  const std::size_t n = box_.size();
  if (left_out != left_out_) {
    left_out_ = left_out;
    for (std::size_t i = 0; i < cuts_.size(); ++i)
      program_.switch_row(side_count_ + i, !std::ranges::binary_search(left_out, cuts_[i].sample));
    work_ += 2 * cuts_.size();
  }
  // A corner of the box is a start from which the dual simplex needs no walls.
  solve::LpSolution solution;
  if (side_count_ == 2 * n) {
    for (std::size_t j = 0; j < n; ++j) {
      const bool upper = local[j] == 0 ? from_above : local[j] > 0;
      solution.basis.push_back(side_rows_[2 * j + (upper ? 1 : 0)]);
    }
  }
  Answer answer;
  for (std::size_t round = 0; round < most_rounds; ++round) {
    std::optional<solve::LpSolution> next = attempt(program_, local, work_, &solution);
    if (!next) return {};
    solution = std::move(*next);

    if (solution.status == LpStatus::infeasible) break;
    answer.point = point_of(solution.point);
    if (!std::ranges::all_of(answer.point, [](double entry) { return std::isfinite(entry); }))
      return {};
    if (gather(answer.point, left_out) == 0) break;
  }
  for (const std::size_t row : solution.rows) {
    if (row >= side_count_) answer.cuts.push_back(row - side_count_);
  }
  work_ += 10 + n * n / 2;
  if (solution.status == LpStatus::infeasible) {
    if (prove(Vector(n), solution) < 0) answer.bound = -infinity;
  } else if (solution.status == LpStatus::optimal && unit > 0) {
    for (double& multiplier : solution.multipliers) multiplier *= unit;
    answer.bound = prove(objective, solution);
  }
  return answer;
}

}  // namespace hullfit::search
