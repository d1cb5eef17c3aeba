#include <unicode/unistr.h>

#include <charconv>
#include <filesystem>
#include <hullfit/data/excel/workbook.hpp>
#include <hullfit/data/internal/limits.hpp>
#include <hullfit/data/text/fields.hpp>
#include <map>

namespace hullfit::data {
namespace {

struct Link {
  std::string type;
  std::string part;
};
using Links = std::map<std::string, Link, std::less<>>;

/// The parts that `part` refers to, by their ids.
Links links_of(const Archive& archive, const std::filesystem::path& part) {
  const std::filesystem::path folder = part.parent_path();
  const std::string list = folder / "_rels" / (part.filename().string() + ".rels");
  Links links;
  if (!archive.has(list)) return links;
  const pugi::xml_document document = load_xml(archive, list);
  for (const pugi::xml_node link : document.document_element()) {
    const std::string_view type = attribute_of(link, "Type");
    links[std::string(attribute_of(link, "Id"))] = {
        std::string(type.substr(type.rfind('/') + 1)),
        (folder / attribute_of(link, "Target")).lexically_normal().relative_path()};
  }
  return links;
}

std::string part_of_type(const Links& links, std::string_view type) {
  for (const auto& [id, link] : links) {
    if (link.type == type) return link.part;
  }
  return {};
}

Workbook::Style built_in_style(std::size_t id) {
  const auto is_among = [number = std::to_string(id)](std::string_view ids) {
    return is_listed(number, ids);
  };
  if (is_among(" 18 19 20 21 32 33 45 46 47 75 76 78 79 80 ")) return Workbook::Style::time;
  if (is_among(" 34 35 52 53 55 56 ")) return Workbook::Style::date_or_time;
  const bool is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ||
                       (id >= 71 && id <= 81);
  return is_date ? Workbook::Style::date : Workbook::Style::number;
}

/// Whether zeros that come next are the fraction of a second, as in ss.000, ss,000 or ss\.000.
bool ends_in_seconds(std::string_view letters) {
  if (letters.ends_with('.') || letters.ends_with(',')) letters.remove_suffix(1);
  return letters == "s" || letters.ends_with("ss") || letters.ends_with(":s");
}

Workbook::Style style_of_code(const std::string& code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || code[at] == '[') {
      const std::size_t end = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
      if (code[at] == '[' && is_listed(code.substr(at + 1, end - at - 1), " h hh m mm s ss ")) {
        return Workbook::Style::time;
      }
      at = end;
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else if (code[at] != '0' || !ends_in_seconds(letters)) {
      letters += code[at];
    }
  }
  // A unit typed after the digits, as in 0.0 mm, is no date.
  const bool has_digits = letters.find_first_of("0#?") != npos;
  if (has_digits || letters.find("standard") != npos) return Workbook::Style::number;
  if (letters.find_first_of("yd") != npos) return Workbook::Style::date;
  if (letters.find_first_of("hs") != npos) return Workbook::Style::time;
  return letters.find('m') != npos ? Workbook::Style::date : Workbook::Style::number;
}

std::vector<Workbook::Style> read_styles(const pugi::xml_document& document) {
  std::map<std::string_view, Workbook::Style> custom;
  for (const pugi::xml_node format : child_named(document.document_element(), "numFmts")) {
    custom[attribute_of(format, "numFmtId")] =
        style_of_code(lower_case(attribute_of(format, "formatCode")));
  }
  std::vector<Workbook::Style> styles;
  for (const pugi::xml_node style : child_named(document.document_element(), "cellXfs")) {
    const std::string_view id = attribute_of(style, "numFmtId");
    styles.push_back(custom.contains(id) ? custom[id]
                                         : built_in_style(parse_index(id).value_or(0)));
  }
  return styles;
}

}  // namespace

Workbook::Workbook(const Archive& archive, const Context& context) {
  const std::string main = part_of_type(links_of(archive, ""), "officeDocument");
  if (!main.ends_with(".xml") || !main.starts_with("xl/")) {
    archive.settings().fail(
        "it is a zip file but no .xlsx workbook; unpack it, or save it as .xlsx or CSV");
  }
  const Links links = links_of(archive, main);
  const pugi::xml_document document = load_xml(archive, main);
  const pugi::xml_node root = document.document_element();
  counts_from_1904 =
      is_listed(attribute_of(child_named(root, "workbookPr"), "date1904"), " 1 true ");
  asks_for_recalculation =
      is_listed(attribute_of(child_named(root, "calcPr"), "fullCalcOnLoad"), " 1 true ");
  for (const pugi::xml_node sheet : child_named(root, "sheets")) {
    const auto link = links.find(attribute_of(sheet, "id"));
    if (link == links.end()) archive.fail_as_damaged("a sheet is missing");
    if (link->second.type != "worksheet") continue;
    sheets.push_back({unescaped(attribute_of(sheet, "name")), link->second.part,
                      attribute_of(sheet, "state").ends_with("idden")});
  }
  if (const std::string part = part_of_type(links, "styles"); !part.empty()) {
    styles = read_styles(load_xml(archive, part));
  }
  if (const std::string part = part_of_type(links, "sharedStrings"); archive.has(part)) {
    ElementBatches items(archive, part, limits::shared_text_bytes, "sst", "si");
    for (pugi::xml_document batch; items.next(batch);) {
      context.check_cancelled();
      for (const pugi::xml_node item : batch) {
        if (!is_named(item, "si")) continue;
        texts += rich_text(item);
        text_starts.push_back(texts.size());
      }
    }
  }
}

std::string unescaped(std::string_view text) {
  constexpr std::size_t escape_size = 7;
  std::string plain;
  // Two escapes may make one character, so a run of them is converted together.
  icu::UnicodeString run;
  while (true) {
    std::uint16_t code = 0;
    if (text.starts_with("_x") && text.size() >= escape_size && text[escape_size - 1] == '_' &&
        std::from_chars(&text[2], &text[escape_size - 1], code, 16).ptr == &text[escape_size - 1]) {
      run.append(static_cast<char16_t>(code));
      text.remove_prefix(escape_size);
      continue;
    }
    if (run.length() > 0) run.toUTF8String(plain);
    run.remove();
    if (text.empty()) return plain;
    const std::string_view literal = text.substr(0, text.find("_x", 1));
    plain += literal;
    text.remove_prefix(literal.size());
  }
}

std::string rich_text(pugi::xml_node item) {
  std::string text;
  for (const pugi::xml_node piece : item) {
    if (is_named(piece, "t")) text += unescaped(piece.child_value());
    if (is_named(piece, "r")) text += unescaped(child_named(piece, "t").child_value());
  }
  return text;
}

std::optional<std::size_t> parse_index(std::string_view text) {
  std::size_t index = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), index);
  return error == std::errc() && stop == text.data() + text.size() ? std::optional(index)
                                                                   : std::nullopt;
}

}  // namespace hullfit::data
