// What a search is asked for, and what it gives.
#pragma once

#include <optional>
#include <vector>

#include "kernels/match/area.h"
#include "kernels/match/pose.h"

namespace graticule::match {

// Scores run from 0 to 1 here.
struct Query {
  AngleRanges angles;
  double min_score, max_overlap, min_contrast;
  size_t max_matches;
  // Asks only for centres in this box, and lets the template hang over the area's edge.
  std::optional<Box> around;
};

struct Match {
  Footprint footprint;
  double score, shape_score, color_score, contrast;
  size_t pattern = 0;
  // Among several patterns: the best other one at this place, and its score, or -1.
  size_t runner_up = 0;
  double runner_up_score = -1;
};

struct SearchResult {
  // Best first.
  std::vector<Match> matches;
  // Places that score enough but hang over the area's edge, as far as the search came upon them.
  std::vector<Match> cut;
  // False if the template is too fine for the scan, so that even an exact copy may give no peak.
  bool is_reliable = true;
};

// Non-maximum suppression: from the best down, keeps each match that neither overlaps a kept one
// too much nor lies at the same pose.
std::vector<Match> KeepBest(std::vector<Match> matches, double max_overlap, size_t most);

// Whether two poses put every corner of a template within `tolerance` pixels of each other.
bool IsSamePose(const Pose& a, const Pose& b, Offset half, double tolerance);

}  // namespace graticule::match
