#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <hullfit/host/node.hpp>
#include <hullfit/report/csv.hpp>
#include <hullfit/report/study.hpp>
#include <hullfit/text/printable.hpp>

#include "internal/page.hpp"
#include "internal/study_figures.hpp"
#include "internal/study_table.hpp"

namespace hullfit::report {
namespace {

constexpr std::size_t most_figure_bytes = 1'200'000;
constexpr std::size_t most_table_bytes = 600'000;

/// With the columns that name a row made into one, which a wide table repeats as it continues.
Grid with_names_joined(StudyTable table) {
  constexpr std::size_t gap = 3;
  for (std::size_t joined = 1; joined < table.name_count; ++joined) {
    std::size_t width = 0;
    for (const auto& row : table.grid)
      width = std::max(width, row.empty() ? 0 : text::display_width(row[0]));
    for (auto& row : table.grid) {
      if (row.empty()) continue;
      row[0] += std::string(width + gap - text::display_width(row[0]), ' ') + row[1];
      row.erase(row.begin() + 1);
    }
  }
  return std::move(table.grid);
}

/// What stands for a character that LaTeX would obey, or that its text fonts lack.
std::optional<std::pair<std::size_t, std::string>> latex_for(std::string_view rest) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 37> commands{
      {{"\\", "backslash"}, {"~", "sim"},   {"^", "wedge"},   {"|", "vert"},       {"α", "alpha"},
       {"β", "beta"},       {"γ", "gamma"}, {"δ", "delta"},   {"ε", "varepsilon"}, {"ζ", "zeta"},
       {"η", "eta"},        {"θ", "theta"}, {"ι", "iota"},    {"κ", "kappa"},      {"λ", "lambda"},
       {"μ", "mu"},         {"ν", "nu"},    {"ξ", "xi"},      {"π", "pi"},         {"ρ", "rho"},
       {"σ", "sigma"},      {"τ", "tau"},   {"υ", "upsilon"}, {"φ", "varphi"},     {"χ", "chi"},
       {"ψ", "psi"},        {"ω", "omega"}, {"Γ", "Gamma"},   {"Δ", "Delta"},      {"Θ", "Theta"},
       {"Λ", "Lambda"},     {"Ξ", "Xi"},    {"Π", "Pi"},      {"Σ", "Sigma"},      {"Φ", "Phi"},
       {"Ψ", "Psi"},        {"Ω", "Omega"}}};
  for (const auto& [letter, command] : commands) {
    if (rest.starts_with(letter)) return std::pair(letter.size(), fmt::format("$\\{}$", command));
  }
  const auto is_among = [&](std::string_view signs) {
    return signs.find(rest.front()) != std::string_view::npos;
  };
  if (is_among("#$%&_{}")) return std::pair(1, fmt::format("\\{}", rest.front()));
  if (is_among("<>")) return std::pair(1, fmt::format("${}$", rest.front()));
  // These would join the line break before them, or their neighbours in a ligature.
  if (is_among("[*`'") || rest.starts_with("--"))
    return std::pair(1, fmt::format("{{{}}}{{}}", rest.front()));
  if (is_among("\"")) return std::pair(1, "\\texttt{\\char34}");
  return std::nullopt;
}

std::string latex_text(const std::string& raw) {
  const std::string safe = text::printable(raw);
  std::string out;
  for (std::size_t at = 0; at < safe.size();) {
    const auto [length, spelt] =
        latex_for(std::string_view(safe).substr(at)).value_or(std::pair(1, safe.substr(at, 1)));
    out += spelt;
    at += length;
  }
  return out;
}

std::string latex_number(const std::string& spelt) {
  if (spelt == "inf") return "$\\infty$";
  const std::size_t mark = spelt.find('e');
  if (mark == std::string::npos) return spelt;
  return fmt::format("${}\\cdot10^{{{}}}$", spelt.substr(0, mark), spelt.substr(mark + 1));
}

std::string to_csv(const host::StudyResult& result) {
  std::string out;
  for (const host::StudyAxis& axis : result.axes) out += csv_text(axis.key) + ',';
  out += "seed,estimator,status,holds_truth";
  for (const std::string& name : result.quantities)
    out += fmt::format(",{},{}", csv_text(name + "_lower"), csv_text(name + "_upper"));
  out += ",volume,seconds\n";
  for (const host::StudyRun& run : result.runs) {
    for (std::size_t axis = 0; axis < result.axes.size(); ++axis) {
      const std::string& label = result.label(run.point, axis);
      out += (host::parse_number(label) ? label : csv_text(label)) + ',';
    }
    out += fmt::format("{},{},{},{}", run.seed == 0 ? "" : std::to_string(run.seed),
                       csv_text(run.estimator), name_of(run.status),
                       run.holds_truth ? fmt::format("{}", *run.holds_truth) : "");
    for (std::size_t j = 0; j < run.bounds.size(); ++j) {
      append_csv_number(out, run.ends(j).lower);
      append_csv_number(out, run.ends(j).upper);
    }
    append_csv_number(out, run.volume);
    append_csv_number(out, run.seconds);
    out += '\n';
  }
  return out;
}

std::string to_latex(const host::StudyResult& result) {
  const StudyTable table = tabulate(result, {latex_text, latex_number});
  std::string out = "% " + text::printable(table.headline) + "\n% " + table.heading + ".\n";
  for (const std::string& note : table.notes) out += "% " + text::printable(note) + '\n';
  out += fmt::format("\\begin{{tabular}}{{{}{}}}\n\\hline\n", std::string(table.name_count, 'l'),
                     std::string(table.grid.front().size() - table.name_count, 'r'));
  for (const auto& row : table.grid) {
    if (!row.empty()) out += fmt::format("{} \\\\\n", fmt::join(row, " & "));
    if (row.empty() || &row == table.grid.data()) out += "\\hline\n";
  }
  return out + "\\hline\n\\end{tabular}\n";
}

std::string to_html(const host::StudyResult& result, const std::string& pipeline_text) {
  StudyTable table = tabulate(result);
  std::string figures;
  for (const Chart& chart : figures_of(result).charts) {
    const std::string figure = "<figure>" + to_svg(chart) + "</figure>\n";
    if (figures.size() + figure.size() > most_figure_bytes) {
      table.notes.emplace_back(
          "Further plots are left out to keep the file small; --svg has them.");
      break;
    }
    figures += figure;
  }
  std::string medians = table_of(table.grid);
  if (medians.size() > most_table_bytes)
    medians = "<p>The table is too long for this page; --latex and --csv have it.</p>\n";
  return page_of(
      result.source,
      fmt::format(
          "<h1>{}</h1>\n{}<h2>Plots</h2>\n<div class=\"figures\">\n{}</div>\n<h2>{}</h2>\n{}",
          escaped(table.headline), list_of(table.notes), figures, table.heading, medians),
      pipeline_text);
}

}  // namespace

Summary summarize(const host::StudyResult& result) {
  const StudyTable table = tabulate(result);
  return {.headline = table.headline,
          .groups = {{table.heading, with_names_joined(table), table.notes}}};
}

std::string to_format(const host::StudyResult& result, std::string_view format,
                      const std::string& pipeline_text) {
  if (format == "csv") return to_csv(result);
  if (format == "latex") return to_latex(result);
  if (format == "report") return to_html(result, pipeline_text);
  const auto [charts, columns] = figures_of(result);
  return to_svg(charts, columns, "A study of " + result.source) + '\n';
}

}  // namespace hullfit::report
