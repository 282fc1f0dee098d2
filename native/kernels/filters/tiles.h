// How a neighbourhood filter divides an image among threads.
#pragma once

#include "kernels/core/image.h"
#include "kernels/core/parallel.h"

namespace graticule::filters {

// A neighbourhood. Its centre is the cell (width / 2, height / 2).
struct Window {
  size_t width, height;

  size_t Area() const { return width * height; }
};

// A block of output pixels.
struct Tile {
  ptrdiff_t x, y;
  size_t width, height;
};

constexpr size_t DivideUp(size_t value, size_t step) { return (value + step - 1) / step; }
constexpr size_t RoundUp(size_t value, size_t step) { return DivideUp(value, step) * step; }

// The size of near-equal tiles of at most about `most`, in multiples of `column_step` and 4 rows.
inline Window TileSize(const ImageView& image, Window most, size_t column_step) {
  const size_t width = DivideUp(image.width, DivideUp(image.width, most.width));
  // An even number of bands leaves no core idle at the end.
  const size_t bands = DivideUp(image.height, most.height);
  const size_t height = DivideUp(image.height, bands > 1 ? RoundUp(bands, 2) : 1);
  return {RoundUp(width, column_step), RoundUp(height, 4)};
}

// Calls body(tile) in parallel. The last tile of a row or column may be smaller than `size`.
template <class Body>
void ForEachTileOf(const ImageView& image, Window size, const Body& body) {
  const size_t columns = DivideUp(image.width, size.width);
  ParallelFor(columns * DivideUp(image.height, size.height), 1, [&](size_t index, size_t) {
    const size_t x = index % columns * size.width, y = index / columns * size.height;
    body(Tile{static_cast<ptrdiff_t>(x), static_cast<ptrdiff_t>(y),
              std::min(size.width, image.width - x), std::min(size.height, image.height - y)});
  });
}

template <class Body>
void ForEachTile(const ImageView& image, Window most, size_t column_step, const Body& body) {
  ForEachTileOf(image, TileSize(image, most, column_step), body);
}

// Tiles for a filter that streams down the rows: long enough for the prefetcher, and large enough
// that reading the window's margin twice costs little.
template <class Body>
void ForEachBand(const ImageView& image, Window window, const Body& body) {
  const size_t width = std::max<size_t>(8192 / image.PixelBytes(), 2 * window.width);
  ForEachTile(image, {width, std::max<size_t>(64, 4 * window.height)}, 64, body);
}

// The first sample of a tile in its row number `row`.
template <class T>
T* TileRow(const ImageView& image, const Tile& tile, size_t row) {
  return reinterpret_cast<T*>(image.Row<uint8_t>(tile.y + row) + tile.x * image.PixelBytes());
}

}  // namespace graticule::filters
