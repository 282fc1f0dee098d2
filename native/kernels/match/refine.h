// Climbs from a rough pose to the nearest peak of the score, by least squares.
#pragma once

#include "kernels/match/model.h"
#include "kernels/match/pyramid.h"

namespace graticule::match {

struct Refined {
  Pose pose;  // in the pixels of level 0
  double score;
  double contrast;  // in the image's grey levels
};

// Gives up as soon as a score of `wanted` is out of reach. At level 0 the pose is taken to full
// precision, and the score is the one at that pose.
Refined Refine(const Pyramid& pyramid, const Model& model, size_t level, const Pose& start,
               const AngleRanges& angles, double wanted);

// The solution of matrix * x = values.
std::array<double, 3> Solve(const Matrix3& matrix, const std::array<double, 3>& values);

}  // namespace graticule::match
