// Delimited lines that follow a serial monitor's timestamps.
#include <algorithm>
#include <hullfit/data/text/dialects/serial.hpp>
#include <hullfit/data/text/header_line.hpp>
#include <map>
#include <utility>

namespace hullfit::data {
namespace {

/// The shape under the delimiter that leaves the most numbers and the least text. A device writes
/// decimal points, so 1,3 is two numbers unless the user says otherwise.
Shape shape_of(std::string_view payload, const Settings& settings) {
  Shape best;
  std::optional<std::ptrdiff_t> best_score;
  for (const char delimiter : delimiters_to_try({.lines = {payload}}, settings)) {
    if (delimiter == ',' && settings.conventions.decimal == ',' && !settings.delimiter) continue;
    Shape shape{.delimiter = delimiter == no_delimiter ? whitespace : delimiter};
    const Fields cells = shape.split(payload);
    shape.fields = used_count(cells);
    for (std::size_t column = 0; column < shape.fields; ++column)
      shape.roles.push_back(parse_cell(cells[column].text, {}).is_text() ? Role::text
                                                                         : Role::numbers);
    const auto score = std::ranges::count(shape.roles, Role::numbers) -
                       std::ranges::count(shape.roles, Role::text);
    if (best_score && score <= *best_score) continue;
    best = std::move(shape);
    best_score = score;
  }
  return best;
}

class StampedTranslator final : public Translator {
 public:
  explicit StampedTranslator(Shape shape) : shape_(std::move(shape)) {}

  LineVerdict translate(std::string_view line, std::string& row) const override {
    const auto [stamp, payload] = split_stamp(line);
    if (payload.empty()) return {};
    if (!starts_like_number(payload) && !may_be_row(payload)) return judge_chatter(payload);
    append_stamp(row, stamp);
    (row += shape_.delimiter) += payload;
    return {};
  }

 private:
  bool may_be_row(std::string_view payload) const {
    const Fields cells = shape_.split(payload);
    const Tally tally = shape_.tally(cells);
    return !is_rule(payload) && !shape_.is_comment(payload) && tally.used <= shape_.fields &&
           tally.fields >= shape_.fields && (tally.numbers > 0 || looks_damaged(cells, shape_));
  }

  Shape shape_;
};

/// The stamped lines that hold numbers, and have one delimiter and width.
struct Form {
  std::size_t first = 0;
  std::size_t last = 0;
  std::size_t count = 0;
  double votes = 0;
  /// Numbers wherever one of the lines has one.
  Shape shape;
};

std::optional<Form> usual_form(const Search& search) {
  // Prose has numbers in it too, but seldom at its start.
  constexpr double vote_of_prose = 0.25;
  const std::vector<std::string_view>& lines = search.sample.lines;
  std::map<std::pair<char, std::size_t>, Form> forms;
  const Form* usual = nullptr;
  std::size_t unstamped_rows = 0;
  for (std::size_t index = 0; index < lines.size(); ++index) {
    const auto [stamp, payload] = split_stamp(lines[index]);
    if (stamp.empty() && starts_like_number(payload)) ++unstamped_rows;
    if (stamp.empty() || is_blank_or_comment(payload)) continue;
    const Shape shape = shape_of(payload, search.settings);
    if (shape.numeric_count() == 0 || is_rule(payload)) continue;
    Form& form =
        forms.try_emplace({shape.delimiter, shape.fields}, Form{.first = index, .shape = shape})
            .first->second;
    // A header may have numbers among its names, and chatter may have the width of a row.
    if (shape.numeric_count() > form.shape.numeric_count() && form.count < rows_beyond_doubt)
      form = {.first = index, .shape = shape};
    form.last = index;
    ++form.count;
    form.votes += shape.role(0) == Role::text ? vote_of_prose : 1;
    if (search.is_live || usual == nullptr || form.votes >= usual->votes) usual = &form;
  }
  if (usual == nullptr) return std::nullopt;
  const bool holds =
      search.is_live ? usual->last + 1 == lines.size() : usual->count >= unstamped_rows;
  return holds ? std::optional(*usual) : std::nullopt;
}

/// A cell for each value, if the line has nothing but names. A line with no stamp may name that
/// and its arrow first.
std::optional<Fields> names_on(std::string_view line, const Shape& shape) {
  const auto [stamp, payload] = split_stamp(line);
  const Fields cells = header_cells(payload, shape).value_or(shape.split(payload));
  const std::size_t count = used_count(cells);
  const std::size_t most_extra = !stamp.empty() ? 0 : shape.delimiter == whitespace ? 2 : 1;
  const auto is_name = [](const Field& cell) {
    return parse_cell(cell.text, {}).is_text() && !starts_like_number(cell.text) &&
           cell.text.find_first_of(":=") == npos;
  };
  if (count < shape.fields || count > shape.fields + most_extra || is_rule(payload)) return {};
  const Fields names(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(count));
  return std::ranges::all_of(names, is_name) ? std::optional(names) : std::nullopt;
}

/// Any few words might be names, so where spaces part them they must stand just above the rows.
void find_header(Sighting& log, const Sample& sample, const Shape& shape) {
  for (std::size_t index = log.first_row; index-- > 0;) {
    if (split_stamp(sample.lines[index]).payload.empty()) continue;
    const std::optional<Fields> names = names_on(sample.lines[index], shape);
    if (!names && (log.header || shape.delimiter == whitespace)) return;
    if (!names) continue;
    log.units = std::exchange(log.header, index);
    if (log.units || !holds_units(*names, shape)) return;
  }
}

void add_columns(Sighting& log, const Sample& sample, const Shape& shape) {
  const auto cells_on = [&](std::optional<std::size_t> index) {
    return (index ? names_on(sample.lines[*index], shape) : std::nullopt)
        .value_or(Fields(shape.fields));
  };
  const auto [stamp, payload] = split_stamp(log.example);
  const Fields values = shape.split(payload);
  const Fields names = cells_on(log.header);
  const Fields units = cells_on(log.units);
  for (std::size_t column = 0; column < shape.fields; ++column) {
    log.columns.push_back({name_of(names[names.size() - shape.fields + column]),
                           name_of(units[units.size() - shape.fields + column]), shape.role(column),
                           values[column].text});
  }
  add_stamp_column(log.columns, stamp);
  if (names.size() > shape.fields) log.columns.front().name = name_of(names.front());
}

}  // namespace

std::optional<Sighting> recognise_stamped(const Search& search) {
  const Sample& sample = search.sample;
  Sighting log{.format = "serial log with timestamps"};
  if (search.is_live && split_stamp(sample.lines.back()).stamp.empty()) return std::nullopt;
  const std::optional<Form> form = usual_form(search);
  if (!form) return search.is_live ? std::optional(log) : std::nullopt;
  const Shape& shape = form->shape;
  log.translator = std::make_shared<StampedTranslator>(shape);
  log.delimiter = shape.delimiter;
  log.first_row = form->first;
  log.example = sample.lines[form->first];
  find_header(log, sample, shape);
  add_columns(log, sample, shape);
  log.like_rows = form->count;
  const bool is_vouched_for = log.header || search.name_count == log.columns.size();
  // A lone line may have been cut off, unless names vouch for its width; one with words may be
  // prose.
  log.like_rows_needed = shape.numeric_count() < shape.fields ? rows_beyond_doubt
                         : is_vouched_for                     ? 1
                                                              : 2;
  return log;
}

}  // namespace hullfit::data
