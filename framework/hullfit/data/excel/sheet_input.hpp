#pragma once

#include <cstddef>
#include <hullfit/data/excel/workbook.hpp>
#include <hullfit/data/internal/input.hpp>
#include <string>

namespace hullfit::data {

/// A sheet as tab-separated text whose line numbers are its row numbers, so that titles, units and
/// numbers stored as text are handled as in any other file.
class SheetInput final : public Input {
 public:
  SheetInput(const Archive& archive, const Workbook& workbook, const Workbook::Sheet& sheet,
             const Context& context);

 private:
  bool produce(std::string& text) override;
  void write_row(pugi::xml_node row, std::string& text);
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
};

}  // namespace hullfit::data
