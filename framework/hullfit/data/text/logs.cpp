#include <fmt/format.h>

#include <algorithm>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/text/dialects/serial.hpp>
#include <hullfit/data/text/encoding.hpp>
#include <hullfit/data/text/logs.hpp>
#include <hullfit/text/printable.hpp>

namespace hullfit::data {
namespace {

using Names = std::vector<std::string>;

/// After so many like rows a stream's reader stops waiting for the names that it wants, and fails.
constexpr std::size_t most_rows_awaited = 20;

std::optional<Sighting> recognise(const Search& search) {
  for (const auto recogniser :
       {recognise_toa5, recognise_ltspice, recognise_labelled, recognise_stamped}) {
    if (std::optional<Sighting> log = recogniser(search)) return log;
  }
  return std::nullopt;
}

/// The columns' names. Where the general rules find a value as a field of its own, as in
/// "u: 1 y: 2", its position among those fields names it too.
class Naming {
 public:
  Naming(const Sighting& log, const Settings& settings)
      : log_(log), positions_(log.columns.size()) {
    for (const LogColumn& column : log.columns) spelling_ += column.name + ' ' + column.unit + ' ';
    const std::optional<Body> plain = find_body({.lines = {log.example}}, settings);
    const Fields fields = plain ? plain->shape.split(log.example) : Fields{};
    std::size_t field = 0;
    for (std::size_t column = 0; column < positions_.size(); ++column) {
      const std::string_view cell = log.columns[column].example;
      if (cell.empty()) continue;
      while (field < fields.size() && fields[field].text.data() < cell.data()) ++field;
      if (field < fields.size() && fields[field].text.data() == cell.data() &&
          fields[field].text == cell) {
        positions_[column] = field;
      } else if (column > 0 && log.columns[column].role == Role::numbers) {
        return;
      }
    }
    field_count_ = used_count(fields);
  }

  bool accepts(const Names& given) const {
    return given.empty() || given.size() == positions_.size() || given.size() == field_count_;
  }

  /// All but the source and the rows. `given` must be accepted.
  TableData table(const Names& given) const {
    TableData table;
    const char* code_page = guess_code_page(spelling_);
    for (std::size_t column = 0; column < positions_.size(); ++column) {
      const LogColumn& own = log_.columns[column];
      const std::optional<std::size_t> position = positions_[column];
      std::string name = to_utf8(own.name, code_page);
      if (name.empty())
        name = positional_name(field_count_ > 0 ? position.value_or(column) : column);
      if (position && !given.empty() && given.size() == field_count_) name = given[*position];
      if (given.size() == positions_.size()) name = given[column];
      table.names.push_back(std::move(name));
      table.columns.push_back({.unit = to_utf8(own.unit, code_page)});
      if (!given.empty()) continue;
      if (position) table.aliases.push_back({positional_name(*position), column});
      if (text::is_utf8(own.name)) continue;
      for (const char* other : common_code_pages)
        table.aliases.push_back({to_utf8(own.name, other), column});
    }
    return table;
  }

  bool gives_all(const Names& wanted, const Names& given) const {
    if (!accepts(given)) return false;
    TableData named = table(given);
    for (const Alias& alias : named.aliases) named.names.push_back(alias.name);
    return std::ranges::none_of(wanted, [&](const std::string& name) {
      return matching_columns(named.names, name).empty();
    });
  }

  /// All the text of the names and units.
  const std::string& spelling() const { return spelling_; }

 private:
  const Sighting& log_;
  std::string spelling_;
  std::vector<std::optional<std::size_t>> positions_;
  /// 0 unless every value is a field of its own.
  std::size_t field_count_ = 0;
};

void note_chatter_above(TableData& table, const Sample& sample, const Sighting& log) {
  std::size_t count = 0;
  std::size_t last = 0;
  for (std::size_t index = 0; index < log.first_row; ++index) {
    if (index == log.header || index == log.units) continue;
    if (is_blank_or_comment(split_stamp(sample.lines[index]).payload)) continue;
    ++count;
    last = index;
  }
  if (count == 0) return;
  table.notes.push_back(fmt::format(
      "{}: line {} ('{}'){} left out, as chatter or a row that was cut off", table.source,
      sample.line_number(last), excerpt(trimmed(sample.lines[last])),
      count == 1 ? " was" : fmt::format(" and {} above it were", counted(count - 1, "line"))));
}

/// The settings, with the spare names if the log needs them.
Settings naming_settings(const LogWatcher& watcher, const Sighting& log, const Naming& naming) {
  Settings settings = watcher.settings;
  const bool has_own_names =
      watcher.wanted.empty() ? log.header.has_value() : naming.gives_all(watcher.wanted, {});
  if (settings.options.names.empty() && !has_own_names && naming.accepts(watcher.spare_names))
    settings.options.names = watcher.spare_names;
  return settings;
}

/// Labels vouch for a line only if they are the wanted ones.
bool has_enough_rows(const Sighting& log, bool is_found_by_own_names) {
  if (!log.has_labels || is_found_by_own_names) return log.like_rows >= log.like_rows_needed;
  return log.like_rows >= rows_beyond_doubt &&
         std::ranges::count(log.columns, Role::text, &LogColumn::role) == 0;
}

}  // namespace

std::optional<Sighting> find_log(const Sample& sample, const Settings& settings) {
  return sample.is_grid ? std::nullopt : recognise({sample, settings});
}

Layout make_log_layout(const Sample& sample, const Sighting& log, const Settings& settings,
                       const std::string& encoding) {
  const std::size_t count = log.columns.size();
  if (count == 0) settings.fail("it has no data rows");
  if (count > limits::columns)
    settings.fail(fmt::format("it has more than the limit of {} columns", limits::columns));
  if (!log.objection.empty()) settings.fail(log.objection);
  const Naming naming(log, settings);
  if (!naming.accepts(settings.options.names)) {
    settings.fail(fmt::format("{} given in `names`, but this {} has {}: {}",
                              counted(settings.options.names.size(), "name"), log.format,
                              counted(count, "column"), text::list_names(naming.table({}).names)));
  }
  Layout layout{.shape = {.delimiter = log.delimiter, .fields = count},
                .least_fields = count,
                .first_line = sample.line_number(log.first_row),
                .blank = naming.table(settings.options.names),
                .has_header = log.header.has_value(),
                .translator = log.translator};
  for (const LogColumn& column : log.columns) layout.shape.roles.push_back(column.role);
  for (std::size_t top = log.first_row; top > 0 && trimmed(sample.lines[top - 1]).empty(); --top)
    ++layout.empty_rows_above;

  TableData& table = layout.blank;
  table.source = settings.source;
  table.usual_field_count = count;
  table.facts = {{"format", log.format},
                 {"encoding", describe_encoding(encoding, naming.spelling())}};
  if (!log.has_labels) table.facts.emplace_back("delimiter", delimiter_name(log.delimiter));
  for (const auto& [label, index] :
       {std::pair("header", log.header), std::pair("units", log.units)}) {
    if (index) table.facts.emplace_back(label, fmt::format("line {}", sample.line_number(*index)));
  }
  if (!log.is_signed) note_chatter_above(table, sample, log);
  for (const std::string& note : log.notes)
    table.notes.push_back(fmt::format("{}: {}", table.source, note));
  return layout;
}

LogWatcher::Finding LogWatcher::look_at_last_line(const Sample& sample,
                                                  const std::string& encoding) const {
  const std::size_t top = sample.lines.size() - std::min(sample.lines.size(), lines_in_view);
  const Sample recent{
      .lines = {sample.lines.begin() + static_cast<std::ptrdiff_t>(top), sample.lines.end()},
      .first_line = sample.first_line + top};
  const Names& names = settings.options.names.empty() ? spare_names : settings.options.names;
  std::optional<Sighting> log = recognise({recent, settings, true, wanted.size(), names.size()});
  if (!log || log->columns.empty()) return {.is_log = log.has_value()};
  const Naming naming(*log, settings);
  const Settings named = naming_settings(*this, *log, naming);
  const bool is_convincing =
      has_enough_rows(*log, !wanted.empty() && named.options.names.empty()) &&
      naming.gives_all(wanted, named.options.names);
  if (!log->is_signed && !is_convincing && log->like_rows < most_rows_awaited)
    return {.is_log = true};
  log->first_row += top;
  if (log->header) *log->header += top;
  if (log->units) *log->units += top;
  return {true, make_log_layout(sample, *log, named, encoding), log->first_row};
}

LogWatcher::Finding LogWatcher::look_at_whole(const Sample& sample,
                                              const std::string& encoding) const {
  const std::optional<Sighting> log = find_log(sample, settings);
  if (!log || log->columns.empty()) return {.is_log = log.has_value()};
  const Settings named = naming_settings(*this, *log, Naming(*log, settings));
  return {true, make_log_layout(sample, *log, named, encoding), log->first_row};
}

}  // namespace hullfit::data
