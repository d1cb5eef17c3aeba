#pragma once

// hullfit from your own program. Plugins come from the installed folder, HULLFIT_PLUGIN_PATH and
// any folders given. They run in your process, so a crash in one is a crash in yours.

#include <filesystem>
#include <hullfit/api/tracker.hpp>
#include <hullfit/sdk/column.hpp>
#include <hullfit/sdk/estimator.hpp>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace hullfit {

/// Throws `InputError` if no plugin has that name.
HULLFIT_API std::shared_ptr<const SetEstimator> load_estimator(
    const std::string& name, const std::vector<std::filesystem::path>& plugin_folders = {});

/// What `hullfit run PIPELINE --json -` prints, as a tree. Throws `InputError` for bad input.
HULLFIT_API Value run_pipeline(const std::filesystem::path& pipeline, const Context& context = {});

/// Columns of equal length, each with its name. A NaN is a missing value.
using NamedColumns = std::vector<std::pair<std::string, Column>>;

/// The same with no file. `pipeline` is a tree of keys, or YAML text. `data` and `validation`,
/// unless empty, stand in for the files of its `data` and `validate` blocks, which it may then
/// leave out.
HULLFIT_API Value run_in_memory(const Value& pipeline, const NamedColumns& data,
                                const NamedColumns& validation = {}, const Context& context = {});

/// An estimator's set from a saved result; with no name, the first. Throws `InputError`.
HULLFIT_API std::shared_ptr<const Set> load_saved_set(
    const std::filesystem::path& result, const std::string& estimator = {},
    const std::vector<std::filesystem::path>& plugin_folders = {});

}  // namespace hullfit
