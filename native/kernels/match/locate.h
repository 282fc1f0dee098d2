// Colour location: windows that hold a template's colours, in whatever arrangement.
#pragma once

#include "kernels/match/colors.h"
#include "kernels/match/query.h"

namespace graticule::match {

// Best first. `image` and `gray` are the area's crop; `gray` is u8, and read only for contrast.
std::vector<Match> LocateColors(ColorImage& image, const ImageView& gray, const SearchArea& area,
                                const Shares& shares, Strategy strategy, size_t width,
                                size_t height, const Query& query);

}  // namespace graticule::match
