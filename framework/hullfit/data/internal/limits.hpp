#pragma once

#include <cstddef>

/// Past these a file is refused. docs/data-files.md states them.
namespace hullfit::data::limits {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

inline constexpr std::size_t line_bytes = 16 * mebibyte;
inline constexpr std::size_t columns = 100'000;
/// How sparse a stretch of rows may be, once it has more than `free_cells`.
inline constexpr std::size_t cells_per_filled_cell = 256;
inline constexpr std::size_t free_cells = 4'000'000;
/// How far the reader looks for the first data row.
inline constexpr std::size_t preamble_lines = 10'000;
inline constexpr std::size_t preamble_bytes = 16 * mebibyte;
/// For a gzip file, a file of arrays, or one part of a workbook.
inline constexpr std::size_t decompressed_bytes = 2048 * mebibyte;
/// A longer range in Octave's text is passed over: it takes one line there, but memory here.
inline constexpr std::size_t range_elements = 20'000'000;
inline constexpr std::size_t shared_text_bytes = 256 * mebibyte;
/// For the list of sheets and for the styles.
inline constexpr std::size_t workbook_index_bytes = 64 * mebibyte;
inline constexpr std::size_t sheet_rows = 1'048'576;
inline constexpr std::size_t sheet_columns = 16'384;

}  // namespace hullfit::data::limits
