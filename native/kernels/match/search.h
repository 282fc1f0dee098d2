// Finds a template by normalised cross-correlation, from coarse to fine. One level of a pyramid is
// scanned at every position and angle. Each peak is then refined level by level, and dropped as
// soon as it scores too little to reach the wanted score at full resolution.
//
// J. P. Lewis, "Fast Normalized Cross-Correlation", Vision Interface, 1995.
#pragma once

#include "kernels/match/model.h"
#include "kernels/match/pyramid.h"
#include "kernels/match/query.h"

namespace graticule::match {

// What colour adds to a search. Its methods are called from several threads.
class ColorScorer {
 public:
  virtual ~ColorScorer() = default;
  // The share of the final score that colour decides.
  virtual double Weight() const = 0;
  // The most that a pose with its centre in the box can score for colour.
  virtual double UpperBound(const Box& centres) const = 0;
  // A cheap score from a few pixels, raised by as much as that and a rough pose may be off.
  virtual double Estimate(const Pose& pose) const = 0;
  virtual double Score(const Pose& pose) const = 0;
};

// The pyramid is of the area's crop, and so are the poses. `color` may be null.
SearchResult Search(Pyramid& pyramid, const SearchArea& area, const Model& model,
                    const Query& query, const ColorScorer* color);

}  // namespace graticule::match
