// A study, and its results as columns and as files' contents.
#include <hullfit/api/study.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/study.hpp>

#include "binding.hpp"
#include "summary.hpp"

namespace hullfit::python {
namespace {

/// A list of each item's figure.
template <typename Item, typename Figure>
Value column_of(const std::vector<Item>& items, const Figure& figure) {
  Value::List cells;
  cells.reserve(items.size());
  for (const Item& item : items) cells.emplace_back(std::invoke(figure, item));
  return cells;
}

/// The varied keys' columns. One is of numbers if all its values are.
template <typename Item>
Value::Map keys_of(const host::StudyResult& result, const std::vector<Item>& items) {
  Value::Map columns;
  for (std::size_t axis = 0; axis < result.axes.size(); ++axis) {
    const bool is_numeric = std::ranges::all_of(
        result.axes[axis].labels,
        [](const std::string& label) { return host::parse_number(label).has_value(); });
    columns.emplace_back(result.axes[axis].key, column_of(items, [&](const Item& item) {
                           const std::string& label = result.label(item.point, axis);
                           return is_numeric ? Value(*host::parse_number(label)) : Value(label);
                         }));
  }
  return columns;
}

class Study {
 public:
  Study(Task task, bool all_methods) : pipeline_text_(host::to_yaml(task.request.pipeline)) {
    task.request.is_comparison = task.request.all_methods = all_methods;
    const Worker worker;
    worker.run([&] {
      const Context context = worker.context(task.flags.thread_count());
      api::Study study(task.request);
      inputs_ = study.inputs();
      result_ = std::move(study).run(context);
      task.require_unchanged(context);
    });
    if (task.file) inputs_.push_back(*task.file);
  }

  std::vector<py::bytes> inputs() const { return absolute_names(inputs_); }
  Value warnings() const { return report::warnings_of(result_); }
  Value summary() const { return value_of(report::summarize(result_)); }

  Value runs() const {
    using Run = host::StudyRun;
    const std::vector<Run>& runs = result_.runs;
    Value::Map columns = keys_of(result_, runs);
    const auto add = [&](const std::string& name, const auto& figure) {
      columns.emplace_back(name, column_of(runs, figure));
    };
    add("seed", [](const Run& run) { return run.seed == 0 ? Value() : Value(run.seed); });
    add("estimator", &Run::estimator);
    add("status", [](const Run& run) { return std::string(name_of(run.status)); });
    add("holds_truth",
        [](const Run& run) { return run.holds_truth ? Value(*run.holds_truth) : Value(); });
    for (std::size_t j = 0; j < result_.quantities.size(); ++j) {
      add(result_.quantities[j] + "_lower", [j](const Run& run) { return run.ends(j).lower; });
      add(result_.quantities[j] + "_upper", [j](const Run& run) { return run.ends(j).upper; });
    }
    add("volume", &Run::volume);
    add("seconds", &Run::seconds);
    add("message", &Run::message);
    return columns;
  }

  Value medians() const {
    using host::Tally;
    const std::vector<Tally> tallies = host::tally(result_);
    Value::Map columns = keys_of(result_, tallies);
    const auto add = [&](const std::string& name, const auto& figure) {
      columns.emplace_back(name, column_of(tallies, figure));
    };
    const auto add_quartiles = [&](const std::string& name,
                                   const std::function<host::Quartiles(const Tally&)>& of) {
      add(name, [&](const Tally& each) { return of(each).median; });
      add(name + "_q1", [&](const Tally& each) { return of(each).lower; });
      add(name + "_q3", [&](const Tally& each) { return of(each).upper; });
    };
    add("estimator", &Tally::estimator);
    for (std::size_t i = 0; i < host::run_status_names.size(); ++i)
      add(std::string(host::run_status_names.at(i)),
          [i](const Tally& each) { return each.counts.at(i); });
    if (result_.seeds > 0) add("held", &Tally::held);
    for (std::size_t j = 0; j < result_.quantities.size(); ++j)
      add_quartiles(result_.quantities[j] + "_width",
                    [j](const Tally& each) { return each.widths[j]; });
    add_quartiles("volume", &Tally::volume);
    add_quartiles("seconds", &Tally::seconds);
    return columns;
  }

  /// For each varied key: its name, its scale's, and its values' places on that, if they have any.
  Value axes() const {
    return column_of(result_.axes, [](const host::StudyAxis& axis) {
      return Value::List{axis.key, axis.scale, axis.positions};
    });
  }

  py::bytes content(const std::string& format) const {
    return report::to_format(result_, format, pipeline_text_);
  }

 private:
  std::string pipeline_text_;
  Paths inputs_;
  host::StudyResult result_;
};

}  // namespace

void bind_study(py::module_& module) {
  py::class_<Study>(module, "Study")
      .def(py::init<Task, bool>())
      .def("inputs", &Study::inputs)
      .def("warnings", &Study::warnings)
      .def("summary", &Study::summary)
      .def("runs", &Study::runs)
      .def("medians", &Study::medians)
      .def("axes", &Study::axes)
      .def("content", &Study::content);
}

}  // namespace hullfit::python
