// Convex hulls, and the calipers that turn round them.
#pragma once

#include <vector>

#include "kernels/particles/contours.h"

namespace graticule::particles {

// The hull of finite points, clockwise on screen and without straight angles. Sorts `points`.
void ConvexHull(std::vector<Point>& points, std::vector<Point>& hull);

// Each is a vector across the hull.
struct Calipers {
  Point longest, narrowest;
};

Calipers TurnCalipers(const std::vector<Point>& hull);

// Clears a u8 `target` and sets the pixels in or on the hull of each particle's pixel centres.
void PaintHulls(const Particles& particles, const ImageView& target);

}  // namespace graticule::particles
