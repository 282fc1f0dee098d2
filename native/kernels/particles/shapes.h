// Comparing the outlines of particles, whatever their place, size and angle.
#pragma once

#include "kernels/particles/measure.h"

namespace graticule::particles {

// Distance and angle: the least mean distance between a particle's outline and that of the first
// particle of `model`, both ways, once both are centred and scaled to unit area; and the degrees
// by which the model is turned counter-clockwise for it. A distance that is clearly above
// `tolerance` may come back as infinity.
Table CompareShapes(const Particles& particles, const Particles& model, double tolerance);

}  // namespace graticule::particles
