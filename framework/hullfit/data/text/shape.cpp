#include <algorithm>
#include <hullfit/data/text/shape.hpp>
#include <map>

namespace hullfit::data {
namespace {

/// One line as one delimiter splits it.
struct Profile {
  std::size_t fields = 0;
  std::size_t used = 0;
  /// In the cells that are numbers. The right delimiter leaves the most.
  std::size_t digits = 0;
  bool starts_with_text = false;
  bool has_text = false;

  double weight() const {
    return static_cast<double>(digits) * (starts_with_text ? 0.25 : 1);  // Often "key, value".
  }
};

/// Lines with numbers, uninterrupted by a line of text.
struct Block {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::size_t fields = 0;
  double score = 0;
  std::optional<std::size_t> header;
};

Profile profile_of(std::string_view line, const Shape& shape) {
  if (comment_marker_size(line) > 0) return {};
  const Fields cells = shape.split(line);
  Profile profile{.fields = cells.size(), .used = used_count(cells)};
  for (const Field& field : cells) {
    const Cell cell = parse_cell(field.text, {});
    if (cell.is_text() && profile.digits == 0) profile.starts_with_text = true;
    if (cell.is_text()) profile.has_text = true;
    if (cell.is_numeric()) {
      profile.digits += static_cast<std::size_t>(std::ranges::count_if(field.text, is_digit));
    }
  }
  return profile;
}

void score_block(Block& block, const std::vector<Profile>& profiles, const Sample& sample,
                 char delimiter, const Settings& settings) {
  std::map<std::size_t, double> rows_by_fields;
  for (std::size_t index = block.begin; index < block.end; ++index) {
    const Profile& line = profiles[index];
    if (line.digits > 0) rows_by_fields[line.fields] += line.starts_with_text ? 0.25 : 1;
  }
  double most = 0;
  for (const auto& [fields, rows] : rows_by_fields) {
    const bool suits_header = block.header && profiles[*block.header].fields == fields;
    const double votes = suits_header ? 4 * rows + 0.1 : rows;
    if (votes < most) continue;
    most = votes;
    block.fields = fields;
  }
  std::size_t used = 0;
  for (std::size_t index = block.begin; index < block.end; ++index) {
    if (profiles[index].fields != block.fields) continue;
    block.score += profiles[index].weight();
    used = std::max(used, profiles[index].used);
  }
  if (block.header) {
    const std::size_t names = profiles[*block.header].used;
    const auto has_delimiter = [&](std::size_t index) {
      return sample.lines[index].find_first_of(",;\t|") != npos;
    };
    const bool needs_splitting =
        delimiter == no_delimiter &&
        (has_delimiter(*block.header) || (*block.header > 0 && has_delimiter(*block.header - 1) &&
                                          profiles[*block.header - 1].has_text));
    if (names < used || names > block.fields + 1 || needs_splitting ||
        (delimiter == whitespace && names != used)) {
      block.header.reset();
    } else {
      used = names;
    }
  }
  const std::size_t given_names = settings.options.names.size();
  if (block.header) block.score *= 4;
  if (given_names == used) block.score *= 5;
  if (delimiter == no_delimiter) block.score *= 0.5;
  if (delimiter != no_delimiter && used < 2) block.score *= 0.25;
}

Block best_block(const std::vector<Profile>& profiles, const Sample& sample, char delimiter,
                 const Settings& settings) {
  const auto is_text_line = [&](std::size_t index) {
    return profiles[index].has_text && profiles[index].digits == 0;
  };
  Block best;
  std::optional<std::size_t> last_text;
  for (std::size_t index = 0; index < profiles.size(); ++index) {
    if (profiles[index].digits > 0) {
      Block block{.begin = index, .header = last_text};
      while (index < profiles.size() && !is_text_line(index)) ++index;
      block.end = index;
      score_block(block, profiles, sample, delimiter, settings);
      if (block.score > best.score) best = block;
    }
    if (index < profiles.size() && is_text_line(index)) last_text = index;
  }
  return best;
}

std::vector<Role> vote_on_roles(const Sample& sample, const Shape& shape, const Block& block,
                                const std::vector<Profile>& profiles) {
  std::vector<std::size_t> numbers(block.fields);
  std::vector<std::size_t> texts(block.fields);
  std::size_t used = 0;
  for (std::size_t index = block.begin; index < block.end; ++index) {
    if (profiles[index].fields != block.fields || profiles[index].digits == 0) continue;
    used = std::max(used, profiles[index].used);
    const Fields cells = shape.split(sample.lines[index]);
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const Cell cell = parse_cell(cells[column].text, {});
      if (cell.is_numeric()) ++numbers[column];
      if (cell.is_text()) ++texts[column];
    }
  }
  std::vector<Role> roles(used, Role::nothing);
  for (std::size_t column = 0; column < used; ++column) {
    if (texts[column] > 0) roles[column] = Role::text;
    if (numbers[column] > 0 && numbers[column] >= texts[column]) roles[column] = Role::numbers;
  }
  if (std::ranges::count(roles, Role::numbers) == 0) {
    roles[static_cast<std::size_t>(std::ranges::max_element(numbers) - numbers.begin())] =
        Role::numbers;
  }
  return roles;
}

// The search starts at the top, so that rows above a stray line of text are not lost.
std::size_t find_anchor(const Sample& sample, const Shape& shape, const Block& block,
                        const std::vector<Profile>& profiles) {
  // Lines of "key, value" end in a blank line and have no header of their own.
  std::size_t last_blank = 0;
  for (std::size_t index = 0; index < block.header.value_or(0); ++index) {
    if (sample.lines[index] == sample.lines[*block.header]) break;
    if (profiles[index].used == 0) last_blank = index;
  }
  const std::size_t numeric_count = shape.numeric_count();
  for (std::size_t index = 0; index < block.end; ++index) {
    if (profiles[index].fields != shape.fields || profiles[index].digits == 0) continue;
    if (index < last_blank && profiles[index].starts_with_text) continue;
    const Tally tally = shape.tally(shape.split(sample.lines[index]));
    if (tally.texts == 0 && !tally.has_text_in_empty_column && 2 * tally.numbers > numeric_count) {
      return index;
    }
  }
  return block.begin;
}

}  // namespace

std::size_t Sample::line_number(std::size_t index) const {
  std::size_t number = first_line + index;
  for (std::size_t above = 0; above < index; ++above) {
    number += static_cast<std::size_t>(std::ranges::count(lines[above], quoted_break));
  }
  return number;
}

std::size_t Shape::numeric_count() const {
  return static_cast<std::size_t>(std::ranges::count(roles, Role::numbers));
}

std::size_t Shape::numeric_extent() const {
  return static_cast<std::size_t>(roles.rend() -
                                  std::find(roles.rbegin(), roles.rend(), Role::numbers));
}

Fields Shape::split(std::string_view line) const {
  Fields cells = data::split(line, delimiter);
  if (is_grid && used_count(cells) > 0 && cells.size() < fields) cells.resize(fields);
  return cells;
}

Tally Shape::tally(const Fields& cells) const {
  Tally tally{.fields = cells.size(), .used = used_count(cells)};
  bool is_first = true;
  for (std::size_t column = 0; column < tally.used; ++column) {
    if (cells[column].text.empty()) continue;
    const Cell cell = parse_cell(cells[column].text, {});
    if (is_first) tally.starts_with_text = cell.is_text();
    is_first = false;
    if (role(column) == Role::numbers && cell.is_numeric()) ++tally.numbers;
    if (role(column) == Role::numbers && cell.is_text()) ++tally.texts;
    if (role(column) == Role::nothing && cell.is_text()) tally.has_text_in_empty_column = true;
  }
  return tally;
}

bool Shape::is_comment(std::string_view line) const {
  if (comment_marker_size(line) == 0) return false;
  const Fields cells = split(line);
  if (cells.empty()) return true;
  const bool is_failed_reading =
      delimiter != whitespace && std::ranges::none_of(cells[0].text, [](char letter) {
        return letter == ' ' || is_digit(letter) || (letter >= 'a' && letter <= 'z');
      });
  if (role(0) != Role::text && !is_failed_reading) return true;
  const Tally row = tally(cells);
  return row.fields != fields || row.numbers == 0 || row.texts > (role(0) == Role::numbers ? 1 : 0);
}

bool declares_delimiter(std::string_view line) {
  return line.size() >= 5 && line.starts_with("sep=") && trimmed(line.substr(5)).empty();
}

std::vector<char> delimiters_to_try(const Sample& sample, const Settings& settings) {
  if (sample.is_grid) return {'\t'};
  if (settings.delimiter) return {*settings.delimiter};
  if (!sample.lines.empty() && declares_delimiter(sample.lines[0])) return {sample.lines[0][4]};
  const auto occurs = [&](char letter) {
    return std::ranges::any_of(sample.lines,
                               [&](std::string_view line) { return line.find(letter) != npos; });
  };
  std::vector<char> delimiters;
  for (const char delimiter : {'\t', ';', ',', '|', whitespace}) {
    if (occurs(delimiter) || (delimiter == whitespace && occurs('\t'))) {
      delimiters.push_back(delimiter);
    }
  }
  delimiters.push_back(no_delimiter);
  return delimiters;
}

std::optional<Body> find_body(const Sample& sample, const Settings& settings) {
  Shape trial{.is_grid = sample.is_grid};
  if (sample.is_grid) {
    for (const std::string_view line : sample.lines) {
      trial.fields = std::max(trial.fields, used_count(split(line, '\t')));
    }
  }
  Body body{.shape = trial};
  Block best;
  std::vector<Profile> best_profiles;
  for (const char delimiter : delimiters_to_try(sample, settings)) {
    trial.delimiter = delimiter;
    std::vector<Profile> profiles;
    profiles.reserve(sample.lines.size());
    for (const std::string_view line : sample.lines) profiles.push_back(profile_of(line, trial));
    Block block = best_block(profiles, sample, delimiter, settings);
    // With a decimal comma stated, 1,5 is one number sooner than two.
    if (delimiter == ',' && settings.conventions.decimal == ',') block.score *= 0.4;
    if (block.score <= best.score) continue;
    best = block;
    best_profiles = std::move(profiles);
    body.shape.delimiter = delimiter;
  }
  if (best.score == 0) return std::nullopt;

  body.shape.fields = best.fields;
  body.shape.roles = vote_on_roles(sample, body.shape, best, best_profiles);
  body.anchor = find_anchor(sample, body.shape, best, best_profiles);
  body.shape.has_quoted_first_column = sample.lines[body.anchor].starts_with('"');
  const std::size_t rows = best.end - best.begin;
  body.is_settled = body.shape.role(0) != Role::text &&
                    (rows >= 100 || (rows >= 3 && rows * best.fields >= 10'000));
  return body;
}

}  // namespace hullfit::data
