// Version 7.3: an HDF5 file whose objects name their MATLAB class in an attribute.
#include <hdf5.h>

#include <algorithm>
#include <bit>
#include <hullfit/data/internal/number_buffer.hpp>
#include <hullfit/data/matlab/mat_versions.hpp>
#include <hullfit/data/text/fields.hpp>
#include <set>

namespace hullfit::data {
namespace {

using Form = Variable::Form;

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// Keeps HDF5 from printing errors, and then gives the caller its own handler back.
class Silence {
 public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, handler_, data_); }

 private:
  H5E_auto2_t handler_ = nullptr;
  void* data_ = nullptr;
};

class Reader {
 public:
  Reader(const Settings& settings, const Context& context)
      : settings_(settings), context_(context), budget_(settings) {}

  Variables read_file(const std::string& path) {
    const Handle file = own(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    Variables variables;
    for (const std::string& name : members_of(file)) {
      // #refs# and #subsystem# hold the insides of arrays and objects.
      if (!name.starts_with('#')) variables.push_back(read(open(file, name), name, 0));
    }
    return variables;
  }

 private:
  template <class Result>
  Result checked(Result result) const {
    if (result < 0) fail_as_damaged_mat(settings_);
    return result;
  }

  Handle own(hid_t id) const { return Handle(checked(id)); }

  Handle open(hid_t group, const std::string& name) const {
    return own(H5Oopen(group, name.c_str(), H5P_DEFAULT));
  }

  bool has(hid_t object, const char* attribute) const {
    return checked(H5Aexists(object, attribute)) > 0;
  }

  /// In the order of their names. Links to elsewhere, which MATLAB does not write, are left out.
  std::vector<std::string> members_of(hid_t group) const {
    std::set<std::string> names;
    const auto add = [](hid_t, const char* name, const H5L_info_t* link, void* set) noexcept {
      if (link->type == H5L_TYPE_HARD) static_cast<std::set<std::string>*>(set)->insert(name);
      return 0;
    };
    checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add, &names));
    return {names.begin(), names.end()};
  }

  std::string class_of(hid_t object) const {
    if (!has(object, "MATLAB_class")) return {};
    const Handle attribute = own(H5Aopen(object, "MATLAB_class", H5P_DEFAULT));
    const Handle type = own(H5Aget_type(attribute));
    if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0 ||
        H5Tget_size(type) > limits::mebibyte ||
        H5Sget_simple_extent_npoints(own(H5Aget_space(attribute))) != 1) {
      return "object";
    }
    std::string name(H5Tget_size(type), '\0');
    checked(H5Aread(attribute, type, name.data()));
    return name.substr(0, name.find('\0'));
  }

  /// In the order of `MATLAB_fields`, which spells each name as a list of letters.
  std::vector<std::string> fields_of(hid_t group) {
    std::vector<std::string> names = members_of(group);
    if (!has(group, "MATLAB_fields")) return names;
    const Handle attribute = own(H5Aopen(group, "MATLAB_fields", H5P_DEFAULT));
    const Handle type = own(H5Aget_type(attribute));
    const Handle space = own(H5Aget_space(attribute));
    if (H5Tget_class(type) != H5T_VLEN || H5Sget_simple_extent_npoints(space) != std::ssize(names))
      return names;
    const Handle letter = own(H5Tget_super(type));
    if (H5Tget_size(letter) != 1 || names.empty()) return names;
    const Handle list = own(H5Tvlen_create(letter));
    std::vector<hvl_t> lists(names.size());
    checked(H5Aread(attribute, list, lists.data()));
    std::vector<std::string> ordered;
    ordered.reserve(lists.size());
    for (const hvl_t& name : lists)
      ordered.emplace_back(std::string_view(static_cast<const char*>(name.p), name.len));
    H5Dvlen_reclaim(list, space, H5P_DEFAULT, lists.data());
    return std::ranges::is_permutation(ordered, names) ? ordered : names;
  }

  /// HDF5 lists the sizes in the opposite order.
  std::vector<std::size_t> sizes_of(hid_t dataset) const {
    const Handle space = own(H5Dget_space(dataset));
    if (H5Sget_simple_extent_type(space) == H5S_NULL) return {0, 0};
    std::vector<hsize_t> sizes(
        static_cast<std::size_t>(checked(H5Sget_simple_extent_ndims(space))));
    checked(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
    return {sizes.rbegin(), sizes.rend()};
  }

  /// A dataset may name other files as the place of its bytes, and those are not opened.
  void read_data(hid_t dataset, hid_t type, void* target) const {
    const Handle layout = own(H5Dget_create_plist(dataset));
    if (H5Pget_layout(layout) == H5D_VIRTUAL || H5Pget_external_count(layout) != 0)
      fail_as_damaged_mat(settings_);
    checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, target));
  }

  Variable read(hid_t object, const std::string& name, int depth) {
    context_.check_cancelled();
    budget_.spend(1, sizeof(Variable) + name.size());
    Variable variable{.name = name};
    const std::string class_name = class_of(object);
    const bool is_group = H5Iget_type(object) == H5I_GROUP;
    constexpr std::string_view numeric_classes =
        " double single logical int8 uint8 int16 uint16 int32 uint32 int64 uint64 ";
    if (class_name == "char") variable.form = Form::text;
    if (has(object, "MATLAB_empty")) return variable;  // Its data are its sizes.
    if (has(object, "MATLAB_sparse")) {
      variable.set_other("a sparse matrix");
    } else if (class_name == "cell" || class_name == "function_handle") {
      variable.set_other(class_name == "cell" ? "a cell array" : "a function handle");
    } else if (is_group && (class_name.empty() || class_name == "struct")) {
      if (variable.open_struct(depth)) read_fields(object, variable, depth);
    } else if (class_name.empty() || class_name == "char" ||
               is_listed(class_name, numeric_classes)) {
      read_values(object, variable);
    } else {
      variable.form = Form::object;
      variable.what = class_name;
    }
    return variable;
  }

  void read_values(hid_t dataset, Variable& variable) {
    const Handle stored = own(H5Dget_type(dataset));
    const H5T_class_t kind = H5Tget_class(stored);
    variable.sizes = sizes_of(dataset);
    if (kind != H5T_INTEGER && kind != H5T_FLOAT)
      variable.set_other(kind == H5T_COMPOUND ? "complex" : "not numbers");
    if (!variable.holds_values()) return;
    // Integers are widened and not yet rounded, so that a loss of digits shows.
    NumberType type{.is_big_endian = std::endian::native == std::endian::big};
    hid_t wide = H5T_NATIVE_DOUBLE;
    if (kind == H5T_INTEGER) {
      const bool is_signed = H5Tget_sign(stored) != H5T_SGN_NONE;
      type.kind = is_signed ? NumberType::Kind::signed_integer : NumberType::Kind::unsigned_integer;
      wide = is_signed ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
    }
    const std::size_t count = variable.count();
    budget_.spend(count);
    NumberBuffer buffer;
    buffer.reserve(count);
    read_data(dataset, wide, buffer.data());
    variable.numbers.digits = decode_numbers(type, reinterpret_cast<const char*>(buffer.data()),
                                             type.size, {buffer.data(), count});
    variable.numbers.values = buffer.release(count);
  }

  /// Each field of an array of structs is a dataset of references, with no class of its own.
  bool lists_elements(hid_t field) const {
    return H5Iget_type(field) == H5I_DATASET && !has(field, "MATLAB_class") &&
           H5Tget_class(own(H5Dget_type(field))) == H5T_REFERENCE;
  }

  void read_fields(hid_t group, Variable& variable, int depth) {
    const std::vector<std::string> names = fields_of(group);
    variable.sizes = {1, 1};
    if (names.empty() || !lists_elements(open(group, names.front()))) {
      for (const std::string& name : names)
        variable.fields.push_back(read(open(group, name), name, depth + 1));
      return;
    }
    variable.sizes = sizes_of(open(group, names.front()));
    const std::size_t count = variable.count();
    budget_.spend(count, names.size() * sizeof(Variable));
    variable.fields.resize(count * names.size());
    std::vector<hobj_ref_t> references(count);
    for (std::size_t index = 0; index < names.size() && count > 0; ++index) {
      const Handle field = open(group, names[index]);
      if (sizes_of(field) != variable.sizes) fail_as_damaged_mat(settings_);
      read_data(field, H5T_STD_REF_OBJ, references.data());
      for (std::size_t element = 0; element < count; ++element) {
        variable.fields[element * names.size() + index] =
            read(own(H5Rdereference2(field, H5P_DEFAULT, H5R_OBJECT, &references[element])),
                 names[index], depth + 1);
      }
    }
  }

  const Settings& settings_;
  const Context& context_;
  Budget budget_;
};

}  // namespace

Variables read_mat73(const std::string& path, const Settings& settings, const Context& context) {
  const Silence silence;
  return Reader(settings, context).read_file(path);
}

}  // namespace hullfit::data
