// Each line is a row, and each label a column.
#include <fmt/format.h>

#include <algorithm>
#include <hullfit/data/text/dialects/readings.hpp>
#include <hullfit/data/text/dialects/serial.hpp>
#include <map>
#include <set>

namespace hullfit::data {
namespace {

using Readings = std::vector<LabelledValue>;
/// A label and its occurrence.
using Key = std::pair<std::string_view, std::size_t>;
using Keys = std::set<Key>;

Key key_of(const LabelledValue& reading) { return {reading.label, reading.occurrence}; }

/// Such a value is known only by its place on the line.
bool is_positional(const Key& key) { return key.first.empty() || key.second > 1; }

struct Channel {
  std::string label;
  std::size_t occurrence;
  std::string unit;
};

class LabelledTranslator final : public Translator {
 public:
  LabelledTranslator(std::vector<Channel> channels, bool has_stamps, char decimal)
      : channels_(std::move(channels)), has_stamps_(has_stamps), decimal_(decimal) {
    for (const Channel& channel : channels_)
      columns_.emplace(Key(channel.label, channel.occurrence), columns_.size());
  }

  LineVerdict translate(std::string_view line, std::string& row) const override {
    const auto [stamp, payload] = split_stamp(line);
    if (payload.empty()) return {};
    if (comment_marker_size(payload) > 0) return judge_chatter(payload);
    const Readings readings = scan_readings(payload, decimal_);
    std::vector<const LabelledValue*> cells(channels_.size());
    LineVerdict verdict;
    bool has_known_label = false;
    for (const LabelledValue& reading : readings) {
      if (const auto found = columns_.find(key_of(reading)); found != columns_.end()) {
        cells[found->second] = &reading;
        has_known_label = has_known_label || !reading.label.empty();
      } else if (reading.label.empty() || columns_.contains({reading.label, 1})) {
        verdict.kind = LineVerdict::Kind::garbled;
      } else {
        verdict.remark = "has a label that the first lines lack, whose value is not read";
      }
    }
    if (!has_known_label && !starts_like_number(payload)) return judge_chatter(payload);
    if (!has_known_label || has_slipped(cells)) return {LineVerdict::Kind::garbled};
    if (has_stamps_) append_stamp(row, stamp);
    for (std::size_t column = 0; column < cells.size(); ++column) {
      if (has_stamps_ || column > 0) row += '\t';
      if (cells[column] != nullptr && !append_cell(row, *cells[column], channels_[column].unit))
        verdict.remark = "has another unit than the first lines, so that value is not a number";
    }
    return verdict;
  }

 private:
  /// Whether a label has lost one of its several values, with no telling which.
  bool has_slipped(const std::vector<const LabelledValue*>& cells) const {
    return std::ranges::any_of(columns_, [&](const auto& entry) {
      const auto& [key, column] = entry;
      return key.second > 1 && cells[column] == nullptr &&
             cells[columns_.at({key.first, 1})] != nullptr;
    });
  }

  /// False if the unit is not the column's. It then stays in the cell, as 1.2 kΩ is not 1.2 Ω.
  static bool append_cell(std::string& row, const LabelledValue& reading, std::string_view unit) {
    const bool is_other_unit =
        reading.is_number && reading.unit != unit && is_digit(reading.value.back());
    if (reading.is_number && !is_other_unit) {
      row += reading.value;
      return true;
    }
    std::string text(reading.value);
    if (is_other_unit) text += fmt::format(" [{}]", reading.unit);
    std::ranges::replace(text, '"', '\'');
    ((row += '"') += text) += '"';
    return !is_other_unit;
  }

  std::vector<Channel> channels_;
  std::map<Key, std::size_t> columns_;
  bool has_stamps_;
  char decimal_;
};

/// Spares the rows of an ordinary table, with their dates and times, a closer look.
bool may_have_label(std::string_view payload) {
  if (payload.find(':') == npos && payload.find('=') == npos) return false;
  const auto is_in_word = [](char letter) { return is_letter(letter) || (letter & 0x80) != 0; };
  return comment_marker_size(payload) == 0 && std::ranges::any_of(payload, is_in_word);
}

/// As in "Mon 12:30".
bool is_clock(const LabelledValue& reading) {
  const std::string_view hour = reading.label.substr(reading.label.rfind(' ') + 1);
  return std::ranges::all_of(hour, is_digit) && hour.end() + 1 == reading.value.begin() &&
         reading.value.size() == 2;
}

/// A counter, or a date and a time, may come before the labels.
bool is_labelled(const Readings& readings) {
  const auto unlabelled = std::ranges::count(readings, "", &LabelledValue::label);
  if (unlabelled > 2 || (unlabelled == 2 && readings[1].value.find(':') == npos)) return false;
  return std::ranges::any_of(readings, [](const LabelledValue& each) {
    return each.is_number && !is_positional(key_of(each)) && !is_clock(each);
  });
}

/// Two whole numbers with only a comma between them, and no third.
std::string_view find_doubtful_comma(const Readings& readings) {
  const auto is_joined = [&](std::size_t next) {
    if (next == 0 || next >= readings.size() || readings[next].occurrence == 1) return false;
    const std::string_view before = readings[next - 1].value;
    return !before.empty() && before.end() + 1 == readings[next].value.begin() &&
           *before.end() == ',';
  };
  for (std::size_t next = 1; next < readings.size(); ++next) {
    if (!is_joined(next) || is_joined(next - 1) || is_joined(next + 1)) continue;
    const std::string_view pair(readings[next - 1].value.begin(), readings[next].value.end());
    if (readings[next - 1].is_number && pair.find('.') == npos && is_digit(readings[next].value[0]))
      return pair;
  }
  return {};
}

/// The lines that have the same labels, in any order.
struct Group {
  Keys keys;
  std::vector<std::size_t> lines;
  /// Of the first.
  Readings readings;

  std::size_t votes() const { return lines.size() * keys.size(); }
  bool shares_label_with(const Group& other) const {
    return std::ranges::any_of(
        keys, [&](const Key& key) { return !key.first.empty() && other.keys.contains(key); });
  }
};

class Survey {
 public:
  explicit Survey(const Search& search)
      : search_(search),
        lines_(search.sample.lines),
        decimal_(search.settings.conventions.decimal == ',' ? ',' : '.') {}

  std::optional<Sighting> make() {
    if (search_.is_live && readings_on(lines_.size() - 1).empty()) return std::nullopt;
    group_lines();
    if (groups_.empty()) return std::nullopt;
    choose_rows();
    if (is_under_header() || (!search_.is_live && is_outnumbered())) return std::nullopt;
    Sighting log{.has_labels = true,
                 .first_row = rows_.front(),
                 .example = lines_[usual().lines.front()],
                 .like_rows = usual().lines.size(),
                 // One label alone may be a setting above a table.
                 .like_rows_needed = search_.wanted_count > 1 ? 1U : 2U};
    add_columns(log);
    add_doubts(log);
    return log;
  }

 private:
  const Group& usual() const { return groups_[usual_]; }

  /// Empty unless the line is labelled.
  Readings readings_on(std::size_t index) const {
    const std::string_view payload = split_stamp(lines_[index]).payload;
    if (!may_have_label(payload)) return {};
    Readings readings = scan_readings(payload, decimal_);
    if (!is_labelled(readings)) readings.clear();
    return readings;
  }

  void group_lines() {
    std::map<Keys, std::size_t> positions;
    for (std::size_t index = 0; index < lines_.size(); ++index) {
      Readings readings = readings_on(index);
      if (readings.empty()) {
        unlabelled_.push_back(index);
        continue;
      }
      Keys keys;
      for (const LabelledValue& reading : readings) keys.insert(key_of(reading));
      const auto [entry, is_new] = positions.try_emplace(keys, groups_.size());
      if (is_new) groups_.push_back({std::move(keys), {}, std::move(readings)});
      Group& group = groups_[entry->second];
      group.lines.push_back(index);
      // Of lines that occur once, the later is less likely to be chatter.
      if (search_.is_live || group.votes() + (is_new ? 1 : 0) > usual().votes())
        usual_ = entry->second;
    }
  }

  /// Above the usual lines, one that is like no other was cut off. Labels that never stand beside
  /// the usual ones are chatter, unless they keep taking turns with them.
  bool holds_rows(const Group& group) const {
    constexpr std::size_t most_turns_missed = 4;
    const bool recurs = group.lines.size() > 1;
    const bool is_among_usual = group.lines.back() >= usual().lines.front();
    if (group.shares_label_with(usual())) return recurs || is_among_usual;
    return recurs && is_among_usual &&
           most_turns_missed * group.lines.size() >= usual().lines.size();
  }

  void choose_rows() {
    kinds_.push_back(&usual());
    for (const Group& group : groups_) {
      if (&group != &usual() && holds_rows(group)) kinds_.push_back(&group);
    }
    for (const Group* group : kinds_)
      rows_.insert(rows_.end(), group->lines.begin(), group->lines.end());
    std::ranges::sort(rows_);
  }

  std::optional<Shape> plain_shape(std::string_view line) const {
    const std::optional<Body> body = find_body({.lines = {line}}, search_.settings);
    return body ? std::optional(body->shape) : std::nullopt;
  }

  /// Whether these are the rows of an ordinary table, with a remark such as mode=2 among its cells.
  bool is_under_header() const {
    constexpr std::size_t tallest_heading = 4;
    if (std::ranges::none_of(usual().keys, is_positional)) return false;
    const std::optional<Shape> shape = plain_shape(lines_[usual().lines.front()]);
    if (!shape) return false;
    const std::size_t top = rows_.front();
    for (std::size_t index = top - std::min(top, tallest_heading); index < top; ++index) {
      const Tally above = shape->tally(shape->split(lines_[index]));
      if (above.fields == shape->fields && above.numbers == 0 && above.texts > 0) return true;
    }
    return false;
  }

  /// Whether the labelled lines are only the settings or the summary of a table.
  bool is_outnumbered() const {
    std::size_t others = 0;
    for (const std::size_t index : unlabelled_) {
      const std::optional<Shape> shape = plain_shape(split_stamp(lines_[index]).payload);
      if (!shape) continue;
      const bool is_row = shape->numeric_count() == shape->fields ||
                          (shape->delimiter != whitespace && shape->delimiter != no_delimiter);
      // The very last line may have been cut short.
      const bool ends_table = index > rows_.back() + 1 && is_row;
      if (ends_table || ++others >= rows_.size()) return true;
    }
    return false;
  }

  void add_columns(Sighting& log) const {
    std::map<Key, std::map<std::string_view, std::size_t>> units;
    for (const std::size_t index : rows_) {
      for (const LabelledValue& reading : readings_on(index)) {
        if (reading.is_number) ++units[key_of(reading)][reading.unit];
      }
    }
    std::vector<Channel> channels;
    Keys taken;
    for (const Group* group : kinds_) {
      const bool is_usual = group == &usual();
      const bool is_own_kind = is_usual || !group->shares_label_with(usual());
      for (const LabelledValue& reading : group->readings) {
        const Key key = key_of(reading);
        if (is_positional(key) && !is_usual && (!is_own_kind || key.first.empty())) continue;
        if (channels.size() == most_readings || !taken.insert(key).second) continue;
        const auto& counts = units[key];
        const auto commonest =
            std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
        const std::string unit(counts.empty() ? "" : commonest->first);
        channels.push_back({std::string(key.first), key.second, unit});
        const bool is_numbered = key.second > 1 && !key.first.empty();
        log.columns.push_back(
            {is_numbered ? fmt::format("{}_{}", key.first, key.second) : std::string(key.first),
             unit, counts.empty() ? Role::text : Role::numbers, is_usual ? reading.value : ""});
      }
    }
    const std::string_view stamp = split_stamp(log.example).stamp;
    if (!stamp.empty()) add_stamp_column(log.columns, stamp);
    log.format = stamp.empty() ? "serial log with labels" : "serial log with timestamps and labels";
    log.translator =
        std::make_shared<LabelledTranslator>(std::move(channels), !stamp.empty(), decimal_);
  }

  void add_doubts(Sighting& log) const {
    const auto number_of = [&](const Group& group) {
      return search_.sample.line_number(group.lines.front());
    };
    for (const Group* group : kinds_) {
      const bool is_own_kind = group == &usual() || !group->shares_label_with(usual());
      const std::string_view pair = find_doubtful_comma(group->readings);
      if (is_own_kind && !pair.empty() && search_.settings.conventions.decimal == 0) {
        log.objection = fmt::format(
            "'{}' on line {} may be one number or two; set `decimal` to comma or point to say "
            "which",
            excerpt(pair), number_of(*group));
      }
    }
    const auto is_other_kind = [&](const Group* group) {
      return group->lines.size() > 1 && !usual().keys.contains(key_of(group->readings.front())) &&
             !group->keys.contains(key_of(usual().readings.front()));
    };
    const auto other = std::ranges::find_if(kinds_, is_other_kind);
    if (other == kinds_.end()) return;
    log.notes.push_back(
        fmt::format("lines {} and {} are of different kinds, and each is a row of its own; {}",
                    std::min(number_of(usual()), number_of(**other)),
                    std::max(number_of(usual()), number_of(**other)),
                    (*other)->shares_label_with(usual())
                        ? "a label that both have is one column, though it may mean two things"
                        : "print the values of one sample on one line, or pair them by a lag with "
                          "`missing: skip`"));
  }

  const Search& search_;
  const std::vector<std::string_view>& lines_;
  char decimal_;
  std::vector<Group> groups_;
  std::size_t usual_ = 0;
  /// The groups that are rows, the usual one first, and their lines.
  std::vector<const Group*> kinds_;
  std::vector<std::size_t> rows_;
  std::vector<std::size_t> unlabelled_;
};

}  // namespace

std::optional<Sighting> recognise_labelled(const Search& search) {
  return search.settings.delimiter ? std::nullopt : Survey(search).make();
}

}  // namespace hullfit::data
