// Climbs from a rough pose to the nearest peak of the score, by Gauss-Newton steps. The slopes are
// the template's and not the image's, so the normal equations are set up once, at learning. Gain
// and offset are projected out of the slopes, so the fit is blind to them, as the score is.
//
// S. Baker and I. Matthews, "Lucas-Kanade 20 Years On: A Unifying Framework", International
// Journal of Computer Vision 56(3), 2004: the inverse compositional algorithm.
#pragma once

#include <optional>

#include "kernels/match/model.h"
#include "kernels/match/pyramid.h"

namespace graticule::match {

struct Refined {
  Pose pose;  // in the pixels of level 0
  double score;
  double contrast;  // in the image's grey levels
};

struct Start {
  Pose pose;
  // The peak may be several steps away, so a poor first score does not end the climb.
  bool is_far = false;
  // A peak nearby that need not be climbed again.
  std::optional<Pose> known = std::nullopt;
};

// Gives up as soon as a score of `wanted` is out of reach. At level 0 the pose is taken to full
// precision, and the score is the one at that pose.
Refined Refine(const Pyramid& pyramid, const Model& model, size_t level, const Start& start,
               const AngleRanges& angles, double wanted);

// Refines a peak of one level at the next finer one. Clutter may have pulled the peak aside; where
// fine texture could then trap the climb, it is tried from several starts.
Refined RefineFiner(const Pyramid& pyramid, const Model& model, size_t level, const Refined& peak,
                    const AngleRanges& angles, double wanted_here, double wanted_finer);

}  // namespace graticule::match
