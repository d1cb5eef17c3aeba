#pragma once

#include <hullfit/sdk/geometry.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ticks.hpp"

namespace hullfit::report {

enum class Mark { line, bar, region, dots, crosses };

inline constexpr std::string_view text_color = "currentColor";
inline constexpr std::string_view alarm_color = "#e0342c";

/// Told apart by colour-blind readers, on a light page and a dark one.
std::string_view series_color(std::size_t index);

struct Layer {
  /// For the legend; empty to stay out of it.
  std::string name;
  Mark mark = Mark::line;
  std::string_view color = text_color;
  /// Coordinates may be infinite; they are drawn to the edge, where a bar gets an arrowhead.
  std::vector<Polygon> paths;
  bool dashed = false;
  /// Shows from under a layer with the same outline.
  bool thick = false;
  bool pale = false;
  /// Lets a layer under it show through.
  bool thin = false;
  /// For a line: the shape at each of its points, and its dashes, so that print needs no colour.
  std::optional<std::size_t> symbol;
  /// A region's outline alone.
  bool hollow = false;
  /// On the page, a click on the legend hides or shows all layers that have the same key.
  std::string switch_key;
};

struct Chart {
  std::string title;
  std::string x_label;
  std::string y_label;
  Window window;
  std::vector<Layer> layers;
  /// Labels for y = 0, 1, …, in place of numbers.
  std::vector<std::string> categories;
  /// x holds logarithms to base 10.
  bool logarithmic_x = false;
  /// x counts rows.
  bool whole_x = false;
  /// Nothing drawn has a finite x, so the axis has no numbers.
  bool is_x_endless = false;
  /// Of the drawing, legend aside, in pixels.
  Point2 size{380, 290};
  /// In place of the round numbers that an axis gets otherwise.
  std::optional<Ticks> x_ticks;
  std::optional<Ticks> y_ticks;
  /// A paragraph under the legend.
  std::string caption;
};

/// Grows `range` to hold the value, if that is finite.
void include(Interval& range, double value);
/// A little wider than `range`, and always finite with some width.
Interval padded(Interval range, double share = 0.06);
/// Around the finite points of all layers.
Window window_around(const std::vector<Layer>& layers, double margin = 0.06);
Polygon rectangle(Interval x, Interval y);

/// A stand-alone drawing, whose text and axes take the colour of the page.
std::string to_svg(const Chart& chart);

/// Charts of one size on a white sheet, with the first one's legend and caption for all.
std::string to_svg(const std::vector<Chart>& panels, std::size_t columns, const std::string& title);

/// A user's text for HTML or SVG, in an element or an attribute.
std::string escaped(std::string_view text);

}  // namespace hullfit::report
