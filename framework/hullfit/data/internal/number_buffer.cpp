#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <hullfit/data/internal/number_buffer.hpp>
#include <new>

namespace hullfit::data {
namespace {

/// Faulting in small pages costs as much as parsing the numbers that fill them.
void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  // Below this, the unused part of the last huge page would be a large share.
  constexpr std::size_t least_size = std::size_t{6} << 20U;
  if (size < least_size) return;
  const std::size_t lead =
      reinterpret_cast<std::uintptr_t>(start) % static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  ::madvise(static_cast<char*>(start) - lead, size + lead, MADV_HUGEPAGE);
#endif
}

}  // namespace

void NumberBuffer::reserve(std::size_t capacity) {
  double* const old = numbers_.release();
  void* const moved = std::realloc(old, std::max<std::size_t>(capacity, 1) * sizeof(double));
  numbers_.reset(moved == nullptr ? old : static_cast<double*>(moved));
  if (moved == nullptr) throw std::bad_alloc();
  prefer_huge_pages(moved, capacity * sizeof(double));
}

Column NumberBuffer::release(std::size_t size) {
  reserve(size);
  return {std::shared_ptr<const double>(std::move(numbers_)), size};
}

}  // namespace hullfit::data
