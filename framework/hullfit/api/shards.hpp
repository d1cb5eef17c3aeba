#pragma once

// The polytope of a record that is never in one place. Feasible sets intersect, so each pass over
// the record's shards returns only the few samples that matter, given those known so far. Whoever
// holds the record moves these plain structs about; `Sharding` works on the shards and
// `ShardedFit` leads the passes.

#include <hullfit/api/job.hpp>
#include <hullfit/model/excerpt.hpp>
#include <hullfit/solve/sample_selection.hpp>
#include <hullfit/solve/sum_of_squares.hpp>

namespace hullfit::api {

/// What a pass asks of every shard. With no samples known it is a survey.
struct Pass {
  model::Excerpt known;
  /// What the known samples give. It holds for the record if no sample objects.
  std::vector<solve::Witness> witnesses;
  /// Also keep every sample that cuts the known ones' polytope.
  bool wants_facets = false;

  bool is_survey() const { return known.size() == 0; }
};

/// What a result says of all the rows. Only a survey fills in more than the counts.
struct Tally {
  std::size_t samples = 0;
  std::size_t skipped = 0;
  std::size_t undecided = 0;
  double first_undecided_row = infinity;
  /// By column of the model.
  Box ranges;
  solve::SumOfSquares squares;
};

/// What a pass keeps of some shards.
struct Digest {
  model::Excerpt kept;
  Tally tally;
  /// Some sample refutes a witness.
  bool objects = false;
  /// With the known samples, those kept imply all the others.
  bool complete = true;
  /// As in `solve::Selection`, for some shard with the known samples.
  bool is_nearly_dependent = false;
};

/// A model that is bound to a record's columns. It loads no plugin, and any thread may use it.
class Sharding {
 public:
  /// The request's table gives only the columns' names. A digest keeps about `most_rows` samples at
  /// most. Throws `InputError` for bad input, and for assumptions under which shards do not merge.
  Sharding(const Request& request, std::size_t most_rows);

  const host::Pipeline& pipeline() const { return pipeline_; }
  const model::Excerpter& excerpter() const { return excerpter_; }
  std::vector<std::string> needed_columns() const { return bare_.model.needed_columns(); }
  /// On the names that were taken for parameters. Without intervals to show, they list those.
  std::vector<std::string> parameter_notes(bool has_intervals) const;

  /// Of the samples that lie wholly within a table, whose rows count on from its `first_row`.
  Digest digest(const Pass& pass, const data::Table& shard, const Context& context) const;
  /// `later` has `shift` added to its data rows.
  Digest merge(const Pass& pass, Digest earlier, const Digest& later, double shift,
               const Context& context) const;

  /// With the prior and the constraints. Its data rows count the excerpt's samples.
  host::Dataset dataset_of(const model::Excerpt& excerpt, const Context& context) const;

 private:
  /// `dataset` is of the known samples followed by others, of which it keeps those that matter.
  void weed(const Pass& pass, const model::Excerpt& all, const host::Dataset& dataset,
            Digest& digest, const Context& context) const;

  std::size_t most_rows_;
  host::Pipeline pipeline_;
  std::vector<std::string> parameter_notes_;
  std::vector<std::string> hints_;
  /// Has no samples.
  host::Dataset bare_;
  model::Excerpter excerpter_;
};

}  // namespace hullfit::api
