// The `data` and `validate` blocks.
#include <fmt/core.h>

#include <hullfit/data/digits.hpp>
#include <hullfit/host/pipeline.hpp>
#include <hullfit/sdk/errors.hpp>

namespace hullfit::host {
namespace {

constexpr std::size_t most_rows = 1'000'000'000'000;

data::Table parse_values(const Node& node, const std::string& what) {
  node.require_map(what);
  if (node.keys.empty()) node.fail(what + " has no columns");
  std::vector<std::string> names;
  std::vector<Vector> columns;
  std::vector<Digits> digits(node.keys.size(), Digits::short_decimals);
  for (std::size_t i = 0; i < node.keys.size(); ++i) {
    names.push_back(node.keys[i].string("a column's name"));
    const std::string entry = fmt::format("each entry of column '{}'", names.back());
    Vector& column = columns.emplace_back();
    for (const Node* item : node.items[i].each()) {
      const bool missing = item->is_null() || item->text == ".nan" || item->text == ".NaN" ||
                           item->text == "NaN" || item->text == "nan";
      column.push_back(missing ? std::nan("") : item->number(entry));
      if (std::isinf(column.back())) item->fail(entry + " must be finite");
      if (!missing) digits[i] = mixed(digits[i], data::digits_of(item->text, column.back()));
    }
    if (column.empty()) node.items[i].fail(fmt::format("column '{}' has no values", names.back()));
    if (column.size() != columns.front().size()) {
      node.keys[i].fail(fmt::format("column '{}' has {} values, but '{}' has {}", names.back(),
                                    column.size(), names.front(), columns.front().size()));
    }
  }
  return data::Table::from_values(fmt::format("{} in {}", what, node.origin->name),
                                  std::move(names), std::move(columns), digits);
}

std::vector<std::filesystem::path> parse_files(const Node& node, const std::string& what) {
  std::vector<std::filesystem::path> files;
  for (const Node* item : node.each())
    files.push_back(item->path(node.is_list() ? "each entry of " + what : what));
  if (files.empty()) node.fail(what + " lists no file");
  return files;
}

model::RowRange parse_rows(const Node& node, const std::string& what) {
  if (!node.is_list() || node.items.size() != 2)
    node.fail(what + " must be [first, last], counted from 1");
  const model::RowRange rows{node.items[0].count(what, 1, most_rows),
                             node.items[1].count(what, 1, most_rows)};
  if (rows.first > rows.last) node.fail(what + " must be [first, last] with first ≤ last");
  return rows;
}

data::ReadOptions parse_reading(const Node& node) {
  const auto text = [&](const char* key) -> std::optional<std::string> {
    const Node* found = node.find(key);
    return found == nullptr ? std::nullopt : std::optional(found->string(key));
  };
  data::ReadOptions options{.delimiter = text("delimiter"),
                            .decimal = text("decimal"),
                            .encoding = text("encoding"),
                            .sheet = text("sheet"),
                            .variable = text("variable"),
                            .dates = text("dates")};
  if (const Node* names = node.find("names")) {
    for (const Node* name : names->each()) options.names.push_back(name->string("a column's name"));
  }
  if (const Node* skip = node.find("skip")) options.skip = skip->count("skip", 0, most_rows);
  return options;
}

}  // namespace

const std::vector<std::string>& reading_keys() {
  static const std::vector<std::string> keys{"names", "skip",     "delimiter", "decimal",
                                             "dates", "encoding", "sheet",     "variable"};
  return keys;
}

DataSpec parse_data(const Node& node, const std::string& what) {
  DataSpec spec{.place = node.place()};
  if (node.is_scalar() || node.is_list()) {
    spec.files = parse_files(node, what);
    return spec;
  }
  std::vector<std::string> keys{"file", "values", "rows", "missing"};
  keys.insert(keys.end(), reading_keys().begin(), reading_keys().end());
  node.require_keys(what, keys);
  if (const Node* file = node.find("file")) {
    spec.files = parse_files(*file, what + ".file");
    spec.place = file->place();
  }
  if (const Node* values = node.find("values")) {
    if (!spec.files.empty()) values->fail(what + " has both 'file' and 'values'; keep one");
    for (const std::string& key : reading_keys()) {
      if (const Node* found = node.find(key))
        found->fail(fmt::format("'{}' applies to a file, not to 'values'; remove it", key));
    }
    spec.values = parse_values(*values, what + ".values");
  }
  spec.reading = parse_reading(node);
  if (const Node* rows = node.find("rows")) {
    spec.rows = parse_rows(*rows, what + ".rows");
    spec.rows_place = rows->place();
  }
  if (const Node* missing = node.find("missing")) {
    const std::string& rule = missing->string("missing");
    if (rule != "skip" && rule != "error")
      missing->fail(fmt::format("missing must be error or skip, not '{}'", rule));
    spec.skip_missing = rule == "skip";
  }
  return spec;
}

}  // namespace hullfit::host
