// The module, and how values, tables, errors, threads and signals cross between the languages.
#include <fmt/core.h>

#include <atomic>
#include <chrono>
#include <hullfit/host/yaml.hpp>
#include <hullfit/text/printable.hpp>
#include <mutex>
#include <thread>

#include "binding.hpp"
#include "gil.hpp"

namespace hullfit::python {
namespace {

using Clock = std::chrono::steady_clock;

/// Taking the GIL can mean a wait of 5 ms, so signals are looked for no oftener than this.
constexpr std::chrono::milliseconds signal_interval(50);

py::object from_module(const char* module, const char* name) {
  return py::module_::import(module).attr(name);
}

/// A name that came from the file system keeps its bytes.
std::string bytes_of(py::handle text) {
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

Value to_value(py::handle object, std::size_t depth) {
  if (depth > host::most_pipeline_depth)
    throw InputError("a list or dict is nested too deeply, or holds itself");
  if (object.is_none()) return {};
  if (py::isinstance<py::bool_>(object)) return object.cast<bool>();
  if (py::isinstance<py::float_>(object)) return object.cast<double>();
  if (py::isinstance<py::str>(object)) return bytes_of(object);
  if (py::isinstance<py::int_>(object)) {
    // A double would lose the last digits of a larger one, and the proofs would not know.
    const bool is_exact = from_module("builtins", "abs")(object) <= py::float_(0x1p53);
    return is_exact ? Value(object.cast<double>()) : Value(bytes_of(py::str(object)));
  }
  if (py::isinstance<py::list>(object) || py::isinstance<py::tuple>(object)) {
    Value::List list;
    for (const py::handle item : object) list.push_back(to_value(item, depth + 1));
    return list;
  }
  if (py::isinstance(object, from_module("collections.abc", "Mapping"))) {
    Value::Map map;
    for (const py::handle key : object)
      map.emplace_back(bytes_of(py::str(key)), to_value(object[key], depth + 1));
    return map;
  }
  if (py::hasattr(object, "tolist")) return to_value(object.attr("tolist")(), depth + 1);
  if (py::hasattr(object, "__fspath__")) return bytes_of(from_module("os", "fsdecode")(object));
  if (py::isinstance(object, from_module("builtins", "range")))
    return to_value(py::list(py::reinterpret_borrow<py::object>(object)), depth);
  throw InputError(fmt::format("expected a number, text, list or dict, but got a {}",
                               Py_TYPE(object.ptr())->tp_name));
}

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const Cancelled&) {
    PyErr_SetNone(PyExc_KeyboardInterrupt);
  } catch (const InputError& error) {
    PyErr_SetObject(from_module("hullfit._errors", "InputError").ptr(),
                    to_text(text::printable(error.what())).ptr());
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError,
                    py::make_tuple(error.code().value(), to_text(error.what())).ptr());
  }
}

data::MemoryArray array_of(py::handle column) {
  const auto values = column.attr("values").cast<py::array>();
  const bool is_aligned = values.attr("flags").attr("aligned").cast<bool>();
  if (!py::isinstance<py::array_t<double>>(values) || values.ndim() != 1 || !is_aligned)
    throw py::type_error("a column must be an aligned vector of float64");
  return {bytes_of(column.attr("name")),
          {share(values), static_cast<const double*>(values.data())},
          static_cast<std::size_t>(values.size()),
          values.strides(0) / static_cast<py::ssize_t>(sizeof(double)),
          column.attr("is_rounded").cast<bool>(),
          bytes_of(column.attr("problem"))};
}

Data table_of(const py::list& given, const Flags& flags) {
  std::vector<data::ArrayRecord> records;
  for (const py::handle each : given) {
    data::ArrayRecord& record = records.emplace_back();
    record.source = each.attr("source").cast<std::string>();
    record.notes = each.attr("notes").cast<Words>();
    record.first_row = each.attr("first_row").cast<std::size_t>();
    for (const py::handle column : each.attr("columns")) record.arrays.push_back(array_of(column));
  }
  const Worker worker;
  const auto arrays = worker([&] {
    return std::make_shared<const data::ArrayTable>(
        records, worker.context(api::FlagValues{flags}.thread_count()));
  });
  return {arrays->table(), arrays};
}

Data read(const Words& files, const Flags& given) {
  const api::FlagValues flags{given};
  const Worker worker;
  return {worker([&] {
    return host::load_table(spec_of(files, nullptr, flags), worker.context(flags.thread_count()));
  })};
}

py::object column_of(const Data& data, std::size_t column) {
  const Column values = data.table.numbers(column);
  return to_array({values.data(), values.size()});
}

void bind_tables(py::module_& module) {
  py::class_<Data>(module, "Table")
      .def(py::init(&table_of))
      .def("names", [](const Data& data) { return Value(data.table.names()); })
      .def("notes", [](const Data& data) { return Value(data.table.notes()); })
      .def("breaks", [](const Data& data) { return Value(data.table.breaks()); })
      .def("row_count", [](const Data& data) { return data.table.row_count(); })
      .def("find", [](const Data& data, const std::string& name) { return data.table.find(name); })
      .def("column", column_of);
  module.def("read", read);
}

}  // namespace

Value to_value(py::handle object) { return to_value(object, 0); }

py::object to_python(const Value& value) {
  if (value.is_flag()) return py::bool_(value.flag());
  if (value.is_number()) return py::float_(value.number());
  if (value.is_text()) return to_text(value.text());
  if (value.is_list()) {
    py::list list;
    for (const Value& item : value.list()) list.append(to_python(item));
    return list;
  }
  if (value.is_null()) return py::none();
  py::dict map;
  for (const auto& [key, item] : value.map()) map[to_text(key)] = to_python(item);
  return map;
}

py::str to_text(std::string_view text) {
  PyObject* decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace");
  if (decoded == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(decoded);
}

py::array_t<double> to_array(VectorView numbers) {
  return py::array_t<double>(static_cast<py::ssize_t>(numbers.size()), numbers.data());
}

py::tuple to_python(const Answers& answers) {
  py::list columns;
  for (std::size_t j = 0; j < answers.names.size(); ++j)
    columns.append(py::make_tuple(to_text(answers.names[j]), to_array(answers.columns[j])));
  return py::make_tuple(columns, Value(answers.notes), Value(answers.warnings), answers.details);
}

std::shared_ptr<py::object> share(py::object object) {
  return {new py::object(std::move(object)), [](py::object* owned) {
            // What is still held at shutdown goes with the process.
            if (Py_IsInitialized() == 0) return;
            const HeldGil gil;
            delete owned;
          }};
}

host::DataSpec spec_of(const Words& files, const Data* data, const api::FlagValues& flags) {
  host::DataSpec spec = host::parse_data(flags.data_block(files), "data");
  spec.place.clear();
  if (data != nullptr) spec.values = data->table;
  return spec;
}

std::vector<py::bytes> absolute_names(const Paths& paths) {
  std::vector<py::bytes> names;
  for (const std::filesystem::path& path : paths)
    names.emplace_back(std::filesystem::absolute(path).string());
  return names;
}

struct Worker::State {
  std::timed_mutex mutex;
  /// The thread that holds the mutex.
  std::atomic<std::thread::id> caller;
  std::atomic<bool> is_cancelled = false;
  /// The rest is the caller's alone. Only Python's main thread handles signals.
  bool handles_signals = false;
  Clock::time_point next_look;
  std::exception_ptr raised;
};

namespace {

/// Runs Python's signal handlers, and returns what one raised. Needs no GIL.
std::exception_ptr handle_signals() {
  const py::gil_scoped_acquire gil;
  return PyErr_CheckSignals() == 0 ? nullptr : std::make_exception_ptr(py::error_already_set());
}

}  // namespace

Worker::Worker() : state_(std::make_shared<State>()) {}

Context Worker::context(std::size_t thread_count) const {
  return Context(thread_count, {}, [state = state_] {
    if (state->caller == std::this_thread::get_id() && state->handles_signals && !state->raised &&
        Clock::now() >= state->next_look) {
      state->raised = handle_signals();
      state->is_cancelled = state->raised != nullptr;
      state->next_look = Clock::now() + signal_interval;
    }
    return state->is_cancelled.load();
  });
}

void Worker::run(const std::function<void()>& work) const {
  State& state = *state_;
  if (state.caller == std::this_thread::get_id())
    throw std::runtime_error("this object is in the middle of another call on the same thread");
  const bool handles_signals = py::int_(PyThread_get_thread_ident())
                                   .equal(from_module("threading", "main_thread")().attr("ident"));
  std::exception_ptr failure;
  PyThreadState* const thread = PyEval_SaveThread();
  // The lock is only ever waited for without the GIL, which its holder may need.
  std::unique_lock lock(state.mutex, std::defer_lock);
  while (!failure && !lock.try_lock_for(signal_interval)) {
    if (handles_signals) failure = handle_signals();
  }
  if (lock) {
    state.handles_signals = handles_signals;
    state.next_look = Clock::now() + signal_interval;
    state.caller = std::this_thread::get_id();
    try {
      work();
    } catch (...) {
      failure = std::current_exception();
    }
    if (state.raised) failure = std::exchange(state.raised, nullptr);
    state.is_cancelled = false;
    state.caller = std::thread::id();
    lock.unlock();
  }
  take_gil([&] { PyEval_RestoreThread(thread); });
  if (failure) std::rethrow_exception(failure);
}

void bind_plugins(py::module_& module);
void bind_study(py::module_& module);
void bind_shards(py::module_& module);

}  // namespace hullfit::python

PYBIND11_MODULE(_core, module) {
  namespace python = hullfit::python;
  pybind11::register_local_exception_translator(python::translate);
  python::bind_tables(module);
  python::bind_results(module);
  python::bind_commands(module);
  python::bind_plugins(module);
  python::bind_study(module);
  python::bind_shards(module);
}
