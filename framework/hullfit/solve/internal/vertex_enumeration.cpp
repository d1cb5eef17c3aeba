#include "vertex_enumeration.hpp"

#include <cstdio>
#include <hullfit/solve/arithmetic.hpp>
#include <map>
#include <sstream>
#include <string>

extern "C" {
#include <libqhull_r/libqhull_r.h>
}

namespace hullfit::solve {
namespace {

/// Past this the volume's recursion over faces takes too long.
constexpr std::size_t most_vertices = 20'000;
/// Vertices merge within this many times the offsets' error, which oblique facets magnify.
constexpr double merge_factor = 16;
/// As shares of the polytope's size: above Qhull's own rounding, and below what a plot can show.
constexpr double least_merge = 1e-10;
constexpr double most_merge = 1e-4;

struct Incidence {
  Matrix vertices;
  /// For each vertex, the half-spaces whose boundary holds it.
  std::vector<std::vector<std::size_t>> halfspaces;
};

/// Each facet of the hull of the points normal/offset is a vertex of the polytope.
std::optional<Incidence> polar_hull(Vector points, std::size_t n, std::string command) {
  // Qhull reports on a stream, which must not be the user's terminal.
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> sink(std::fopen("/dev/null", "w"),
                                                             std::fclose);
  const auto release = [](qhT* finished) {
    int unfreed = 0;
    int unfreed_bytes = 0;
    qh_freeqhull(finished, 0);
    qh_memfreeshort(finished, &unfreed, &unfreed_bytes);
  };
  const auto storage = std::make_unique<qhT>();
  qh_zero(storage.get(), sink.get());
  const std::unique_ptr<qhT, decltype(release)> qh(storage.get(), release);
  if (qh_new_qhull(qh.get(), static_cast<int>(n), static_cast<int>(points.size() / n),
                   points.data(), 0, command.data(), nullptr, sink.get()) != 0) {
    return std::nullopt;
  }
  Incidence found;
  for (facetT* facet = qh->facet_list; facet != nullptr && facet->next != nullptr;
       facet = facet->next) {
    if (!(facet->offset < 0)) return std::nullopt;
    found.vertices.push_back(scaled({facet->normal, n}, -1 / facet->offset));
    std::vector<std::size_t>& touching = found.halfspaces.emplace_back();
    for (void** each = &facet->vertices->e[0].p; *each != nullptr; ++each) {
      touching.push_back(
          static_cast<std::size_t>(qh_pointid(qh.get(), static_cast<vertexT*>(*each)->point)));
    }
  }
  return found;
}

/// Volumes of faces, each a sum of pyramids from its first vertex over the facets that miss it.
/// Qhull could measure the vertices' hull, but merging its many coplanar facets is slow and
/// fragile.
class FaceVolumes {
 public:
  using Face = std::vector<std::size_t>;
  struct Measure {
    double volume = 0;
    /// Orthonormal directions that span the face.
    Matrix span;
  };

  FaceVolumes(const Incidence& incidence, const Context& context)
      : incidence_(incidence), context_(context) {}

  const Measure& of(const Face& face) {
    if (const auto known = known_.find(face); known != known_.end()) return known->second;
    context_.check_cancelled();
    Measure total{face.size() == 1 ? 1.0 : 0.0, {}};
    double largest = 0;
    for (const Face& base : facets_of(face)) {
      if (base.front() == face.front()) continue;
      const Measure& below = of(base);
      Vector height = incidence_.vertices[face.front()];
      add_scaled(height, -1, incidence_.vertices[base.front()]);
      const double length = orthogonalize(height, below.span);
      const double pyramid = below.volume * length / static_cast<double>(below.span.size() + 1);
      total.volume += pyramid;
      if (pyramid <= largest) continue;
      largest = pyramid;
      total.span = below.span;
      total.span.push_back(scaled(height, 1 / length));
    }
    return known_[face] = std::move(total);
  }

 private:
  /// The largest proper parts of a face that lie on one boundary.
  std::vector<Face> facets_of(const Face& face) const {
    std::map<std::size_t, Face> parts;
    for (const std::size_t vertex : face) {
      for (const std::size_t halfspace : incidence_.halfspaces[vertex]) {
        parts[halfspace].push_back(vertex);
      }
    }
    std::vector<Face> candidates;
    for (auto& entry : parts) {
      if (entry.second.size() < face.size()) candidates.push_back(std::move(entry.second));
    }
    std::stable_sort(candidates.begin(), candidates.end(),
                     [](const Face& a, const Face& b) { return a.size() > b.size(); });
    std::vector<Face> facets;
    for (Face& part : candidates) {
      const auto holds_part = [&](const Face& larger) {
        return std::includes(larger.begin(), larger.end(), part.begin(), part.end());
      };
      if (std::none_of(facets.begin(), facets.end(), holds_part)) facets.push_back(std::move(part));
    }
    return facets;
  }

  const Incidence& incidence_;
  const Context& context_;
  std::map<Face, Measure> known_;
};

}  // namespace

std::optional<Geometry> enumerate_vertices(const std::vector<Halfspace>& halfspaces,
                                           double relative_offset_error, const Context& context) {
  if (halfspaces.empty()) return std::nullopt;
  const std::size_t n = halfspaces.front().normal.size();
  Vector points;
  for (const Halfspace& each : halfspaces) {
    if (!(each.offset > 0)) return std::nullopt;
    for (const double entry : each.normal) points.push_back(entry / each.offset);
  }
  if (n == 1) {
    const auto [least, most] = std::minmax_element(points.begin(), points.end());
    if (!(*least < 0 && *most > 0)) return std::nullopt;
    return Geometry{{{1 / *least}, {1 / *most}}, 1 / *most - 1 / *least};
  }
  // Merging joins the copies into which rounding splits a vertex.
  std::ostringstream merging;
  merging.imbue(std::locale::classic());
  merging << "qhull C-"
          << std::clamp(merge_factor * relative_offset_error, least_merge, most_merge);
  std::optional<Incidence> merged = polar_hull(points, n, merging.str());
  // Merged faces need not fit together, so the volume is that of a joggled, simple polytope.
  const auto is_simple = [&](const std::vector<std::size_t>& touching) {
    return touching.size() == n;
  };
  const bool needs_joggle =
      !merged || !std::all_of(merged->halfspaces.begin(), merged->halfspaces.end(), is_simple);
  const std::optional<Incidence> simple = needs_joggle ? polar_hull(points, n, "qhull QJ") : merged;
  if (!simple || simple->vertices.size() > most_vertices) return std::nullopt;
  FaceVolumes::Face whole(simple->vertices.size());
  std::iota(whole.begin(), whole.end(), 0);
  return Geometry{merged ? merged->vertices : simple->vertices,
                  FaceVolumes(*simple, context).of(whole).volume};
}

}  // namespace hullfit::solve
