// Work on a warp's target in tiles.
#pragma once

#include "kernels/core/image.h"
#include "kernels/core/parallel.h"

namespace graticule {

// Tiles keep the source rows that a slanted line crosses in the cache for the next line.
constexpr size_t kTileWidth = 256, kTileHeight = 32;

// Calls body(tile, left, top) in parallel.
template <class Body>
void ParallelTiles(const ImageView& target, const Body& body) {
  const size_t across = (target.width + kTileWidth - 1) / kTileWidth;
  const size_t down = (target.height + kTileHeight - 1) / kTileHeight;
  ParallelFor(across * down, 1, [&](size_t index, size_t) {
    const size_t left = index % across * kTileWidth, top = index / across * kTileHeight;
    body(target.Crop(left, top, std::min(kTileWidth, target.width - left),
                     std::min(kTileHeight, target.height - top)),
         left, top);
  });
}

}  // namespace graticule
