// Overlapping discs, found as the peaks of a distance map.
#pragma once

#include "kernels/particles/measure.h"

namespace graticule::particles {

// Gives x, y, radius, area, and 1 if it is partly out of view, for one disc after another.
// `distances` is the f32 distance map of exactly these particles, which have to be 8-connected. It
// is negative out of view, which is no background.
std::vector<double> FindDiscs(const Particles& particles, const ImageView& distances);

}  // namespace graticule::particles
