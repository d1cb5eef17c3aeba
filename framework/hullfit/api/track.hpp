#pragma once

// A pipeline followed row by row: the entry under `hullfit track`, `Tracker` and the bindings.

#include <hullfit/api/tracker.hpp>
#include <hullfit/host/plan.hpp>
#include <hullfit/host/track_spec.hpp>

namespace hullfit::api {

/// Everything throws `InputError` for bad input, `Cancelled` if the context is, and
/// `std::runtime_error` if the plugin fails. The last answer stays as it was.
class Track {
 public:
  /// With an empty `estimator`, the pipeline's first runs, or else the one that `run` would choose.
  Track(host::Pipeline pipeline, host::Registry registry, const std::string& estimator,
        Context context);

  const host::Pipeline& pipeline() const { return pipeline_; }
  const Context& context() const { return context_; }

  /// Resolves the model's names against a table. It comes before the rest.
  void bind(const data::Table& table);
  const std::string& source() const { return dataset_.source; }
  const std::vector<std::string>& parameter_names() const { return dataset_.model.parameters; }
  std::vector<std::string> derived_names() const;
  /// Both, in the order of `intervals_of`.
  std::vector<std::string> interval_names() const;

  /// Rows come either as one whole table, or as the parts of a stream.
  void take_whole(const data::Table& table);
  void push(data::Table part);

  /// Takes in the next sample; false if none is on hand. A bad row of a stream is passed over once
  /// it has thrown.
  bool step();
  /// Whether no later row can count.
  bool is_finished() const { return has_stopped_ || is_past_range_; }
  bool has_stopped() const { return has_stopped_; }
  /// Throws if it has, for a caller who brings another row.
  void require_running() const;
  std::size_t conflict_count() const { return conflict_count_; }

  /// Of the last step; the row is 0 before the first.
  std::size_t row() const { return row_; }
  bool is_conflict() const { return is_conflict_; }
  /// Derived quantities cost more than the step did.
  TrackedRow answer();

  /// The last set that was not empty, alone and as a saved result.
  std::shared_ptr<const Set> set();
  Value result();

  /// Those since the last call.
  std::vector<std::string> take_notes();
  const std::vector<std::string>& notes() const { return dataset_.notes; }
  std::size_t skipped_count() const { return skipped_count_; }

 private:
  void choose_estimator(const std::string& name);
  model::SampleOptions sample_options() const;
  bool refill();
  void take_batch(model::Samples samples);
  bool counts(const analysis::HeldSample& sample);
  void begin(const analysis::HeldSample& first);
  void require_answer() const;
  void with_plugin(std::size_t row, const std::function<void()>& work) const;
  void note(const std::string& sentence);

  host::Pipeline pipeline_;
  host::Registry registry_;
  Context context_;
  /// Its training samples are the first alone.
  host::Dataset dataset_;
  std::optional<model::SampleStream> stream_;
  std::shared_ptr<const model::Samples> batch_;
  std::size_t next_in_batch_ = 0;
  /// After a bad row in a batch, going row by row answers all that came before it.
  std::size_t single_rows_left_ = 0;
  std::optional<host::Step> step_;
  std::unique_ptr<analysis::Tracking> tracking_;
  std::size_t row_ = 0;
  bool is_conflict_ = false;
  bool has_stopped_ = false;
  bool is_past_range_ = false;
  bool has_left_out_rows_ = false;
  std::size_t conflict_count_ = 0;
  std::size_t skipped_count_ = 0;
  /// Since the last `take_notes`.
  std::vector<std::string> new_notes_;
};

/// The parameters', and then the derived quantities'.
Box intervals_of(const TrackedRow& row);

struct TrackListener {
  /// A row in each stretch of `every`, and each conflict.
  std::function<void(const TrackedRow&)> on_row;
  /// May be empty, which spares the other rows' derived quantities.
  std::function<void(const TrackedRow&)> on_every_row;
  /// Every line that has arrived is answered, and the next may be long in coming.
  std::function<void()> on_pause;
};

/// Feeds a track its pipeline's data. A pipe or a large text file is read in parts.
class Follower {
 public:
  Follower(Track& track, std::size_t every, TrackListener listener);

  /// To the end of the data, or of the track.
  void read();
  /// Gives the listener the last row, unless it has had that.
  void tell_last_row();

 private:
  bool read_in_parts();
  void answer_at_hand();
  void tell(const TrackedRow& answer);

  Track& track_;
  const host::DataSpec& spec_;
  std::size_t every_;
  TrackListener listener_;
  std::size_t told_ = 0;
};

}  // namespace hullfit::api
