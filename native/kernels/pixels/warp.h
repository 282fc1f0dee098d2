// Sampling an image at arbitrary positions.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// What a position reads. Within half a pixel of the outermost centres it reads the edge; further
// out, `fill`, which is one pixel of the source's format.
struct WarpSource {
  ImageView image;
  bool bilinear;  // or else the nearest pixel
  const uint8_t* fill;
};

// Writes `count` pixels, read at origin + (xs[i], ys[i]). An origin near the positions keeps them
// exact in a large image.
void SamplePositions(const WarpSource& source, int32_t origin_x, int32_t origin_y, const float* xs,
                     const float* ys, size_t count, uint8_t* out);

// Positions from (x, y) in steps of (dx, dy).
struct Straight {
  double x, y, dx, dy;
};

// Target pixel (x, y) reads the source at (xx x + xy y + x0, yx x + yy y + y0).
struct AffineMap {
  double xx, xy, x0, yx, yy, y0;

  // Where the target's pixels from x, y to the right lie.
  Straight LineFrom(double x, double y) const {
    return {xx * x + xy * y + x0, yx * x + yy * y + y0, xx, yx};
  }
};

void WarpAffine(const WarpSource& source, const ImageView& target, const AffineMap& map);

// Target pixel (x, y) reads the source at radius + y radius_step from the centre, in the direction
// angle + x angle_step (radians, counter-clockwise on screen).
struct PolarMap {
  double center_x, center_y, radius, radius_step, angle, angle_step;
};

void WarpPolar(const WarpSource& source, const ImageView& target, const PolarMap& map);

}  // namespace graticule
