#include <algorithm>
#include <hullfit/data/internal/number_buffer.hpp>
#include <new>

namespace hullfit::data {

void NumberBuffer::reserve(std::size_t capacity) {
  double* const old = numbers_.release();
  void* const moved = std::realloc(old, std::max<std::size_t>(capacity, 1) * sizeof(double));
  numbers_.reset(moved == nullptr ? old : static_cast<double*>(moved));
  if (moved == nullptr) throw std::bad_alloc();
}

Column NumberBuffer::release(std::size_t size) {
  reserve(size);
  return {std::shared_ptr<const double>(std::move(numbers_)), size};
}

}  // namespace hullfit::data
