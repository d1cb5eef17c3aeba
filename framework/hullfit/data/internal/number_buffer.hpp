#pragma once

#include <cstddef>
#include <cstdlib>
#include <hullfit/sdk/column.hpp>
#include <memory>

namespace hullfit::data {

/// Room for a column that grows. Unlike a vector it leaves spare room untouched and, once large,
/// grows without copying, so only the numbers themselves are ever resident.
class NumberBuffer {
 public:
  double* data() { return numbers_.get(); }
  /// Keeps the numbers. Throws `std::bad_alloc`.
  void reserve(std::size_t capacity);
  /// Hands over the first `size` numbers and leaves the buffer empty.
  Column release(std::size_t size);

 private:
  struct Free {
    void operator()(double* numbers) const { std::free(numbers); }
  };
  std::unique_ptr<double, Free> numbers_;
};

}  // namespace hullfit::data
