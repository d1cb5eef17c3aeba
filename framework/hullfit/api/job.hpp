#pragma once

// Tables and a pipeline in, results out: the entry under the command line and every binding.

#include <hullfit/host/run.hpp>

namespace hullfit::api {

struct Request {
  /// From `host::parse_yaml` or `host::Node::from_value`.
  host::Node pipeline;
  /// With these, and no saved prior, no file is read but the plugins.
  host::Tables tables;
  /// Take the names in the equations that are not columns as the parameters.
  bool finds_parameters = false;
  /// Also run every other plugin that accepts the problem.
  bool is_comparison = false;
  /// In a comparison, also each other value of a plugin's option `method`.
  bool all_methods = false;
  host::Extras extras;
  /// Searched before the pipeline's own.
  std::vector<std::filesystem::path> plugin_folders;
  host::Embedding embedding;
};

/// A request on its way to a result. The stages are called in order; they are apart so that a
/// caller can check its outputs before data are read, and isolate the last two, which alone run
/// plugins. Each throws `InputError` for bad input, and `Cancelled` if the context is.
class Job {
 public:
  /// Checks the pipeline.
  explicit Job(Request request);
  /// Reads what is not in memory yet, and builds the problem. Returns the fit's table.
  data::Table load(const Context& context);
  /// Settles which estimators run. `registry` has the plugins of `plugin_folders()`.
  const host::Plan& plan(const host::Registry& registry, const host::Guard& guard = {});
  /// An estimator that fails becomes an outcome that says so.
  void estimate(const Context& context, const host::Guard& guard = {});

  std::vector<std::filesystem::path> plugin_folders() const;
  /// The plugins of those folders and of the request's embedding.
  host::Registry registry() const;
  /// As far as the stages have come.
  const host::Run& run() const& { return run_; }
  host::Run run() && { return std::move(run_); }

 private:
  Request request_;
  host::Plan plan_;
  /// How the names were taken, if the parameters were not listed. The first says which they are.
  std::vector<std::string> hints_;
  host::Run run_;
};

/// Checks a request's pipeline. Parameters that are to be found have a stand-in until the columns
/// are known.
host::Pipeline pipeline_of(const Request& request);

/// Takes the names in the equations that are not the table's columns as the parameters, and returns
/// notes on them. Both throw `InputError`.
std::vector<std::string> find_parameters(host::Pipeline& pipeline, const host::Tables& tables,
                                         const data::Table& table);

/// All the stages, in the caller's process.
host::Run run(Request request, const Context& context = {});

}  // namespace hullfit::api
