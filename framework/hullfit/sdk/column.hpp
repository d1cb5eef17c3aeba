#pragma once

#include <algorithm>
#include <cstddef>
#include <hullfit/sdk/geometry.hpp>
#include <memory>
#include <utility>

namespace hullfit {

/// Read-only numbers, one for each row. Copies share the numbers and keep them alive.
/// A constant column stores its value once.
class Column {
 public:
  Column() = default;

  Column(Vector values) : size_(values.size()) {
    const auto owner = std::make_shared<const Vector>(std::move(values));
    data_ = {owner, owner->data()};
  }

  /// Shares `size` consecutive numbers without copying them.
  Column(std::shared_ptr<const double> data, std::size_t size)
      : data_(std::move(data)), size_(size) {}

  static Column constant(double value, std::size_t size) {
    Column column(std::make_shared<const double>(value), size);
    column.stride_ = 0;
    return column;
  }

  std::size_t size() const { return size_; }
  bool is_constant() const { return stride_ == 0; }
  bool is_zero() const {
    return std::all_of(data(), data() + (is_constant() ? 1 : size_),
                       [](double value) { return value == 0; });
  }
  double operator[](std::size_t row) const { return data_.get()[row * stride_]; }
  /// `size()` consecutive numbers, or a single one if the column is constant.
  const double* data() const { return data_.get(); }

  /// Rows `first` to `first + count - 1`, which must exist. Nothing is copied.
  Column slice(std::size_t first, std::size_t count) const {
    Column part({data_, data_.get() + first * stride_}, count);
    part.stride_ = stride_;
    return part;
  }

 private:
  std::shared_ptr<const double> data_;
  std::size_t size_ = 0;
  std::size_t stride_ = 1;
};

}  // namespace hullfit
