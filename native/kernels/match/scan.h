// The exhaustive part of a search: every position and angle of one level, a tile at a time.
// The products with the template are summed directly. The mean and variance of each window come
// from running sums, as in Lewis, 1995 (see search.h), here along single rows or columns, so that
// a window may have any shape.
#pragma once

#include <vector>

#include "kernels/core/image.h"
#include "kernels/match/bank.h"

namespace graticule::match {

// Positions of the template's centre, counted in steps of 1 or 2 of the level's pixels.
struct Tile {
  int32_t x, y, width, height, step;
};

// A position that scores at least as well as its eight neighbours at the same angle.
struct Peak {
  int32_t x, y;
  size_t angle;
  float score;
  // Where between the positions its top seems to be, and the most that it may score there.
  float shift_x, shift_y, top;
};

struct ScanLimits {
  float min_score, min_top;
  // Windows that vary less than this, in the level's samples, score 0.
  float min_deviation;
  // Whether the image has more than 8 bits, so that a faint part may lie beside a far brighter
  // pixel.
  bool is_deep;
};

// Appends the peaks of a tile. If `best` is given, it is an f32 image of the level's size that is
// raised to the best score of each position, no peaks are listed, and the step is 1.
void ScanTile(const ImageView& level, const Bank& bank, const Tile& tile, const ScanLimits& limits,
              std::vector<Peak>& peaks, const ImageView* best = nullptr);

}  // namespace graticule::match
