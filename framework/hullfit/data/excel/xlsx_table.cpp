#include <fmt/format.h>

#include <hullfit/data/excel/sheet_input.hpp>
#include <hullfit/data/excel/xlsx_table.hpp>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/text/text_table.hpp>
#include <hullfit/text/names.hpp>

namespace hullfit::data {
namespace {

std::size_t named_sheet(const std::vector<std::string>& names, const Settings& settings) {
  const std::string& wanted = *settings.options.sheet;
  const std::vector<std::size_t> matches = best_matches(names, wanted);
  if (matches.size() == 1) return matches.front();
  const std::size_t position = parse_index(wanted).value_or(0);
  if (position >= 1 && position <= names.size()) return position - 1;
  settings.fail(fmt::format("it has no sheet '{}'; {}", wanted, text::suggest(wanted, names)));
}

std::size_t first_sheet_with_table(const Archive& archive, const Workbook& workbook,
                                   const Context& context) {
  constexpr std::size_t most_tried = 32;
  const std::size_t count = std::min(workbook.sheets.size(), most_tried);
  std::optional<std::size_t> fallback;
  for (std::size_t index = 0; index < count && count > 1; ++index) {
    if (workbook.sheets[index].is_hidden) continue;
    SheetInput input(archive, workbook, workbook.sheets[index], context);
    const std::size_t columns = count_numeric_columns(input, archive.settings());
    if (columns >= 2) return index;
    if (columns == 1 && !fallback) fallback = index;
  }
  return fallback.value_or(0);
}

}  // namespace

TableData read_xlsx(const std::string& path, const Settings& settings, const Context& context) {
  settings.refuse({"delimiter", "encoding", "variable"}, "a workbook");
  const Archive archive(path, settings);
  const Workbook workbook(archive, context);
  if (workbook.sheets.empty()) settings.fail("the workbook has no worksheets");
  std::vector<std::string> names;
  names.reserve(workbook.sheets.size());
  for (const Workbook::Sheet& sheet : workbook.sheets) names.push_back(sheet.name);
  const std::size_t chosen = settings.options.sheet
                                 ? named_sheet(names, settings)
                                 : first_sheet_with_table(archive, workbook, context);

  SheetInput input(archive, workbook, workbook.sheets[chosen], context);
  TableData table = read_grid(input, settings, context);
  table.facts.insert(table.facts.begin(), {{"format", "xlsx workbook"}, {"sheet", names[chosen]}});
  if (!settings.options.sheet && names.size() > 1) {
    table.notes.push_back(fmt::format("{}: sheet '{}' was read; `sheet` chooses among {}",
                                      table.source, names[chosen], text::list_names(names)));
  }
  return table;
}

}  // namespace hullfit::data
