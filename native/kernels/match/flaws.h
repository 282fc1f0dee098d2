// What in a template can mislead a search: stray pixels, sliding, and repeats.
#pragma once

#include "kernels/match/model.h"

namespace graticule::match {

// Single pixels that stand far out from all their neighbours, as a sensor's hot pixels do.
struct Specks {
  double share = 0;  // of the template's variance, that they hold together
  Offset worst{};    // the template's pixel that holds most
};
Specks SpecksOf(const Model& model);

// A long shift along which the score hardly falls, as on a ramp or a straight edge.
struct Slide {
  double distance, score;
};
std::optional<Slide> SlideOf(const Model& model);

// The shifts, in the template's pixels, at which it resembles itself again. Shortest first.
const std::vector<Offset>& RepeatsOf(const Model& model);

}  // namespace graticule::match
