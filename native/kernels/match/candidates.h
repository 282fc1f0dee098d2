// The first stage of a search: which level to scan, and the poses there that deserve a closer look.
#pragma once

#include "kernels/match/refine.h"
#include "kernels/match/scan.h"
#include "kernels/match/search.h"

namespace graticule::match {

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
};

struct Candidate {
  Refined found;
  size_t level;
  double ceiling;  // of its colour score
};

// Refined at the level that was scanned, distinct, and best first.
std::vector<Candidate> FindCandidates(const Job& job);

// Tiles that cover some positions of a level.
std::vector<Tile> TilesOver(const Box& positions, const Bank& bank);

}  // namespace graticule::match
