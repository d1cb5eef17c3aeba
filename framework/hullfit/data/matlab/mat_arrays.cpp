#include <fmt/format.h>
#include <matio.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <hullfit/data/internal/gap.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/internal/number_buffer.hpp>
#include <hullfit/data/matlab/mat_arrays.hpp>
#include <hullfit/data/matlab/mat_check.hpp>
#include <limits>

namespace hullfit::data {
namespace {

constexpr int most_struct_depth = 8;

template <class Number>
bool fits_double([[maybe_unused]] Number number) {
  if constexpr (std::numeric_limits<Number>::digits > std::numeric_limits<double>::digits) {
    // The greatest integer rounds up to a power of two that cannot be converted back.
    const auto rounded = static_cast<double>(number);
    return rounded < static_cast<double>(std::numeric_limits<Number>::max()) &&
           static_cast<Number>(rounded) == number;
  }
  return true;
}

std::string obstacle_of(const matvar_t& variable, std::size_t rank) {
  switch (variable.class_type) {
    case MAT_C_CELL:
      return "a cell array";
    case MAT_C_STRUCT:
      return "an array of structs";
    case MAT_C_CHAR:
      return "text";
    case MAT_C_SPARSE:
      return "a sparse matrix";
    default:
      break;
  }
  if (variable.class_type < MAT_C_DOUBLE || variable.class_type > MAT_C_UINT64)
    return "a MATLAB object, such as a table";
  if (variable.isComplex != 0) return "complex";
  return rank > 2 ? "an array of more than two dimensions" : "";
}

class Reader {
 public:
  Reader(const std::string& path, const Settings& settings,
         const std::function<void(MatArray)>& take)
      : settings_(settings), take_(take), file_(Mat_Open(path.c_str(), MAT_ACC_RDONLY), Mat_Close) {
    require(file_ != nullptr);
  }

  void read_all() {
    using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;
    while (const Variable variable{Mat_VarReadNextInfo(file_.get()), Mat_VarFree}) {
      // The one without a name holds the insides of objects.
      if (variable->name != nullptr && variable->name[0] != 0) read(*variable, variable->name, 0);
    }
  }

 private:
  void require(bool holds) const {
    if (!holds) fail_as_damaged_mat(settings_);
  }

  void read(matvar_t& variable, const std::string& name, int depth) {
    std::vector<std::size_t> sizes(variable.dims, variable.dims + variable.rank);
    if (sizes.size() > 2) std::erase(sizes, 1);
    sizes.resize(std::max<std::size_t>(sizes.size(), 2), 1);
    if (variable.class_type == MAT_C_STRUCT && sizes == std::vector<std::size_t>{1, 1} &&
        depth < most_struct_depth) {
      // matio reaches the fields of a compressed struct only by reading all of it.
      require(depth > 0 || Mat_VarReadDataAll(file_.get(), &variable) == 0);
      for (std::size_t index = 0; index < Mat_VarGetNumberOfFields(&variable); ++index) {
        matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, index, 0);
        if (field == nullptr) continue;
        read(*field, name + '.' + Mat_VarGetStructFieldnames(&variable)[index], depth + 1);
      }
      return;
    }
    MatArray array{name, obstacle_of(variable, sizes.size()), sizes[0], sizes[1]};
    if (array.obstacle.empty() && array.rows > 0 && array.columns > 0) {
      if (array.rows > cells_left_ / array.columns) {
        settings_.fail(fmt::format("its numbers take more than the limit of {} MiB",
                                   limits::decompressed_bytes / limits::mebibyte));
      }
      cells_left_ -= array.rows * array.columns;
      require(depth > 0 || Mat_VarReadDataAll(file_.get(), &variable) == 0);
      // In the order of matio's classes.
      constexpr std::array copiers{&Reader::copy<double>,       &Reader::copy<float>,
                                   &Reader::copy<std::int8_t>,  &Reader::copy<std::uint8_t>,
                                   &Reader::copy<std::int16_t>, &Reader::copy<std::uint16_t>,
                                   &Reader::copy<std::int32_t>, &Reader::copy<std::uint32_t>,
                                   &Reader::copy<std::int64_t>, &Reader::copy<std::uint64_t>};
      (this->*copiers.at(variable.class_type - MAT_C_DOUBLE))(variable, array);
    }
    take_(std::move(array));
  }

  template <class Number>
  void copy(const matvar_t& variable, MatArray& array) const {
    const std::size_t count = array.rows * array.columns;
    require(variable.data != nullptr && variable.nbytes == count * sizeof(Number));
    const auto* given = static_cast<const Number*>(variable.data);
    NumberBuffer numbers;
    numbers.reserve(count);
    std::transform(given, given + count, numbers.data(),
                   [](Number number) { return static_cast<double>(number); });
    mark_gaps({numbers.data(), count});
    array.values = numbers.release(count);
    if (!std::all_of(given, given + count, fits_double<Number>)) array.digits = Digits::lost;
  }

  const Settings& settings_;
  const std::function<void(MatArray)>& take_;
  std::unique_ptr<mat_t, int (*)(mat_t*)> file_;
  std::size_t cells_left_ = limits::decompressed_bytes / sizeof(double);
};

}  // namespace

void read_mat_arrays(const std::string& path, const Settings& settings,
                     const std::function<void(MatArray)>& take) {
  Reader(path, settings, take).read_all();
}

}  // namespace hullfit::data
