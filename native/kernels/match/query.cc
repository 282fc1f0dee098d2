#include "kernels/match/query.h"

#include "kernels/core/parallel.h"

namespace graticule::match {

// Matches this close, in pixels, are one, whatever overlap is allowed.
constexpr double kSameMatchDistance = 1.5;

bool IsSamePose(const Pose& a, const Pose& b, Offset half, double tolerance) {
  if (std::abs(a.x - b.x) > tolerance || std::abs(a.y - b.y) > tolerance) return false;
  return std::abs(AngleBetween(a.angle, b.angle)) * std::hypot(half.x, half.y) <= tolerance;
}

std::vector<Match> KeepBest(std::vector<Match> matches, double max_overlap, size_t most) {
  std::stable_sort(matches.begin(), matches.end(),
                   [](auto& a, auto& b) { return a.score > b.score; });
  std::vector<Match> kept;
  double reach = 2;
  for (const Match& match : matches) {
    reach = std::max(reach, 2 * std::hypot(match.footprint.half.x, match.footprint.half.y));
  }
  Neighbours kept_nearby(max_overlap < 1 ? reach : 2);
  for (const Match& match : matches) {
    if (kept.size() == most) break;
    ThrowIfInterrupted();
    const Footprint& own = match.footprint;
    bool is_beaten = false;
    kept_nearby.Around(own.pose, [&](size_t better) {
      const Footprint& other = kept[better].footprint;
      is_beaten = is_beaten || IsSamePose(own.pose, other.pose, own.half, kSameMatchDistance) ||
                  (max_overlap < 1 && Overlap(own, other) > max_overlap + 1e-9);
    });
    if (is_beaten) continue;
    kept_nearby.Add(own.pose, kept.size());
    kept.push_back(match);
  }
  return kept;
}

}  // namespace graticule::match
