#pragma once

#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/api/shards.hpp>

namespace hullfit::api {

/// Leads the passes over a record's shards, and makes the result.
///
/// A survey gives the tally and a first few samples. Dropping samples only widens a set, so theirs
/// is a certified outer one. Its bounds, estimate and minimax fit are the record's own once a pass
/// finds no sample that objects to them; until then each pass adds some that do. One pass also
/// gathers the samples that cut the set, which makes it the record's own in every direction.
class ShardedFit {
 public:
  /// Takes the same as `Sharding`.
  ShardedFit(const Request& request, std::size_t most_rows);

  const Pass& pass() const { return pass_; }
  /// Takes that pass's digest of the whole record. True if no other pass is needed.
  bool take(const Digest& digest, const Context& context);

  /// After the last pass. Its problem has only the samples that were kept.
  host::Run run(const Context& context) const;
  /// Of the whole record.
  std::size_t sample_count() const { return tally_.samples; }

 private:
  void start_pass(const Context& context);
  void survey_again();

  Sharding sharding_;
  host::Registry registry_;
  Pass pass_;
  Tally tally_;
  /// Nothing until a pass has looked for the facets.
  std::optional<bool> complete_;
  bool is_nearly_dependent_ = false;
  bool has_surveyed_again_ = false;
  std::size_t pass_count_ = 0;
  analysis::Stopwatch stopwatch_;
};

}  // namespace hullfit::api
