// The commands that run a pipeline.
#include <hullfit/api/track.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/orders.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/declarations.hpp>
#include <hullfit/report/html.hpp>
#include <hullfit/report/orders.hpp>
#include <hullfit/report/track.hpp>
#include <hullfit/text/names.hpp>

#include "binding.hpp"
#include "summary.hpp"

namespace hullfit::python {
namespace {

/// For the training rows' bands in a report.
constexpr double scoring_seconds = 1;

Task task_of(host::Node pipeline, const Flags& flags, const Data* data, const Data* validation) {
  Task task{.request = {std::move(pipeline)}, .flags = {flags}};
  task.request.plugin_folders = task.flags.plugin_folders();
  task.request.embedding = embedding();
  task.request.all_methods = task.flags.has("all-methods");
  host::Tables& tables = task.request.tables;
  for (const auto& [given, table] :
       {std::pair(data, &tables.data), std::pair(validation, &tables.validation)}) {
    if (given == nullptr) continue;
    *table = given->table;
    if (given->arrays) task.arrays.push_back(given->arrays);
  }
  return task;
}

Task task_of_fit(const Words& files, const Words& equations, const Flags& flags, const Data* data,
                 const Data* validation) {
  Task task = task_of(api::fit_pipeline({flags}, files, equations), flags, data, validation);
  task.request.finds_parameters = !api::has_orders(task.flags);
  return task;
}

/// `pipeline` is a file's name, or a tree.
Task task_of_pipeline(const Value& pipeline, const Flags& flags, const Data* data,
                      const Data* validation) {
  host::Node tree = pipeline.is_text()
                        ? host::load_yaml(pipeline.text())
                        : host::Node::from_value(pipeline, host::make_origin("the pipeline"));
  api::change_pipeline(tree, {flags});
  Task task = task_of(std::move(tree), flags, data, validation);
  if (pipeline.is_text()) task.file = pipeline.text();
  return task;
}

std::vector<py::bytes> inputs_of(const Task& task) {
  Paths inputs = api::pipeline_of(task.request).inputs();
  if (task.file) inputs.push_back(*task.file);
  return absolute_names(inputs);
}

/// A finished job. It keeps the data and the estimators' own sets, for a report or a plot.
class Run {
 public:
  Run(Task task, bool is_comparison) : task_(std::move(task)) {
    task_.request.is_comparison = is_comparison;
    task_.request.extras.saved_sets = true;
    worker_.run([&] {
      api::Job job(task_.request);
      const Context context = worker_.context(task_.flags.thread_count());
      table_ = job.load(context);
      const host::Registry registry = job.registry();
      warnings_ = registry.warnings();
      job.plan(registry);
      job.estimate(context);
      task_.require_unchanged(context);
      folders_ = job.plugin_folders();
      run_ = std::move(job).run();
      summary_ = value_of(report::summarize(run_));
      for (const host::Outcome& outcome : run_.outcomes) {
        if (outcome.status != host::Status::ok)
          warnings_.push_back(outcome.step.name + ": " + report::explain(outcome, run_));
      }
    });
  }

  py::object saved() {
    return saved_of(worker_([&] { return host::to_value(run_); }), folders_);
  }
  Value summary() const { return summary_; }
  Value warnings() const { return warnings_; }
  Value pipeline() const { return run_.pipeline.tree.to_value(); }

  Data table() const {
    worker_.run([&] { task_.require_unchanged(worker_.context(task_.flags.thread_count())); });
    return {*table_};
  }

  py::bytes report() {
    return worker_([&] {
      const Context context = worker_.context(task_.flags.thread_count());
      // The sets work lazily on the data, and would remember what they found in changed ones.
      task_.require_unchanged(context);
      for (host::Outcome& outcome : run_.outcomes) {
        if (!outcome.has_set() || (outcome.training && outcome.training->width_rows > 0)) continue;
        outcome.training =
            analysis::score(*outcome.estimate.set, run_.dataset.training, scoring_seconds, context);
      }
      std::string page = report::to_html(run_, host::to_yaml(run_.pipeline.tree), context);
      task_.require_unchanged(context);
      return page;
    });
  }

 private:
  Task task_;
  Worker worker_;
  std::optional<data::Table> table_;
  Paths folders_;
  host::Run run_;
  Value summary_;
  Words warnings_;
};

/// The row's number, both ends of each interval, and 1 for a conflict.
Vector cells_of(const api::TrackedRow& row) {
  Vector cells{static_cast<double>(row.row)};
  for (const Interval side : api::intervals_of(row)) {
    cells.push_back(side.is_empty() ? std::nan("") : side.lower);
    cells.push_back(side.is_empty() ? std::nan("") : side.upper);
  }
  cells.push_back(row.conflict ? 1 : 0);
  return cells;
}

/// A track of a task's own data, or of rows that come one at a time.
class Tracking {
 public:
  explicit Tracking(Task task) : task_(std::move(task)) {
    worker_.run([&] {
      pipeline_ = api::pipeline_of(task_.request);
      folders_ = task_.request.plugin_folders;
      folders_.insert(folders_.end(), pipeline_.plugin_path.begin(), pipeline_.plugin_path.end());
      registry_.emplace(folders_, host::Guard(), task_.request.embedding);
      track_ = track_of(pipeline_);
    });
  }

  Value warnings() const { return registry_->warnings(); }

  std::pair<Value, Value> names() const {
    return worker_([&] {
      return std::pair<Value, Value>(track_->parameter_names(), track_->derived_names());
    });
  }

  void push(const Data& row) {
    worker_.run([&] {
      if (!is_bound_) bind(row.table);
      track_->require_running();
      track_->push(row.table);
    });
  }

  py::tuple step() {
    const auto [answer, notes] = worker_([&] {
      const auto row = track_->step() ? std::optional(track_->answer()) : std::nullopt;
      std::ranges::move(track_->take_notes(), std::back_inserter(notes_));
      return std::pair(row, Value(std::exchange(notes_, {})));
    });
    if (!answer) return py::make_tuple(py::none(), notes);
    return py::make_tuple(py::make_tuple(to_array(cells_of(*answer)), answer->certified), notes);
  }

  /// The rows, and the report.
  py::tuple follow() {
    Answers answers{.names = {"row"}, .warnings = registry_->warnings()};
    const std::string page = worker_([&] {
      report::TrackRecord record;
      api::Follower follower(*track_, api::rows_between_answers(task_.flags),
                             {[&](const api::TrackedRow& row) { append(row, answers.columns); },
                              [&](const api::TrackedRow& row) {
                                record.add(row.row, api::intervals_of(row), row.conflict);
                              },
                              [] {}});
      follower.read();
      follower.tell_last_row();
      task_.require_unchanged(track_->context());
      const Words names = track_->interval_names();
      for (const std::string& name : names)
        answers.names.insert(answers.names.end(), {name + "_lower", name + "_upper"});
      answers.names.emplace_back("event");
      answers.notes = track_->take_notes();
      if (const std::size_t count = track_->skipped_count(); count > 0)
        answers.notes.push_back(text::counted(count, "row") + " skipped for missing values");
      return report::to_html(record, {track_->source(), names, host::parse_track(pipeline_.tree),
                                      track_->notes(), host::to_yaml(pipeline_.tree)});
    });
    return py::make_tuple(to_python(answers), py::bytes(page));
  }

  py::object saved() {
    return saved_of(worker_([&] { return track_->result(); }), folders_);
  }

 private:
  std::unique_ptr<api::Track> track_of(const host::Pipeline& pipeline) const {
    return std::make_unique<api::Track>(pipeline, *registry_,
                                        task_.flags.value("estimator").value_or(""),
                                        worker_.context(task_.flags.thread_count()));
  }

  /// A row with the wrong names leaves things as they were.
  void bind(const data::Table& first_row) {
    host::Pipeline pipeline = pipeline_;
    if (task_.request.finds_parameters)
      notes_ = api::find_parameters(pipeline, task_.request.tables, first_row);
    pipeline.data.rows.reset();
    std::unique_ptr<api::Track> track = track_of(pipeline);
    track->bind(first_row);
    track_ = std::move(track);
    is_bound_ = true;
  }

  static void append(const api::TrackedRow& row, Matrix& columns) {
    const Vector cells = cells_of(row);
    columns.resize(cells.size());
    for (std::size_t j = 0; j < cells.size(); ++j) columns[j].push_back(cells[j]);
  }

  Task task_;
  Worker worker_;
  host::Pipeline pipeline_;
  Paths folders_;
  std::optional<host::Registry> registry_;
  std::unique_ptr<api::Track> track_;
  bool is_bound_ = false;
  Words notes_;
};

py::tuple orders(const Task& task) {
  const Worker worker;
  const host::OrderComparison comparison = worker([&] {
    const Context context = worker.context(task.flags.thread_count());
    host::OrderComparison found =
        host::compare_orders(api::pipeline_of(task.request), api::order_grid(task.flags), context);
    task.require_unchanged(context);
    return found;
  });
  return py::make_tuple(host::to_json(host::to_value(comparison)),
                        value_of(report::summarize(comparison)));
}

std::string plugins(const Words& folders) {
  const host::Embedding own = embedding();
  return Worker()([&] {
    const host::Registry registry({folders.begin(), folders.end()}, {}, own);
    Value::List entries;
    for (const host::Plugin& plugin : registry.plugins())
      entries.push_back(report::to_value(plugin));
    return host::to_json(Value::Map{{"plugins", entries}, {"warnings", registry.warnings()}});
  });
}

}  // namespace

Value value_of(const report::Summary& summary) {
  Value::List groups;
  for (const report::Group& group : summary.groups) {
    groups.emplace_back(
        Value::Map{{"heading", group.heading}, {"grid", group.grid}, {"notes", group.notes}});
  }
  return Value::Map{{"headline", summary.headline},
                    {"notes", summary.notes},
                    {"groups", std::move(groups)},
                    {"refusals", summary.refusals}};
}

void Task::require_unchanged(const Context& context) const {
  for (const auto& table : arrays) table->require_unchanged(context);
}

void bind_commands(py::module_& module) {
  py::class_<Task>(module, "Task")
      .def_static("of_fit", task_of_fit)
      .def_static("of_pipeline", task_of_pipeline)
      .def("inputs", inputs_of);
  py::class_<Run>(module, "Run")
      .def(py::init<Task, bool>())
      .def("saved", &Run::saved)
      .def("summary", &Run::summary)
      .def("warnings", &Run::warnings)
      .def("pipeline", &Run::pipeline)
      .def("table", &Run::table)
      .def("report", &Run::report);
  py::class_<Tracking>(module, "Tracking")
      .def(py::init<Task>())
      .def("warnings", &Tracking::warnings)
      .def("names", &Tracking::names)
      .def("push", &Tracking::push)
      .def("step", &Tracking::step)
      .def("follow", &Tracking::follow)
      .def("saved", &Tracking::saved);
  module.def("orders", orders).def("plugins", plugins);
}

}  // namespace hullfit::python
