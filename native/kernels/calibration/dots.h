// The dots of a calibration target.
#pragma once

#include <vector>

#include "kernels/core/image.h"

namespace graticule::calibration {

// A centre, and the second central moments about it, which are a quarter of the squared half axes.
struct Ellipse {
  double x, y, xx, xy, yy;
};

// Where a dot is expected. `room` is the distance to the next dot's centre, in radii.
struct Guess {
  Ellipse shape;
  double room;
};

// `contrast` is 0 if there is no dot. `noise` is the deviation of the ground around it.
struct Dot {
  Ellipse shape;
  double area, contrast, noise;
};

// The particles of a mask that are filled ellipses, within `area`.
std::vector<Ellipse> FindRoundBlobs(const ImageView& mask, Span<const Run> area);

// Measures each dot against its own surroundings, so uneven light does not move it.
std::vector<Dot> MeasureDots(const ImageView& gray, Span<const Guess> guesses, bool dark);

}  // namespace graticule::calibration
