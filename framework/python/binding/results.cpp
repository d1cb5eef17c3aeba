// Results, their sets, and the commands that put questions to them.
#include <hullfit/api/replay.hpp>
#include <hullfit/api/responses.hpp>
#include <hullfit/host/files.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/outputs.hpp>
#include <hullfit/report/numbers.hpp>
#include <hullfit/report/terminal.hpp>
#include <hullfit/text/printable.hpp>

#include "binding.hpp"

namespace hullfit::python {
namespace {

/// Any of a set's methods, behind its lock.
template <typename Answer, typename... Given>
auto asking(Answer (*ask)(const Set&, Given...)) {
  return [ask](const SharedSet& shared, Given... given) {
    return shared.worker([&] { return ask(*shared.set, given...); });
  };
}

std::pair<double, double> ends_of(Interval interval) { return {interval.lower, interval.upper}; }

Value outline_of(const Set& set, std::size_t first, std::size_t second, const Vector& window) {
  Value::List polygons;
  for (const Polygon& polygon :
       set.outline(first, second, {{window.at(0), window.at(1)}, {window.at(2), window.at(3)}})) {
    Matrix corners;
    for (const Point2 corner : polygon) corners.push_back({corner.x, corner.y});
    polygons.emplace_back(corners);
  }
  return polygons;
}

std::tuple<Matrix, Vector, bool> polyhedron_of(const Set& set) {
  Polyhedron polyhedron = set.polyhedron();
  Matrix normals;
  Vector offsets;
  for (Halfspace& halfspace : polyhedron.halfspaces) {
    normals.push_back(std::move(halfspace.normal));
    offsets.push_back(halfspace.offset);
  }
  return {std::move(normals), std::move(offsets), polyhedron.exact};
}

Matrix bounds_of(const Set& set) {
  Matrix sides;
  for (const Interval side : set.bounds()) sides.push_back({side.lower, side.upper});
  return sides;
}

/// A result in its saved form, which owes nothing to the data. Questions go to its first entry.
class Saved {
 public:
  Saved(Value tree, std::string source, const Paths& folders,
        std::optional<host::Embedding> made_with = {})
      : tree_(std::move(tree)), source_(std::move(source)), made_with_(std::move(made_with)) {
    for (const auto& folder : folders) folders_.push_back(std::filesystem::absolute(folder));
  }

  static Saved parse(const std::string& json, const std::string& source, const Words& folders) {
    return Worker()([&] {
      Saved saved(host::parse_json(json, source), source, {folders.begin(), folders.end()});
      saved.result_.emplace(json, source);
      return saved;
    });
  }

  std::vector<py::bytes> folders() const { return absolute_names(folders_); }

  py::bytes json() const {
    return Worker()([&] { return host::to_json(tree_); });
  }

  /// Without the sets, which may be large, but for whether each is complete.
  std::string brief() const {
    Value::List entries;
    for (const Value& entry : tree_.at("results").list()) {
      const Value* set = entry.find("set");
      const Value* complete = set != nullptr && set->is_map() ? set->find("complete") : nullptr;
      entries.push_back(without(entry, "set"));
      entries.back().set("complete", complete == nullptr || *complete != Value(false));
    }
    return host::to_json(without(tree_, "results").set("results", std::move(entries)));
  }

  Saved select(std::size_t entry) const {
    Value tree = without(tree_, "results");
    tree.set("results", Value::List(1, tree_.at("results").list().at(entry)));
    return {std::move(tree), source_, folders_, made_with_};
  }

  SharedSet set() {
    const host::Embedding plugins = made_with_.value_or(embedding());
    return {worker_([&] { return open(plugins).set; }), worker_};
  }

  /// A table of new data, read as `predict` would.
  Data read(const Words& files, const Flags& given) {
    const api::FlagValues flags{given};
    return {worker_([&] {
      return host::load_table_for(result().model(), spec_of(files, nullptr, flags),
                                  result().data().reading, worker_.context(flags.thread_count()));
    })};
  }

  /// The columns that the model reads, and whether it reads any in another row.
  std::pair<Value, bool> reads() {
    return worker_([&] {
      const model::Model model = result().model().without_noise().without_outputs();
      return std::pair(Value(model.needed_columns()),
                       model.longest_lag() + model.longest_lead() > 0);
    });
  }

  py::tuple ask(const std::string& command, const Words& files, const Data* data,
                const Flags& given) {
    const host::Embedding plugins = made_with_.value_or(embedding());
    const api::FlagValues flags{given};
    return to_python(worker_([&] {
      const Context context = worker_.context(flags.thread_count());
      const host::SavedEstimate& estimate = open(plugins);
      if (command == "response") {
        return answers_of((flags.has("step") ? api::step_response : api::frequency_response)(
            result(), estimate, api::response_options(flags), context, {}));
      }
      const host::DataSpec spec = spec_of(files, data, flags);
      Answers answers =
          command == "simulate" ? simulate(spec, context) : replay(command, spec, flags, context);
      if (data != nullptr && data->arrays) data->arrays->require_unchanged(context);
      return answers;
    }));
  }

 private:
  static Value without(const Value& map, std::string_view key) {
    Value::Map rest;
    for (const auto& entry : map.map()) {
      if (entry.first != key) rest.push_back(entry);
    }
    return rest;
  }

  static Answers answers_of(api::Curves curves) {
    Answers answers{.notes = std::move(curves.notes), .warnings = std::move(curves.warnings)};
    for (api::Curves::Column& column : curves.columns) {
      answers.names.push_back(column.name);
      answers.columns.push_back(std::move(column.values));
    }
    return answers;
  }

  const host::SavedResult& result() {
    if (!result_) result_.emplace(host::to_json(tree_), source_);
    return *result_;
  }

  const host::SavedEstimate& open(const host::Embedding& plugins) {
    if (!estimate_) {
      estimate_ = result().estimate(tree_.at("results").list().front().at("name").text(),
                                    host::Registry(folders_, {}, plugins));
    }
    return *estimate_;
  }

  Answers simulate(const host::DataSpec& spec, const Context& context) {
    api::Simulation simulation = api::simulate(result(), *estimate_, spec, context);
    Answers answers = answers_of(std::move(simulation.curves));
    Value::Map fits;
    for (const auto& [output, percent] : simulation.fits)
      fits.emplace_back(output, percent ? Value(*percent) : Value());
    answers.details.set("fit_percent", std::move(fits));
    return answers;
  }

  Answers replay(const std::string& command, const host::DataSpec& spec,
                 const api::FlagValues& flags, const Context& context) {
    Answers answers{.names = {"row"}};
    const auto note = [&](const std::string& sentence) { answers.notes.push_back(sentence); };
    const auto warn = [&](const std::string& sentence) { answers.warnings.push_back(sentence); };
    const auto keep = [&](const analysis::Answers& batch) {
      const std::size_t count = batch.columns.size();
      if (answers.columns.empty()) {
        answers.names.insert(answers.names.end(), batch.columns.begin(), batch.columns.end());
        answers.columns.resize(1 + count);
      }
      for (const std::size_t row : batch.rows)
        answers.columns[0].push_back(static_cast<double>(row));
      for (std::size_t i = 0; i < batch.cells.size(); ++i)
        answers.columns[1 + i % count].push_back(batch.cells[i]);
    };
    const auto put = [&](analysis::Question&& question) {
      api::replay(result(), *estimate_, spec, question, {keep, note, warn}, context);
    };
    if (command == "predict") {
      put(analysis::Prediction(flags.has("noise-free")));
    } else if (command == "check") {
      put(analysis::Check(flags.has("all")));
    } else {
      put(std::move(*api::inversion_of(result(), flags.value("for").value_or(""),
                                       api::stated_search(flags), note)));
    }
    return answers;
  }

  /// These four never change.
  Value tree_;
  std::string source_;
  Paths folders_;
  /// The classes that were registered at the fit. A new definition may read a saved set otherwise.
  std::optional<host::Embedding> made_with_;
  /// Guards the rest, which is made on first use.
  Worker worker_;
  std::optional<host::SavedResult> result_;
  std::optional<host::SavedEstimate> estimate_;
};

Words words_of(const Value& list) {
  Words words;
  for (const Value& item : list.list()) words.push_back(item.text());
  return words;
}

Value text_of(const Value& tree, std::size_t width) {
  report::Summary summary{tree.at("headline").text(), words_of(tree.at("notes"))};
  for (const Value& group : tree.at("groups").list()) {
    summary.groups.push_back({group.at("heading").text(), {}, words_of(group.at("notes"))});
    for (const Value& row : group.at("grid").list())
      summary.groups.back().grid.push_back(words_of(row));
  }
  summary.refusals = words_of(tree.at("refusals"));
  return report::to_text(summary, width);
}

void write(const std::string& path, const std::string& content, const Words& inputs) {
  Worker().run([&] {
    const host::Destination destination(path);
    host::check_outputs({destination}, {inputs.begin(), inputs.end()});
    destination.write(content);
  });
}

py::bytes read_result(const std::string& path) {
  return Worker()([&] { return host::read_file(path, host::most_result_bytes); });
}

}  // namespace

py::object saved_of(Value tree, const Paths& folders) {
  return py::cast(Saved(std::move(tree), "the result", folders, embedding()));
}

void bind_results(py::module_& module) {
  py::class_<SharedSet>(module, "Set")
      .def("type", [](const SharedSet& shared) { return to_text(shared.set->type()); })
      .def("dimension", [](const SharedSet& shared) { return shared.set->dimension(); })
      .def("support", asking(+[](const Set& set, const Vector& x) { return set.support(x); }))
      .def("contains", asking(+[](const Set& set, const Vector& x) { return set.contains(x); }))
      .def("range", asking(+[](const Set& set, const Vector& x) { return ends_of(set.range(x)); }))
      .def("shape", asking(+[](const Set& set) { return name_of(set.shape()); }))
      .def("volume", asking(+[](const Set& set) { return set.volume(); }))
      .def("save", asking(+[](const Set& set) { return set.save(); }))
      .def("bounds", asking(bounds_of))
      .def("outline", asking(outline_of))
      .def("polyhedron", asking(polyhedron_of));
  py::class_<Saved>(module, "Saved")
      .def(py::init(&Saved::parse))
      .def("folders", &Saved::folders)
      .def("json", &Saved::json)
      .def("brief", &Saved::brief)
      .def("select", &Saved::select)
      .def("set", &Saved::set)
      .def("read", &Saved::read)
      .def("reads", &Saved::reads)
      .def("ask", &Saved::ask);
  module.def("write", write)
      .def("read_result", read_result)
      .def("text_of", text_of)
      .def("printable", [](const Value& text) { return to_text(text::printable(text.text())); })
      .def("outward",
           [](double lower, double upper) {
             return report::outward({lower, upper});
           })
      .def("version", host::version)
      .def("prefix", [] { return py::bytes(host::installation_prefix().string()); });
}

}  // namespace hullfit::python
