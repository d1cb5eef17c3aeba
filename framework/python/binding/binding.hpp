#pragma once

// What the files of the module `hullfit._core` share. Unless it says otherwise, everything here is
// called with the GIL held.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <hullfit/api/flags.hpp>
#include <hullfit/api/job.hpp>
#include <hullfit/data/arrays.hpp>

namespace hullfit::python {

namespace py = pybind11;

using Words = std::vector<std::string>;
using Flags = std::map<std::string, Words>;
using Paths = std::vector<std::filesystem::path>;

/// From None, bools, numbers, text, paths, mappings, sequences and arrays. Throws `InputError`.
/// Bound functions may simply take and return a `Value`.
Value to_value(py::handle object);
py::object to_python(const Value& value);
/// Bytes that are not UTF-8 become escapes.
py::str to_text(std::string_view text);
py::array_t<double> to_array(VectorView numbers);
std::vector<py::bytes> absolute_names(const Paths& paths);

/// Keeps an object alive for C++. Any thread may drop it, with or without the GIL.
std::shared_ptr<py::object> share(py::object object);

/// What every registry gets from Python.
host::Embedding embedding();

/// Runs C++ without the GIL, and one call at a time. Copies share the lock.
class Worker {
 public:
  Worker();

  /// Ctrl-C cancels it during any call of this worker. Needs no GIL.
  Context context(std::size_t thread_count) const;

  /// `work` may touch no Python object. Raises whatever a signal's handler did meanwhile.
  template <typename Work>
  auto operator()(const Work& work) const {
    std::optional<decltype(work())> result;
    run([&] { result.emplace(work()); });
    return std::move(*result);
  }
  void run(const std::function<void()>& work) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// `_core.Set`. All who use the set do so through its worker.
struct SharedSet {
  std::shared_ptr<const Set> set;
  Worker worker;
};

/// `_core.Table`.
struct Data {
  data::Table table;
  /// Null if it was read from files.
  std::shared_ptr<const data::ArrayTable> arrays;
};

/// Of the files, or of `data` unless that is null. Needs no GIL.
host::DataSpec spec_of(const Words& files, const Data* data, const api::FlagValues& flags);

/// `_core.Task`: a pipeline with its data and flags, not yet checked.
struct Task {
  api::Request request;
  api::FlagValues flags;
  /// The pipeline's, if it has one.
  std::optional<std::filesystem::path> file;
  /// Those that the request's tables borrow from.
  std::vector<std::shared_ptr<const data::ArrayTable>> arrays;

  /// Throws `InputError` if one was written to. Needs no GIL.
  void require_unchanged(const Context& context) const;
};

/// Columns of numbers and what goes with them: a `_core.Answers`.
struct Answers {
  std::vector<std::string> names;
  Matrix columns;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  /// A map, or null.
  Value details;
};

py::tuple to_python(const Answers& answers);

/// A `_core.Saved`, from a result's tree and the folders of its plugins.
py::object saved_of(Value tree, const Paths& folders);

/// Each file adds its part of the module.
void bind_results(py::module_& module);
void bind_commands(py::module_& module);

}  // namespace hullfit::python

template <>
struct pybind11::detail::type_caster<hullfit::Value> {
  PYBIND11_TYPE_CASTER(hullfit::Value, const_name("object"));

  bool load(handle object, bool /*convert*/) {
    value = hullfit::python::to_value(object);
    return true;
  }
  static handle cast(const hullfit::Value& tree, return_value_policy /*policy*/,
                     handle /*parent*/) {
    return hullfit::python::to_python(tree).release();
  }
};
