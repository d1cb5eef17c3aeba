#include <fmt/format.h>

#include <hullfit/data/excel/sheet_input.hpp>
#include <hullfit/data/excel/xlsx_table.hpp>
#include <hullfit/data/internal/name_match.hpp>
#include <hullfit/data/text/text_table.hpp>
#include <hullfit/sdk/errors.hpp>
#include <hullfit/text/names.hpp>
#include <optional>
#include <set>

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

/// A formula's 0 is a stand-in if the workbook asks to be recalculated, unless other formulas of
/// its column show that values were saved. That is known only at the end, and then takes a second
/// pass.
TableData read_sheet(const Archive& archive, const Workbook& workbook, const Workbook::Sheet& sheet,
                     const Context& context) {
  constexpr std::string_view advice =
      "open the workbook in a spreadsheet, recalculate it and save it first";
  const Settings& settings = archive.settings();
  SheetInput input(archive, workbook, sheet, context);
  std::optional<TableData> table;
  try {
    table = read_grid(input, settings, context);
  } catch (const InputError& error) {
    if (!input.has_unsaved_formulas()) throw;
    throw InputError(
        fmt::format("{}; its formulas have no saved values, so {}", error.what(), advice));
  }
  if (const std::set<std::size_t> columns = input.columns_with_real_zeros(); !columns.empty()) {
    table.reset();
    SheetInput again(archive, workbook, sheet, context, columns);
    table = read_grid(again, settings, context);
    table->notes.push_back(fmt::format(
        "{}: it asks to be recalculated, but formulas that give 0 were trusted where others of "
        "their column have values; if in doubt, {}",
        settings.source, advice));
  }
  for (ColumnData& column : table->columns) {
    for (Quote& quote : column.quotes) {
      if (quote.text == unsaved_number || quote.text == unsaved_text)
        quote.cause = fmt::format("the formula has no saved value; {}", advice);
    }
  }
  return std::move(*table);
}

}  // namespace

TableData read_xlsx(Input& input, const Settings& settings, const Context& context) {
  settings.refuse({"delimiter", "encoding", "variable"}, "a workbook");
  const Archive archive(input, "workbook", settings, context);
  const Workbook workbook(archive, context);
  if (workbook.sheets.empty()) settings.fail("the workbook has no worksheets");
  std::vector<std::string> names;
  names.reserve(workbook.sheets.size());
  for (const Workbook::Sheet& sheet : workbook.sheets) names.push_back(sheet.name);
  const std::size_t chosen = settings.options.sheet
                                 ? named_sheet(names, settings)
                                 : first_sheet_with_table(archive, workbook, context);

  TableData table = read_sheet(archive, workbook, workbook.sheets[chosen], context);
  table.facts.insert(table.facts.begin(), {{"format", "xlsx workbook"}, {"sheet", names[chosen]}});
  if (!settings.options.sheet && names.size() > 1) {
    table.notes.push_back(fmt::format("{}: sheet '{}' was read; `sheet` chooses among {}",
                                      table.source, names[chosen], text::list_names(names)));
  }
  return table;
}

}  // namespace hullfit::data
