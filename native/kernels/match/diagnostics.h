// Measurements that explain a template or a search. None is on the path of a search itself.
#pragma once

#include "kernels/match/scene.h"

namespace graticule::match {

struct TemplateFacts {
  // The coarsest pixel size at which a third of the variance is left.
  double detail;
  // The share of the pixels whose level is about that of the rim.
  double background;
  // Standard errors of x and y in pixels and of the angle in radians, per grey level of noise.
  std::array<double, 3> errors;
  // Its score against itself at each whole degree.
  std::array<double, 360> turned_scores;
};

TemplateFacts FactsOf(const Model& model);

// Fills `scores`, f32 and of the image's size, with the best score at each centre, from 0 to 1000.
// Gives the pixel size of the level that could be afforded.
size_t MapScores(Scene& scene, const Pattern& pattern, const AngleRanges& angles,
                 const ImageView& scores);

// The shape score at exactly this pose, from -1 to 1.
double ScoreAt(Scene& scene, const Pattern& pattern, const Pose& pose);

// The image under a pose, upright; and what is left of it after taking away the template, at the
// gain and offset that fit best. Both are f32 and of the template's size, and 0 where it is masked.
void Straighten(Scene& scene, const Pattern& pattern, const Pose& pose, const ImageView& patch,
                const ImageView& difference);

}  // namespace graticule::match
