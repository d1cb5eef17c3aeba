#include <hullfit/expression/null_space.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <set>

#include "internal/rational.hpp"

namespace hullfit::expression {
namespace {

/// Its entries that are not zero, by position.
using Sparse = std::map<std::size_t, Rational>;

/// Products of machine words that elimination may take: seconds, and the same on any machine.
constexpr double most_work = 2e8;

/// The least multiple with whole entries, if those all fit a double; otherwise as it is.
Sparse in_whole_numbers(const Sparse& vector) {
  mpz_class multiple = 1;
  mpz_class divisor = 0;
  for (const auto& entry : vector) {
    multiple = lcm(multiple, entry.second.get_den());
    divisor = gcd(divisor, entry.second.get_num());
  }
  Sparse whole = vector;
  for (auto& entry : whole) {
    entry.second *= Rational(multiple) / divisor;
    if (range_of(entry.second).width() != 0) return vector;
  }
  return whole;
}

/// Gaussian elimination on a basis, one row at a time.
class Elimination {
 public:
  Elimination(const ExactMatrix& matrix, const Matrix& start) : matrix_(matrix) {
    for (const Vector& vector : start) {
      Sparse& sparse = vectors_.emplace_back();
      for (std::size_t j = 0; j < vector.size(); ++j) {
        if (vector[j] != 0) sparse[j] = vector[j];
      }
    }
  }

  bool has_vectors() const { return !vectors_.empty(); }

  void add_row(std::size_t row) {
    if (is_plainly_orthogonal(row)) return;
    // The rational part has the empty name.
    std::map<std::string, Sparse> parts;
    for (const std::size_t j : moved_columns()) {
      const Exact number = matrix_.entry(row, j);
      parts[""][j] = number.terms().rational;
      for (const auto& [name, multiple] : number.terms().multiples)
        parts[name][j] = multiple.factor;
    }
    for (const auto& part : parts) keep_orthogonal_to(part.second);
  }

  std::vector<Box> basis() const {
    std::vector<Box> boxes;
    for (const Sparse& vector : vectors_) {
      Box& box = boxes.emplace_back(matrix_.column_count, point(0));
      for (const auto& [j, entry] : in_whole_numbers(vector)) box[j] = range_of(entry);
    }
    return boxes;
  }

 private:
  const std::set<std::size_t>& moved_columns() {
    if (!moved_.empty()) return moved_;
    for (const Sparse& vector : vectors_) {
      for (const auto& entry : vector) moved_.insert(entry.first);
    }
    return moved_;
  }

  /// Once the basis has settled, most rows can be cleared in doubles.
  bool is_plainly_orthogonal(std::size_t row) {
    if (!matrix_.scaled_entry || rows_since_change_++ == 0) return false;
    if (settled_.empty()) {
      for (const Box& box : basis()) {
        Vector& vector = settled_.emplace_back();
        for (const Interval entry : box)
          vector.push_back(entry.width() == 0 ? entry.lower : std::nan(""));
      }
    }
    Vector entries(matrix_.column_count);
    for (const std::size_t j : moved_columns()) entries[j] = matrix_.scaled_entry(row, j);
    return std::all_of(settled_.begin(), settled_.end(),
                       [&](const Vector& vector) { return is_orthogonal(entries, vector); });
  }

  /// The first vector that the row sees clears the others, and is dropped.
  void keep_orthogonal_to(const Sparse& row) {
    std::optional<std::size_t> pivot;
    Rational pivot_product;
    for (std::size_t k = 0; k < vectors_.size() && work_ <= most_work; ++k) {
      Rational product;
      for (const auto& [j, entry] : vectors_[k]) {
        if (const auto found = row.find(j); found != row.end()) product += entry * found->second;
      }
      if (product == 0) continue;
      if (pivot) {
        subtract_multiple(vectors_[k], product / pivot_product, vectors_[*pivot]);
      } else {
        pivot = k;
        pivot_product = product;
      }
    }
    if (!pivot) return;
    vectors_.erase(vectors_.begin() + static_cast<std::ptrdiff_t>(*pivot));
    if (work_ > most_work) vectors_.clear();
    moved_.clear();
    settled_.clear();
    rows_since_change_ = 0;
  }

  void subtract_multiple(Sparse& vector, const Rational& factor, const Sparse& other) {
    // An operation on short numbers costs about as much as one on numbers of this many words.
    constexpr double overhead = 10;
    const double words = overhead + static_cast<double>(mpz_size(factor.get_num_mpz_t()));
    work_ += words * words * static_cast<double>(other.size());
    for (const auto& [j, entry] : other) {
      vector[j] -= factor * entry;
      if (vector[j] == 0) vector.erase(j);
    }
  }

  const ExactMatrix& matrix_;
  std::vector<Sparse> vectors_;
  double work_ = 0;
  /// Kept while the vectors do not change: where any is not zero, and the vectors as doubles.
  std::set<std::size_t> moved_;
  Matrix settled_;
  std::size_t rows_since_change_ = 0;
};

}  // namespace

std::vector<Box> null_space(const ExactMatrix& matrix, const Matrix& start,
                            const Context& context) {
  const StandardArithmetic standard;
  Elimination elimination(matrix, start);
  for (std::size_t row = 0; row < matrix.row_count && elimination.has_vectors(); ++row) {
    if (row % 1024 == 0) context.check_cancelled();
    elimination.add_row(row);
  }
  return elimination.basis();
}

std::vector<Box> null_space(const ExactMatrix& matrix, const std::vector<std::size_t>& columns,
                            const Context& context) {
  Matrix start(columns.size(), Vector(matrix.column_count));
  for (std::size_t k = 0; k < columns.size(); ++k) start[k].at(columns[k]) = 1;
  return null_space(matrix, start, context);
}

}  // namespace hullfit::expression
