// Estimators and set types that are written in Python, as the host sees them. They are reached
// through the classes of `hullfit._bridge`, which check each answer's form.
#include <fmt/format.h>

#include <hullfit/analysis/membership.hpp>
#include <hullfit/contract/checks.hpp>
#include <hullfit/expression/function.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>
#include <hullfit/sets/estimates.hpp>
#include <hullfit/sets/saved.hpp>
#include <hullfit/text/names.hpp>

#include "binding.hpp"
#include "gil.hpp"

namespace hullfit::python {
namespace {

/// Both are in the order of their enums.
const Words assumption_names{"noise_bound", "energy_bound",    "regressor_bounds",
                             "outliers",    "several_outputs", "prior",
                             "nonlinear",   "constraints",     "output_error"};
const Words option_type_names{"flag", "integer", "number", "choice", "text", "vector", "matrix"};

template <typename Enum>
Enum named(const Value& name, const Words& names, std::string_view what) {
  const auto found = std::ranges::find(names, name.text());
  if (found == names.end()) {
    throw InputError(
        fmt::format("'{}' is not {}; {}", name.text(), what, text::suggest(name.text(), names)));
  }
  return static_cast<Enum>(found - names.begin());
}

std::vector<Assumption> assumptions_of(const Value& names) {
  std::vector<Assumption> assumptions;
  for (const Value& name : names.list())
    assumptions.push_back(named<Assumption>(name, assumption_names, "an assumption"));
  return assumptions;
}

Option option_of(const Value& tree) {
  Option option{
      .name = tree.at("name").text(),
      .help = tree.at("help").text(),
      .types = {named<OptionType>(tree.at("kind"), option_type_names, "a kind of option")},
      .default_value = tree.at("default"),
      .range = {tree.at("low").number(), tree.at("high").number()}};
  for (const Value& choice : tree.at("choices").list()) option.choices.push_back(choice.text());
  return option;
}

Declaration declaration_of(const Value& tree) {
  Declaration declaration{
      .name = tree.at("name").text(),
      .summary = tree.at("summary").text(),
      .meaning = named<Meaning>(tree.at("meaning"), {"constant", "varying"}, "a meaning"),
      .honours = assumptions_of(tree.at("honours")),
      .needs_one_of = assumptions_of(tree.at("needs_one_of")),
      .preference = static_cast<int>(std::clamp(tree.at("preference").number(), -1e9, 1e9)),
      // Each call has an object of its own.
      .extensions = Value::Map{{"concurrent", true}}};
  for (const Value& option : tree.at("options").list())
    declaration.options.push_back(option_of(option));
  try {
    host::check_declaration(declaration);
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
  return declaration;
}

Estimate estimate_of(const Value& tree, std::shared_ptr<const Set> set) {
  Estimate estimate{.set = std::move(set),
                    .center = tree.at("center").vector(),
                    .tight = tree.at("tight").flag(),
                    .certified = tree.at("certified").flag(),
                    .details = tree.at("details"),
                    .extensions = tree.at("extensions")};
  for (const Value& note : tree.at("notes").list()) estimate.notes.push_back(note.text());
  if (const Value* conflict = tree.find("conflict")) {
    estimate.conflict = Conflict{.scale = conflict->at("scale").number()};
    for (const Value& sample : conflict->at("samples").list())
      estimate.conflict->samples.push_back(sample.count());
  }
  return estimate;
}

std::shared_ptr<const Set> ready_made(const Value& saved) {
  std::shared_ptr<const Set> set = sets::load(saved);
  if (!set) {
    throw InputError(fmt::format("a set of type '{}' is neither ready-made nor among its set_types",
                                 saved.at("type").text()));
  }
  return set;
}

/// A Python object whose methods any thread may call, with or without the GIL.
class Bridge {
 public:
  explicit Bridge(py::object object) : object_(share(std::move(object))) {}

  /// Holds the GIL while `work` runs, and gives it a function that calls a method by name. What
  /// Python raises leaves as a C++ exception that holds no Python object.
  template <typename Work>
  auto operator()(const Work& work) const {
    const HeldGil gil;
    try {
      return work([this](const char* method, const auto&... arguments) {
        return call(object_->attr(method), py::make_tuple(arguments...));
      });
    } catch (const py::error_already_set& error) {
      rethrow(error);
    }
  }

 private:
  static py::object call(const py::object& function, const py::tuple& arguments) {
    PyObject* result = nullptr;
    take_gil([&] { result = PyObject_CallObject(function.ptr(), arguments.ptr()); });
    if (result == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(result);
  }

  [[noreturn]] static void rethrow(const py::error_already_set& error) {
    if (error.matches(PyExc_KeyboardInterrupt)) throw Cancelled();
    std::string message;
    try {
      const py::object trace = error.trace() ? error.trace() : py::none();
      const py::object describe = py::module_::import("hullfit._bridge").attr("describe_failure");
      message = to_value(call(describe, py::make_tuple(error.value(), trace))).text();
    } catch (const py::error_already_set& second) {
      if (second.matches(PyExc_KeyboardInterrupt)) throw Cancelled();
      message = error.what();
    }
    throw std::runtime_error(message);
  }

  std::shared_ptr<py::object> object_;
};

/// Over a `SetBridge`. A method that answers None gets the generic form.
class PythonSet final : public Set {
 public:
  explicit PythonSet(const py::object& bridge)
      : Set(bridge.attr("type").cast<std::string>(), bridge.attr("dimension").cast<std::size_t>()),
        noise_(bridge.attr("estimated_noise").cast<Vector>()),
        bridge_(bridge) {}

 protected:
  double do_support(VectorView direction) const override {
    return ask("support", direction).number();
  }

  bool do_contains(VectorView point) const override {
    if (const Value answer = ask("contains", point); !answer.is_null()) return answer.flag();
    if (!membership_) membership_.emplace(*this);
    return membership_->may_contain(point);
  }

  Value do_save() const override { return ask("save"); }

  Polyhedron do_polyhedron() const override {
    const Value answer = ask("polyhedron");
    if (answer.is_null()) return Set::do_polyhedron();
    return {sets::load_halfspaces(answer), answer.at("exact").flag()};
  }

  std::optional<double> do_volume() const override {
    const Value answer = ask("volume");
    return answer.is_null() ? std::nullopt : std::optional(answer.number());
  }

  Vector do_estimated_noise() const override { return noise_; }

 private:
  template <typename... Vectors>
  Value ask(const char* method, Vectors... vectors) const {
    return bridge_([&](const auto& call) { return to_value(call(method, to_array(vectors)...)); });
  }

  Vector noise_;
  Bridge bridge_;
  mutable std::optional<analysis::HullMembership> membership_;
};

/// A read-only array that keeps the column's numbers alive.
py::array view_of(const Column& column) {
  auto owned = std::make_unique<Column>(column);
  const py::capsule owner(owned.get(), [](void* kept) { delete static_cast<Column*>(kept); });
  const py::ssize_t stride = owned.release()->is_constant() ? 0 : sizeof(double);
  py::array_t<double> view({static_cast<py::ssize_t>(column.size())}, {stride}, column.data(),
                           owner);
  view.attr("setflags")(false);
  return view;
}

py::list views_of(const std::vector<Column>& columns) {
  py::list views;
  for (const Column& column : columns) views.append(view_of(column));
  return views;
}

Vector ends_of(const Box& box) {
  Vector ends;
  for (const Interval side : box) ends.insert(ends.end(), {side.lower, side.upper});
  return ends;
}

Interval range_of(const Function& function, const Box& parameters, const Box& inputs = {}) {
  const expression::Image image = expression::image_of(function, parameters, inputs);
  return image.defined == expression::Defined::nowhere ? empty_interval : image.range;
}

/// `_core.Problem`.
class SharedProblem {
 public:
  SharedProblem(Problem problem, Context context)
      : problem_(std::move(problem)), context_(std::move(context)) {}

  /// What is neither a column nor a set.
  Value facts() const {
    Value::List stated;
    for (const Assumption each : stated_assumptions(problem_))
      stated.emplace_back(assumption_names.at(static_cast<std::size_t>(each)));
    Matrix rounding{{problem_.output_rounding().relative, problem_.output_rounding().absolute}};
    if (!problem_.nonlinear()) {
      for (const Rounding each : problem_.regressor_rounding())
        rounding.push_back({each.relative, each.absolute});
    }
    Value::List constraints;
    for (const Constraint& each : problem_.constraints()) {
      constraints.emplace_back(Value::List{each.text, each.is_equality, ends_of(each.coefficients),
                                           ends_of({each.offset})});
    }
    const std::optional<double> energy = problem_.energy_bound();
    return Value::Map{{"parameters", problem_.parameter_names()},
                      {"stated", std::move(stated)},
                      {"output_count", problem_.output_count()},
                      {"outliers", problem_.outlier_count()},
                      {"energy_bound", energy ? Value(*energy) : Value()},
                      {"prior", ends_of(problem_.prior())},
                      {"rounding", rounding},
                      {"constraints", std::move(constraints)}};
  }

  py::dict columns() const {
    py::dict columns;
    columns["outputs"] = view_of(problem_.outputs());
    if (problem_.noise_bound()) columns["noise_bound"] = view_of(*problem_.noise_bound());
    if (problem_.output_error())
      columns["past_bounds"] = views_of(problem_.output_error()->past_bounds);
    if (problem_.nonlinear()) return columns;
    columns["regressors"] = views_of(problem_.regressors());
    columns["regressor_bounds"] = views_of(problem_.regressor_bounds());
    return columns;
  }

  py::array data_rows() const {
    Vector rows(problem_.sample_count());
    for (std::size_t k = 0; k < rows.size(); ++k)
      rows[k] = static_cast<double>(problem_.data_row(k));
    return to_array(rows);
  }

  std::optional<SharedSet> prior_set() const {
    if (!problem_.prior_set()) return std::nullopt;
    return SharedSet{problem_.prior_set(), worker_};
  }

  void check_cancelled() const { context_.check_cancelled(); }

  py::tuple feasible() const {
    const Estimate found =
        worker_([&] { return sets::estimate_feasible_set(problem_, {}, context_); });
    const py::object answer = found.conflict
                                  ? py::make_tuple(found.conflict->samples, found.conflict->scale)
                                  : py::cast(SharedSet{found.set, worker_});
    return py::make_tuple(answer, found.tight, found.certified, found.notes);
  }

  /// The ends of each constraint's function over a box, or else of the model at each row.
  py::array enclose(const Vector& lower, const Vector& upper, bool of_constraints) const {
    const Box box = sets::load_box(Value::Map{{"lower", lower}, {"upper", upper}});
    return to_array(worker_([&] {
      const StandardArithmetic standard;
      if (!of_constraints) return ends_of(enclose_model(problem_.nonlinear().value(), box));
      Box ranges;
      for (const Constraint& each : problem_.constraints())
        ranges.push_back(range_of(each.function, box));
      return ends_of(ranges);
    }));
  }

 private:
  Box enclose_model(const NonlinearModel& model, const Box& box) const {
    Box ranges;
    for (std::size_t k = 0; k < problem_.sample_count(); ++k) {
      context_.check_cancelled();
      Box inputs;
      for (const ModelInput& x : model.inputs) {
        inputs.push_back(
            expression::around(x.values[k], expression::add_upward(x.rounding[k], x.accuracy[k])));
      }
      for (const Function& output : model.outputs) ranges.push_back(range_of(output, box, inputs));
    }
    return ranges;
  }

  Problem problem_;
  Context context_;
  /// For the prior set, and for the feasible set, which reads that.
  Worker worker_;
};

/// Over an `EstimatorBridge`. A set of the library crosses in its saved form, so that the host
/// never shares one with Python's threads.
class PythonEstimator final : public SetEstimator {
 public:
  PythonEstimator(const Value& declaration, py::object bridge)
      : SetEstimator(declaration_of(declaration)), bridge_(std::move(bridge)) {}

 protected:
  Estimate do_estimate(const Problem& problem, const Options& options,
                       const Context& context) const override {
    std::shared_ptr<const Set> set;
    const Value tree = bridge_([&](const auto& call) {
      const py::tuple answer = call("estimate", SharedProblem(problem, context), options.values());
      if (!answer[1].is_none()) set = std::make_shared<PythonSet>(answer[1]);
      return to_value(answer[0]);
    });
    if (const Value* saved = tree.find("set")) set = ready_made(*saved);
    return estimate_of(tree, std::move(set));
  }

  std::shared_ptr<const Set> do_load_set(const Value& saved) const override {
    if (saved.find("fields") == nullptr) return ready_made(saved);
    return bridge_(
        [&](const auto& call) { return std::make_shared<PythonSet>(call("load_set", saved)); });
  }

  std::optional<std::string> do_refusal(const Problem& problem,
                                        const Options& options) const override {
    const Value reason = bridge_([&](const auto& call) {
      return to_value(call("refusal", SharedProblem(problem, {}), options.values()));
    });
    return reason.is_null() ? std::nullopt : std::optional(reason.text());
  }

 private:
  Bridge bridge_;
};

host::Plugin plugin_of(const Value& declaration, py::object bridge, std::string origin) {
  return {.estimator = std::make_shared<PythonEstimator>(declaration, std::move(bridge)),
          .origin = std::move(origin)};
}

/// Guarded by the GIL.
host::Embedding& registered() {
  static host::Embedding embedding;
  return embedding;
}

bool unregister(const std::string& name) {
  // Dropping the last reference runs Python's code, so that waits until the list is whole again.
  const std::vector<host::Plugin> before = registered().plugins;
  return std::erase_if(registered().plugins,
                       [&](const host::Plugin& each) { return each.name() == name; }) > 0;
}

void register_plugin(const host::Plugin& plugin) {
  // It throws if an installed plugin has the name.
  Worker().run([&] { const host::Registry trial({}, {}, {{plugin}}); });
  std::vector<host::Plugin>& plugins = registered().plugins;
  const auto earlier = std::ranges::find(plugins, plugin.name(), &host::Plugin::name);
  if (earlier == plugins.end()) {
    plugins.push_back(plugin);
  } else if (earlier->origin == plugin.origin) {
    const host::Plugin dropped_last = std::exchange(*earlier, plugin);
  } else {
    throw InputError(fmt::format("{} has the name of {}; give it another, or unregister that first",
                                 plugin.describe(), earlier->describe()));
  }
}

/// `problem` is null, a file's name or a tree. `name` is the class's.
Value check_plugin(const host::Plugin& plugin, const std::string& name, const Value& problem,
                   const Vector& truth) {
  const Worker worker;
  const contract::Verdict verdict = worker([&] {
    if (problem.is_null()) return contract::check_contract(*plugin.estimator, worker.context(1));
    const host::Node pipeline =
        problem.is_text() ? host::load_yaml(problem.text())
                          : host::Node::from_value(problem, host::make_origin("the problem"));
    return contract::check_problem(*plugin.estimator, pipeline, truth, worker.context(1));
  });
  const std::string command = fmt::format(
      "hullfit.check_plugin({}, \"{}\"{})", name, contract::counter_example_file,
      verdict.truth.empty() ? "" : fmt::format(", truth=[{}]", fmt::join(verdict.truth, ", ")));
  return Value::Map{{"passed", verdict.passed()},
                    {"runs", verdict.runs},
                    {"clause", verdict.breach ? Value(verdict.breach->clause) : Value()},
                    {"counter_example", verdict.counter_example},
                    {"truth", verdict.truth},
                    {"warnings", verdict.warnings},
                    {"text", contract::to_text(verdict, plugin.describe(), {command})}};
}

SharedSet make_set(const Value& saved) {
  const Worker worker;
  return {worker([&] {
            try {
              const StandardArithmetic standard;
              return ready_made(saved);
            } catch (const std::invalid_argument& error) {
              throw InputError(error.what());
            }
          }),
          worker};
}

}  // namespace

host::Embedding embedding() { return registered(); }

void bind_plugins(py::module_& module) {
  py::class_<SharedProblem>(module, "Problem")
      .def("facts", &SharedProblem::facts)
      .def("columns", &SharedProblem::columns)
      .def("data_rows", &SharedProblem::data_rows)
      .def("prior_set", &SharedProblem::prior_set)
      .def("check_cancelled", &SharedProblem::check_cancelled)
      .def("feasible", &SharedProblem::feasible)
      .def("enclose", &SharedProblem::enclose);
  py::class_<host::Plugin>(module, "Plugin")
      .def(py::init(&plugin_of))
      .def("register", register_plugin)
      .def("check", check_plugin);
  module.def("unregister", unregister).def("make_set", make_set);
}

}  // namespace hullfit::python
