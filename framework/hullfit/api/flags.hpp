#pragma once

// What the commands' flags mean. A binding's keywords mirror them, and so mean the same.

#include <hullfit/host/node.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace hullfit::host {
struct OrderGrid;
}

namespace hullfit::api {

struct ResponseOptions;

/// The words given to each flag, by its name without the dashes. Everything here throws
/// `InputError`, naming the flag.
struct FlagValues {
  std::map<std::string, std::vector<std::string>> flags;

  bool has(const std::string& flag) const { return flags.contains(flag); }
  std::optional<std::string> value(const std::string& flag) const;
  std::vector<std::string> values(const std::string& flag) const;

  std::vector<std::filesystem::path> plugin_folders() const;
  std::size_t thread_count() const;
  /// A `data` block with the reading and selection flags. `files` is empty for a table in memory.
  host::Node data_block(const std::vector<std::string>& files) const;
};

/// `a,b`, `1:20` and YAML's `[a, b]` all give lists.
host::Node list_argument(const std::string& text, const std::shared_ptr<const host::Origin>& origin,
                         const char* separators);

/// Whether `--arx` or `--oe` stands in place of equations.
bool has_orders(const FlagValues& given);

/// The pipeline of `fit`. The parameters of equations are left blank, for `finds_parameters`.
host::Node fit_pipeline(const FlagValues& given, const std::vector<std::string>& files,
                        const std::vector<std::string>& equations);

/// Applies `--data` and `--set`.
void change_pipeline(host::Node& tree, const FlagValues& given);

/// Those of `orders`, `response`, `invert` and `track`.
host::OrderGrid order_grid(const FlagValues& given);
ResponseOptions response_options(const FlagValues& given);
std::optional<Interval> stated_search(const FlagValues& given);
std::size_t rows_between_answers(const FlagValues& given);

}  // namespace hullfit::api
