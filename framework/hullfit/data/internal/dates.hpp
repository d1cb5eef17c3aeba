#pragma once

#include <hullfit/data/internal/cell.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace hullfit::data {

inline constexpr int seconds_per_day = 86'400;

/// A date as seconds since 1970, in UTC unless it states an offset; a time as seconds since 0:00.
std::optional<Cell> parse_moment(std::string_view text, DateOrder order);

/// The same moment with day and month exchanged, if the day could be a month.
double exchange_day_and_month(double seconds);

/// "2024-02-01 13:05:00.25" or, if not `with_date`, "13:05:00.25".
/// The moment is `whole_days` plus `seconds` after 1970, and its year has four digits.
std::string format_moment(int whole_days, double seconds, bool with_date);

}  // namespace hullfit::data
