// Which level and positions a search scans, and what it asks of a pose at each level.
//
// The constants of a search trade missed parts against time. "Tuned constants" in docs/matching.md
// says how to measure both, and so how to derive a constant again.
#pragma once

#include "kernels/match/scan.h"
#include "kernels/match/search.h"

namespace graticule::match {

// A search is meant to find every instance that scores at least this.
constexpr double kLowestReliableScore = 0.6;
// A score that no pose reaches.
constexpr double kUnreachable = 2;

// One pattern in one image.
struct Job {
  Pyramid& pyramid;
  const SearchArea& area;
  const Model& model;
  const Query& query;
  const ColorScorer* color;
  // The query's, or a higher one while only the few best matches are wanted.
  double min_score;
  // The only centres to scan, if not all.
  std::optional<Box> centres;

  // The shape score that gives `total` beside a colour score of `color_bound`, or kUnreachable.
  double ShapeScoreFor(double total, double color_bound) const;
  // What a refined pose has to score at a level to reach `shape` at full resolution.
  double ThresholdAt(size_t level, double shape) const;
  // Taken off every coarse threshold, for the losses that the model does not predict.
  double Margin() const;
};

// Whether an instance that reaches min_score gives a peak of its own in a scan.
enum class Reliability {
  kTrusted,
  // It does, unless clutter or shading lies over it, but the best peak may be a neighbouring one.
  kFair,
  // Even an exact copy may not.
  kPoor,
};

// A scan of every first or second position of a level.
struct Plan {
  size_t level;
  int32_t step;
  // Above 1 if the scan compares only one row of the template in so many.
  int32_t row_step = 1;
  Reliability reliability = Reliability::kTrusted;
};

// From the coarsest that is trusted to the finest. A less reliable one comes first only if the next
// is too slow both in all and for each pixel, so past some size the image has no say in the plan.
std::vector<Plan> PlansFor(const Job& job);
// Roughly, in cycles.
double CostOf(const Job& job, Plan plan);

// The standard error that comparing only some rows adds to a score near 0.
double RowSamplingError(const Level& level, Plan plan);

// Under about 10x10 samples, a hidden corner moves a coarse peak far from the true pose.
inline bool HasFewSamples(const Level& level) { return level.count < 100; }

// Where the template's centre can be, in a level's pixels.
Box CentresAt(const Job& job, size_t level);
// Tiles that cover some pixels of a level.
std::vector<Tile> TilesOver(const Box& positions, int32_t step, const Bank& bank);

}  // namespace graticule::match
