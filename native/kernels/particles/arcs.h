// The circle behind the visible part of a disc that the edge of the view has cut.
#pragma once

#include <optional>
#include <vector>

#include "kernels/particles/contours.h"

namespace graticule::particles {

struct Circle {
  Point center;
  double radius;
};

// How far the arc may lie from the centre of `seed`.
inline double ArcReach(const Circle& seed) { return 8 * seed.radius + 16; }

// The circle that holds `seed` and no background, and passes through the most points of `outline`.
// `seed` is the largest circle about a pixel of the particle. Sorts `outline`.
std::optional<Circle> FitCutDisc(const Circle& seed, std::vector<Point>& outline);

}  // namespace graticule::particles
