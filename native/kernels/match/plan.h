// Which level and positions a search scans, and what it asks of a pose at each level.
#pragma once

#include "kernels/match/scan.h"
#include "kernels/match/search.h"

namespace graticule::match {

// A scan of more cycles than this is not started while a coarser one exists.
constexpr double kLongestScan = 6e9;
// The lowest score down to which a search means to miss nothing.
constexpr double kLowestExact = 0.6;

// One pattern in one image.
struct Job {
  Pyramid& pyramid;
  const SearchArea& area;
  const Model& model;
  const Query& query;
  const ColorJudge* color;
  // The query's, or a higher one while only the few best matches are wanted.
  double min_score;

  // The shape score that makes up `total` beside a colour score of `ceiling`; above 1 if none does.
  double ShapeFor(double total, double ceiling) const;
  // What a refined pose has to score at a level to reach `shape` at full resolution.
  double WantedAt(size_t level, double shape) const;
  // Taken off every coarse threshold, for what the model of the losses leaves out. That grows with
  // the part of an instance that may be hidden.
  double Margin() const { return 0.03 + 0.15 * std::clamp(0.75 - min_score, 0.0, 0.15); }
};

// A scan of every first or second position of a level.
struct Plan {
  size_t level;
  int32_t step;
};

// From the first that is worth trying to the most thorough.
std::vector<Plan> PlansFor(const Job& job);
// Roughly, in cycles.
double CostOf(const Job& job, Plan plan);

// With so few samples, a hidden corner moves a coarse peak far from the true pose.
inline bool IsMeagre(const Level& level) { return level.count < 100; }

// Where the template's centre can be, in a level's pixels.
Box CentresAt(const Job& job, size_t level);
// Tiles that cover some pixels of a level.
std::vector<Tile> TilesOver(const Box& positions, int32_t step, const Bank& bank);

}  // namespace graticule::match
