// How a match stands to the edge of the search area.
#pragma once

#include "kernels/match/model.h"
#include "kernels/match/query.h"

namespace graticule::match {

// Whether the pixels of a template that count lie in the area.
bool IsInArea(const SearchArea& area, const Model& model, const Pose& pose);

// A part with a repeating texture that hangs over the edge also fits, less well, a period further
// in. Gives the pose over the edge, if what is seen of it fits clearly better than `match` does.
std::optional<Pose> PoseOverEdge(const ImageView& image, const SearchArea& area, const Model& model,
                                 const Match& match);

}  // namespace graticule::match
