// A track's rows, from a file or a pipe.
#include <hullfit/api/replay.hpp>
#include <hullfit/api/track.hpp>
#include <hullfit/data/stream.hpp>
#include <hullfit/host/files.hpp>
#include <set>

namespace hullfit::api {
namespace {

/// A smaller file is read whole, which also copes with footers and ambiguous cells.
constexpr std::uintmax_t least_streamed_bytes = 4 << 20;

bool is_pipe(host::DataSpec spec) {
  spec.rows.reset();
  return is_live(spec);
}

bool is_large_file(const host::DataSpec& spec) {
  std::error_code error;
  return spec.files.size() == 1 && !spec.rows &&
         std::filesystem::file_size(spec.files.front(), error) >= least_streamed_bytes && !error;
}

/// The names in a model that must be columns, as far as can be told before it is bound to any.
class ColumnNames {
 public:
  explicit ColumnNames(const model::ModelSpec& model) : model_(model) {
    for (const model::Source& parameter : model.parameters) seen_.insert(parameter.text);
    for (const model::Source& source : model.equations) {
      const expression::ParsedEquation equation = parse_equation(source);
      add(equation.left);
      add(equation.right);
    }
    if (model.equations.empty()) add(model.output);
    for (const model::Source& regressor : model.regressors) add(regressor);
    if (!model.arx) return;
    for (const model::InputOrders& input : model.arx->inputs) add(input.name);
  }

  const std::vector<std::string>& all() const { return names_; }

  /// A column by which to know a stream's header: the output's. With it, rows that start with text
  /// are told from a preamble.
  std::vector<std::string> telling() const {
    return {names_.begin(), names_.begin() + (names_.empty() ? 0 : 1)};
  }

 private:
  void add(const model::Expression& expression) {
    for_each_leaf(expression, [&](const model::Node& leaf) {
      if (leaf.operation != Operation::name || !seen_.insert(leaf.name).second) return;
      const auto signal = std::ranges::find_if(
          model_.signals, [&](const auto& each) { return each.name.text == leaf.name; });
      if (signal == model_.signals.end()) {
        names_.push_back(leaf.name);
      } else {
        add(parse_formula(signal->entry));
      }
    });
  }

  void add(const model::Source& term) {
    try {
      add(parse_formula(term));
    } catch (const InputError&) {
      names_.push_back(term.text);  // It may be a column's name that is no expression.
    }
  }

  const model::ModelSpec& model_;
  std::set<std::string> seen_{"pi", "row"};
  std::vector<std::string> names_;
};

}  // namespace

Follower::Follower(Track& track, std::size_t every, TrackListener listener)
    : track_(track), spec_(track.pipeline().data), every_(every), listener_(std::move(listener)) {}

void Follower::read() {
  if (!(is_pipe(spec_) || is_large_file(spec_)) || !read_in_parts()) {
    const data::Table table = host::load_table(spec_, track_.context());
    track_.bind(table);
    track_.take_whole(table);
    answer_at_hand();
  }
  if (track_.row() == 0) throw InputError("the input ended before a row that the model could use");
}

// False for a file that does not begin as a stream of the model's columns would.
bool Follower::read_in_parts() {
  const data::Descriptor input = host::open_input(spec_.files.front());
  std::optional<data::TableStream> parts;
  std::optional<data::Table> part;
  try {
    const ColumnNames names(track_.pipeline().model);
    parts = data::TableStream(input.get(), spec_.reading, names.telling(), {}, track_.context());
    parts->await(names.all());
    part = parts->next();
    if (part) track_.bind(*part);
  } catch (const InputError&) {
    if (is_pipe(spec_)) throw;
    return false;
  }
  for (; part; part = parts->next()) {
    track_.push(std::move(*part));
    answer_at_hand();
    if (track_.is_finished()) break;
  }
  return true;
}

void Follower::answer_at_hand() {
  while (track_.step()) {
    const bool is_due = track_.is_conflict() || track_.row() / every_ > told_ / every_;
    if (!is_due && !listener_.on_every_row) continue;
    const TrackedRow answer = track_.answer();
    if (listener_.on_every_row) listener_.on_every_row(answer);
    if (is_due) tell(answer);
  }
  listener_.on_pause();
}

void Follower::tell_last_row() {
  if (told_ < track_.row()) tell(track_.answer());
}

void Follower::tell(const TrackedRow& answer) {
  told_ = answer.row;
  listener_.on_row(answer);
}

}  // namespace hullfit::api
