// A fit in partitions. What travels between processes can be pickled.
#include <fmt/core.h>

#include <hullfit/api/sharded_fit.hpp>
#include <hullfit/text/names.hpp>

#include "binding.hpp"
#include "summary.hpp"

namespace hullfit::python {
namespace {

using api::Digest;
using api::Pass;
using Numbers = py::array_t<double, py::array::c_style>;

/// Each of these lists a struct's members once, for writing and for reading.
void members(model::Excerpt& each, auto& visit) { visit(each.rows, each.readings, each.digits); }
void members(Interval& each, auto& visit) { visit(each.lower, each.upper); }
void members(solve::Witness& each, auto& visit) { visit(each.point, each.scale); }
void members(Pass& each, auto& visit) { visit(each.known, each.witnesses, each.wants_facets); }
void members(solve::SumOfSquares& each, auto& visit) {
  visit(each.factor, each.rounding, each.row_count);
}
void members(api::Tally& each, auto& visit) {
  visit(each.samples, each.skipped, each.undecided, each.first_undecided_row, each.ranges,
        each.squares);
}
void members(Digest& each, auto& visit) {
  visit(each.kept, each.tally, each.objects, each.complete, each.is_nearly_dependent);
}

/// Moves a struct to a flat list of numbers and arrays, or back.
class State {
 public:
  State() = default;
  explicit State(py::list items) : items_(std::move(items)), is_reading_(true) {}

  const py::list& items() const { return items_; }
  void operator()(auto&... parts) { (transfer(parts), ...); }

 private:
  template <typename Part>
  void transfer(Part& part) {
    if constexpr (std::is_enum_v<Part>) {
      auto number = static_cast<std::size_t>(part);
      transfer(number);
      part = static_cast<Part>(number);
    } else if constexpr (!std::is_arithmetic_v<Part>) {
      members(part, *this);
    } else if (is_reading_) {
      part = items_[next_++].cast<Part>();
    } else {
      items_.append(part);
    }
  }

  template <typename Item>
  void transfer(std::vector<Item>& items) {
    std::size_t size = items.size();
    transfer(size);
    items.resize(size);
    for (Item& item : items) transfer(item);
  }

  void transfer(Column& column) {
    if (!is_reading_) return items_.append(to_array({column.data(), column.size()}));
    const auto numbers = items_[next_++].cast<Numbers>();
    column = Vector(numbers.data(), numbers.data() + numbers.size());
  }

  py::list items_;
  bool is_reading_ = false;
  std::size_t next_ = 0;
};

template <typename Struct>
void bind_portable(py::module_& module, const char* name) {
  const auto get = [](Struct each) {
    State state;
    state(each);
    return state.items();
  };
  const auto set = [](const py::list& items) {
    Struct each;
    State state(items);
    state(each);
    return each;
  };
  py::class_<Struct>(module, name).def(py::init()).def(py::pickle(get, set));
}

/// The scheduler runs many tasks at once, so each has one thread.
template <typename Work>
auto on_one_thread(const Work& work) {
  const Worker worker;
  return worker([&] { return work(worker.context(1)); });
}

Digest digest(const api::Sharding& sharding, const Pass& pass, const Data& shard) {
  return on_one_thread(
      [&](const Context& context) { return sharding.digest(pass, shard.table, context); });
}

Digest merge(const api::Sharding& sharding, const Pass& pass, const Digest& earlier,
             const Digest& later, double shift) {
  return on_one_thread(
      [&](const Context& context) { return sharding.merge(pass, earlier, later, shift, context); });
}

bool take(api::ShardedFit& fit, const Digest& whole) {
  return on_one_thread([&](const Context& context) { return fit.take(whole, context); });
}

/// The saved result, the summary and the warnings.
py::tuple finish(const api::ShardedFit& fit) {
  Value tree;
  report::Summary summary;
  Words warnings;
  const Worker worker;
  worker.run([&] {
    const host::Run run = fit.run(worker.context(1));
    tree = host::to_value(run).set("rows", fit.sample_count());
    summary = report::summarize(run);
    summary.headline = fmt::format("{} from {} of {}",
                                   text::counted(run.dataset.model.parameters.size(), "parameter"),
                                   text::counted(fit.sample_count(), "row"), run.dataset.source);
    if (const host::Outcome& outcome = run.outcomes.front(); outcome.status != host::Status::ok)
      warnings.push_back(outcome.step.name + ": " + report::explain(outcome, run));
  });
  return py::make_tuple(saved_of(std::move(tree), {}), value_of(summary), Value(warnings));
}

template <typename Made>
auto from_task() {
  return py::init([](const Task& task, std::size_t most_rows) {
    return Worker()([&] { return std::make_unique<Made>(task.request, most_rows); });
  });
}

}  // namespace

void bind_shards(py::module_& module) {
  using api::Sharding;
  bind_portable<Pass>(module, "Pass");
  bind_portable<Digest>(module, "Digest");
  py::class_<Sharding>(module, "Sharding")
      .def(from_task<Sharding>())
      .def("columns", [](const Sharding& each) { return Value(each.needed_columns()); })
      .def("span", [](const Sharding& each) { return each.excerpter().span(); })
      .def("reads_row", [](const Sharding& each) { return each.excerpter().reads_row_numbers(); })
      .def("digest", digest)
      .def("merge", merge);
  py::class_<api::ShardedFit>(module, "ShardedFit")
      .def(from_task<api::ShardedFit>())
      .def("next_pass", [](const api::ShardedFit& fit) { return fit.pass(); })
      .def("take", take)
      .def("finish", finish);
}

}  // namespace hullfit::python
