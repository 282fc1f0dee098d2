// The first stage of a search: the poses of a coarse level that deserve a closer look.
#pragma once

#include "kernels/match/plan.h"
#include "kernels/match/refine.h"

namespace graticule::match {

struct Candidate {
  Refined found;
  size_t level;
  double color_bound;  // of its colour score
};

struct Candidates {
  // Refined at the level that was scanned, distinct, and best first.
  std::vector<Candidate> list;
  Reliability reliability;
};

Candidates FindCandidates(const Job& job);

}  // namespace graticule::match
