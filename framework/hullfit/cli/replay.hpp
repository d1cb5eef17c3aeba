#pragma once

// What `predict` and `check` share: new data, row by row, against a saved set.

#include <hullfit/analysis/bands.hpp>

#include "arguments.hpp"

namespace hullfit::cli {

Flags replay_flags();

/// The columns of a CSV after `row`, and how each sample fills them.
class RowWriter {
 public:
  virtual ~RowWriter() = default;

  /// The variant of the saved model that it needs.
  virtual model::Model adapt(const model::Model& saved) const = 0;
  /// For one output.
  virtual std::vector<std::string> suffixes() const = 0;
  virtual std::vector<std::string> last_columns() const { return {}; }
  /// Appends the cells after `row`, or returns false to leave the row out.
  virtual bool write(const Set& set, analysis::SampleReader& reader, std::size_t sample,
                     std::string& line) = 0;
  virtual ExitStatus finish() { return done; }
};

/// The operands are the saved result and the data. A pipe is answered as its lines arrive.
ExitStatus replay(const Arguments& arguments, RowWriter& writer);

}  // namespace hullfit::cli
