#include <fmt/core.h>

#include <atomic>
#include <hullfit/analysis/stopwatch.hpp>
#include <hullfit/api/track.hpp>
#include <hullfit/host/json.hpp>
#include <hullfit/host/yaml.hpp>
#include <hullfit/report/track.hpp>
#include <hullfit/text/names.hpp>

#include "commands.hpp"
#include "console.hpp"
#include "job.hpp"
#include "supervisor.hpp"

namespace hullfit::cli {
namespace {

/// While more rows are on hand, lines wait this long for company.
constexpr double most_waiting_seconds = 0.02;

/// Ctrl-C ends the reading, but not the saving that follows.
std::atomic<bool> is_winding_up = false;

struct Outputs {
  std::optional<host::Destination> json;
  std::optional<host::Destination> report;

  bool take_standard_output() const {
    return (json && is_standard_output(*json)) || (report && is_standard_output(*report));
  }
};

Outputs outputs_of(const Arguments& arguments, const std::vector<std::filesystem::path>& inputs) {
  std::vector<host::Destination> all;
  const auto output = [&](const char* flag) {
    const std::optional<std::string> name = arguments.value(flag);
    return name ? std::optional(all.emplace_back(destination_of(*name))) : std::nullopt;
  };
  Outputs outputs{output("json"), output("report")};
  host::check_outputs(all, inputs);
  return outputs;
}

/// Passes a track's rows on to standard output and to the report.
class Printer {
 public:
  Printer(api::Track& track, const Outputs& outputs) : track_(track), outputs_(outputs) {}

  api::TrackListener listener() {
    api::TrackListener all{.on_row = std::bind_front(&Printer::print_row, this),
                           .on_pause = [this] { flush(); }};
    if (outputs_.report) all.on_every_row = std::bind_front(&Printer::record, this);
    return all;
  }

  void record(const api::TrackedRow& row) {
    record_.add(row.row, api::intervals_of(row), row.conflict);
  }
  bool has_record() const { return !record_.stretches().empty(); }

  void print_row(const api::TrackedRow& row) {
    if (outputs_.take_standard_output()) return;
    if (!std::exchange(has_header_, true))
      lines_ = report::track_csv_header(track_.interval_names());
    report::append_track_line(lines_, row.row, api::intervals_of(row), row.conflict);
    if (since_flush_.seconds() > most_waiting_seconds) flush();
  }

  void flush() {
    for (const std::string& note : track_.take_notes()) tell("note: " + note);
    if (!lines_.empty()) print(std::exchange(lines_, {}));
    since_flush_ = {};
  }

  std::string page(const std::string& pipeline_text) const {
    return report::to_html(
        record_, {track_.source(), track_.interval_names(),
                  host::parse_track(track_.pipeline().tree), track_.notes(), pipeline_text});
  }

 private:
  api::Track& track_;
  const Outputs& outputs_;
  report::TrackRecord record_;
  std::string lines_;
  bool has_header_ = false;
  analysis::Stopwatch since_flush_;
};

/// Whatever ends the reading, the rows so far are still printed, saved and reported.
ExitStatus run_track(api::Track& track, std::size_t every, const Outputs& outputs,
                     const std::string& pipeline_text) {
  Printer printer(track, outputs);
  api::Follower follower(track, every, printer.listener());
  std::exception_ptr ending;
  try {
    follower.read();
  } catch (...) {
    ending = std::current_exception();
  }
  is_winding_up = true;
  allow_time_to_save();
  ExitStatus status = done;
  const auto finish = [&](const std::function<void()>& work) {
    const ExitStatus own = report_errors([&] {
      work();
      return done;
    });
    if (status == done) status = own;
  };
  const auto write = [&](const std::optional<host::Destination>& destination,
                         const std::function<std::string()>& content) {
    if (!destination || track.row() == 0) return;
    finish([&] {
      save(*destination, content());
      if (!destination->descriptor) tell("wrote " + destination->name.string());
    });
  };
  finish([&] { follower.tell_last_row(); });
  write(outputs.json, [&] { return host::to_json(track.result()); });
  if (printer.has_record()) write(outputs.report, [&] { return printer.page(pipeline_text); });
  finish([&] { printer.flush(); });
  if (track.skipped_count() > 0) {
    tell(fmt::format("note: {} skipped for missing values",
                     text::counted(track.skipped_count(), "row")));
  }
  if (track.conflict_count() > 0) {
    tell(track.has_stopped() ? fmt::format("stopped at a conflict in row {}", track.row())
                             : text::counted(track.conflict_count(), "conflict"));
  }
  if (ending) std::rethrow_exception(ending);
  return status == done && track.conflict_count() > 0 ? contradicted : status;
}

ExitStatus track(const Arguments& arguments) {
  const std::size_t every = api::rows_between_answers(arguments);
  Task task = read_task(arguments);
  const host::Pipeline pipeline = host::parse_pipeline(std::move(task.request.pipeline));
  std::vector<std::filesystem::path> inputs = pipeline.inputs();
  if (task.file == "-" && std::ranges::count(inputs, "-") > 0)
    throw InputError("only one of the pipeline and the data can come from standard input");
  inputs.push_back(*task.file);
  const Outputs outputs = outputs_of(arguments, inputs);
  std::vector<std::filesystem::path> folders = arguments.plugin_folders();
  folders.insert(folders.end(), pipeline.plugin_path.begin(), pipeline.plugin_path.end());
  const Context context(arguments.thread_count(), {},
                        [] { return is_interrupted() && !is_winding_up; });
  return supervise([&](const host::Guard& guard) {
    api::Track followed(pipeline, load_plugins(folders, guard),
                        arguments.value("estimator").value_or(""), context);
    // After a crash the guard throws here, so that no row is read or printed twice.
    if (const auto fault = host::attempt(guard, "track", [] {}))
      throw std::runtime_error("the estimator failed: " + *fault);
    return run_track(followed, every, outputs, task.text.value_or(host::to_yaml(pipeline.tree)));
  });
}

}  // namespace

Command track_command() {
  return {"track",
          {"PIPELINE"},
          "Print the intervals after each row; --data - follows a live pipe",
          "tail -n +1 -f log.csv | hullfit track pipeline.yaml --data - --set track.window=200",
          {{"data", "FILE", "use this data file in place of the pipeline's", true},
           {"set", "KEY=VALUE", "change the pipeline, as in track.drift.gain=1e-4", true},
           {"every", "K", "print one row in K, each conflict, and the last"},
           {"json", "FILE", "save the last set, also on Ctrl-C; - prints it in place of the rows"},
           {"report", "FILE.html", "plot the intervals and conflicts over time"},
           {"estimator", "NAME", "which of the pipeline's; by default the first"},
           {"threads", "N", "for refitting; by default, one for each core"},
           plugin_path_flag()},
          track};
}

}  // namespace hullfit::cli
