#include <hullfit/api/track.hpp>
#include <hullfit/data/stream.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/sdk/standard_arithmetic.hpp>

namespace hullfit::api {
namespace {

constexpr const char* source = "the data";

host::Pipeline pipeline_of(const Value& given, const data::Table& names) {
  const auto origin = host::make_origin("the pipeline");
  host::Pipeline pipeline =
      host::parse_pipeline(given.is_text() ? host::parse_yaml(given.text(), origin)
                                           : host::Node::from_value(given, origin),
                           {names});
  pipeline.data.rows.reset();
  return pipeline;
}

}  // namespace

struct Tracker::State {
  std::vector<std::string> columns;
  Track track;
  std::size_t row_count = 0;
};

Tracker::Tracker(const Value& pipeline, std::vector<std::string> columns, const Context& context) {
  const StandardArithmetic standard;
  const data::Table names = data::Table::of_names(source, columns);
  host::Pipeline parsed = pipeline_of(pipeline, names);
  host::Registry registry(parsed.plugin_path);
  state_ = std::make_unique<State>(
      State{std::move(columns), Track(std::move(parsed), std::move(registry), {}, context)});
  state_->track.bind(names);
}

Tracker::Tracker(Tracker&&) noexcept = default;
Tracker& Tracker::operator=(Tracker&&) noexcept = default;
Tracker::~Tracker() = default;

const std::vector<std::string>& Tracker::parameter_names() const {
  return state_->track.parameter_names();
}

std::vector<std::string> Tracker::derived_names() const { return state_->track.derived_names(); }

std::optional<TrackedRow> Tracker::update(VectorView row) {
  const StandardArithmetic standard;
  Track& track = state_->track;
  track.require_running();
  track.push(data::row_of_stream(source, state_->columns, row, state_->row_count));
  ++state_->row_count;
  if (!track.step()) return std::nullopt;
  return track.answer();
}

std::shared_ptr<const Set> Tracker::set() { return state_->track.set(); }

Value Tracker::result() { return state_->track.result(); }

std::vector<std::string> Tracker::take_notes() { return state_->track.take_notes(); }

}  // namespace hullfit::api
