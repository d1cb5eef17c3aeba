#pragma once

// A track as CSV, and as a page.

#include <hullfit/host/track_spec.hpp>

namespace hullfit::report {

/// `names` are the parameters', and then the derived quantities'.
std::string track_csv_header(const std::vector<std::string>& names);
/// Empty intervals are `nan`.
void append_track_line(std::string& lines, std::size_t row, const Box& intervals, bool conflict);

/// A track of any length in bounded memory: a long one is kept as the hull of each stretch of rows.
class TrackRecord {
 public:
  struct Stretch {
    std::size_t first_row = 0;
    std::size_t last_row = 0;
    /// Around all its intervals.
    Box hull;
    /// Its first conflict's row, or 0.
    std::size_t conflict_row = 0;
  };

  void add(std::size_t row, const Box& intervals, bool conflict);

  const std::vector<Stretch>& stretches() const { return stretches_; }
  std::size_t rows_per_stretch() const { return rows_per_stretch_; }
  /// The last intervals that were not empty.
  const Box& last() const { return last_; }
  /// Only the first few.
  const std::vector<std::size_t>& conflict_rows() const { return conflict_rows_; }
  std::size_t conflict_count() const { return conflict_count_; }

 private:
  void absorb(Stretch stretch);

  std::vector<Stretch> stretches_;
  std::size_t rows_per_stretch_ = 1;
  Box last_;
  std::vector<std::size_t> conflict_rows_;
  std::size_t conflict_count_ = 0;
};

struct TrackPage {
  std::string source;
  std::vector<std::string> names;
  host::TrackSpec spec;
  std::vector<std::string> notes;
  std::string pipeline_text;
};

/// For a record of at least one row.
std::string to_html(const TrackRecord& record, const TrackPage& page);

}  // namespace hullfit::report
