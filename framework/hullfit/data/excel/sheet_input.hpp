#pragma once

#include <cstddef>
#include <hullfit/data/excel/workbook.hpp>
#include <hullfit/data/internal/input.hpp>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace hullfit::data {

/// What stands for a formula with no saved value. Beside numbers it is spelt as an infinite one, so
/// that its row still counts as data. In a header or a footer it is text.
inline constexpr std::string_view unsaved_number = "0.1e99999";
inline constexpr std::string_view unsaved_text = "formula with no saved value";

/// A sheet as tab-separated text whose line numbers are its row numbers, so that titles, units and
/// numbers stored as text are handled as in any other file.
class SheetInput final : public Input {
 public:
  /// In `trusted_columns`, which count from 1, a formula's saved 0 is always its value.
  SheetInput(const Archive& archive, const Workbook& workbook, const Workbook::Sheet& sheet,
             const Context& context, std::set<std::size_t> trusted_columns = {});

  bool has_unsaved_formulas() const { return has_unsaved_formulas_; }
  /// Those where a 0 was doubted, although another formula has a value.
  std::set<std::size_t> columns_with_real_zeros() const;

 private:
  bool produce(std::string& text) override;
  void write_row(pugi::xml_node row, std::string& text);
  bool lacks_saved_value(pugi::xml_node cell, std::size_t column);
  std::string cell_text(pugi::xml_node cell) const;
  std::string number_text(std::string_view stored, Workbook::Style style) const;

  const Archive& archive_;
  const Workbook& workbook_;
  const Context& context_;
  ElementBatches rows_;
  pugi::xml_document batch_;
  pugi::xml_node next_row_;
  std::size_t row_count_ = 0;
  std::size_t cell_count_ = 0;
  std::size_t filled_count_ = 0;
  std::size_t text_size_ = 0;

  /// The cells that an array formula fills. Only the first of them holds the formula.
  struct Spill {
    std::size_t first_column = 0;
    std::size_t last_column = 0;
    std::size_t last_row = 0;
  };
  std::vector<Spill> spills_;
  std::set<std::size_t> trusted_columns_;
  std::set<std::size_t> doubted_columns_;
  std::set<std::size_t> calculated_columns_;
  bool has_unsaved_formulas_ = false;
};

}  // namespace hullfit::data
