#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <hullfit/host/study_spec.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/text/names.hpp>
#include <set>

namespace hullfit::host {
namespace {

constexpr std::size_t most_points = 10'000;
/// Of grid points times seeds.
constexpr std::size_t most_trials = 1'000'000;
constexpr std::array<std::string_view, 3> law_names{"uniform", "gaussian", "corners"};

std::vector<model::Named<double>> parse_truth(const Node& node) {
  node.require_map("study.truth");
  if (node.keys.empty()) node.fail("study.truth names no parameter");
  std::vector<model::Named<double>> truth;
  for (std::size_t i = 0; i < node.keys.size(); ++i) {
    const std::string what = fmt::format("the truth of '{}'", node.keys[i].text);
    const double value = node.items[i].number(what);
    if (std::abs(value) > model::largest_value)
      node.items[i].fail(what + " is past the limit of 1e100");
    truth.push_back({node.keys[i].source("a parameter"), value});
  }
  return truth;
}

model::ErrorLaw parse_law(const Node& node) {
  const auto* found = std::ranges::find(law_names, text::lower_case(node.string("study.errors")));
  if (found == law_names.end()) {
    node.fail(
        fmt::format("study.errors is '{}', but must be uniform, gaussian or corners", node.text));
  }
  return static_cast<model::ErrorLaw>(found - law_names.begin());
}

bool lies_under(const std::string& path, const std::string& key) {
  return path == key || path.starts_with(key + '.') || path.starts_with(key + '[');
}

void check_can_vary(const Node& path, const std::vector<VariedKey>& earlier) {
  const std::string& key = path.string("a key of study.vary");
  if (lies_under(key, "track")) path.fail("a study does not use the track block");
  if (key == "study" || lies_under(key, "study.vary") || lies_under(key, "study.seeds") ||
      lies_under(key, "plugin_path"))
    path.fail(fmt::format("'{}' is the same for a whole study, and cannot vary", key));
  for (const VariedKey& other : earlier) {
    if (lies_under(other.path.text, key))
      path.fail(fmt::format("'{}' would undo '{}'; put it first", key, other.path.text));
  }
}

std::vector<VariedKey> parse_vary(const Node& node) {
  node.require_map("study.vary");
  std::vector<VariedKey> vary;
  for (std::size_t i = 0; i < node.keys.size(); ++i) {
    VariedKey key{node.keys[i], {}};
    check_can_vary(key.path, vary);
    const Node& listed = node.at(key.path.text, "study.vary");
    if (listed.is_map() || (listed.is_list() && listed.items.empty())) {
      listed.fail(fmt::format(
          "'{}' needs a list of values; a key inside another is written with a dot, as in "
          "noise.bound: [0.1, 0.2]",
          key.path.text));
    }
    std::set<std::string> seen;
    for (const Node* value : listed.each()) {
      if (!seen.insert(label_of(*value)).second)
        value->fail(fmt::format("'{}' has the value {} twice", key.path.text, label_of(*value)));
      if (key.path.text.ends_with("data.rows") && value->is_scalar())
        value->fail("each value of data.rows is a pair, as in [[1, 20], [1, 50]]");
      key.values.push_back(*value);
    }
    vary.push_back(std::move(key));
  }
  return vary;
}

std::size_t count_points(const StudySpec& spec, const Node& block) {
  std::size_t count = 1;
  for (const VariedKey& key : spec.vary) {
    count *= key.values.size();
    if (count > most_points)
      key.path.fail(fmt::format("the grid is past the limit of {} points", most_points));
  }
  if (count * spec.seeds > most_trials)
    block.fail(fmt::format("grid points times seeds is past the limit of {}", most_trials));
  return count;
}

GridPoint point_at(std::size_t index, Node tree, const StudySpec& spec, const Tables& tables) {
  GridPoint point{std::vector<std::size_t>(spec.vary.size())};
  for (std::size_t i = spec.vary.size(); i-- > 0; index /= spec.vary[i].values.size())
    point.choices[i] = index % spec.vary[i].values.size();
  for (std::size_t i = 0; i < spec.vary.size(); ++i)
    set_key(tree, spec.vary[i].path, spec.vary[i].values[point.choices[i]]);
  point.study = parse_study(tree);
  for (const char* key : {"seeds", "errors"}) {
    if (const Node* found = tree.at("study", "").find(key);
        found != nullptr && point.study.truth.empty()) {
      found->fail(fmt::format(
          "study.{} goes only with study.truth; without that the measured data are used", key));
    }
  }
  point.pipeline = parse_pipeline(std::move(tree), tables);
  // Each point would otherwise keep the numbers' text.
  point.pipeline.tree.erase("data");
  return point;
}

}  // namespace

StudySpec parse_study(const Node& pipeline) {
  StudySpec spec;
  const Node* block = pipeline.find("study");
  if (block == nullptr) return spec;
  block->require_keys("study", {"truth", "errors", "seeds", "vary"});
  if (const Node* truth = block->find("truth")) spec.truth = parse_truth(*truth);
  if (const Node* errors = block->find("errors")) spec.errors = parse_law(*errors);
  if (const Node* seeds = block->find("seeds"))
    spec.seeds = seeds->count("study.seeds", 1, most_trials);
  if (const Node* vary = block->find("vary")) spec.vary = parse_vary(*vary);
  return spec;
}

std::vector<GridPoint> expand_grid(const Node& pipeline, const Tables& tables) {
  const StudySpec spec = parse_study(pipeline);
  if (spec.truth.empty() && spec.vary.empty()) {
    parse_pipeline(pipeline, tables);
    pipeline.fail(
        "a study needs study.truth or study.vary, as in 'study: {truth: {a: 2, b: 1}, seeds: 100, "
        "vary: {noise.bound: [0.1, 0.2]}}'");
  }
  Node common = pipeline;
  Node& block = common.entry("study", common.origin);
  block.erase("vary");
  std::vector<GridPoint> points(count_points(spec, block));
  for (std::size_t index = 0; index < points.size(); ++index) {
    points[index] = point_at(index, common, spec, tables);
    if (points[index].study.truth.empty() != points.front().study.truth.empty())
      block.fail("either every grid point has a truth, or none");
  }
  return points;
}

std::string_view name_of(model::ErrorLaw law) {
  return law_names.at(static_cast<std::size_t>(law));
}

std::string label_of(const Node& value) {
  if (value.is_null()) return "~";
  if (value.is_scalar()) return value.text;
  std::vector<std::string> parts;
  parts.reserve(value.items.size());
  for (std::size_t i = 0; i < value.items.size(); ++i)
    parts.push_back((value.is_map() ? value.keys[i].text + ": " : "") + label_of(value.items[i]));
  return value.is_map() ? fmt::format("{{{}}}", fmt::join(parts, ", "))
                        : fmt::format("[{}]", fmt::join(parts, ", "));
}

}  // namespace hullfit::host
