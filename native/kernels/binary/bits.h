// Binary images at one bit a pixel, and the neighbourhood patterns that are matched on them.
#pragma once

#include <vector>

#include "kernels/core/image.h"
#include "kernels/core/scratch.h"

namespace graticule::binary {

// A neighbour that has to hold `value`.
struct Cell {
  enum Rows : int32_t { kEven = 1, kOdd = 2, kAll = 3 };

  int32_t dx, dy, value;
  int32_t rows;  // the rows of the centre on which it counts; they differ in a hexagonal frame
};
using Pattern = Span<const Cell>;

// The largest distance of a cell from the centre, along either axis.
size_t Reach(Pattern pattern);

// A tile is one word of 64 pixels in each of this many rows.
constexpr size_t kTileRows = 8;

// Words are stored column by column, so that a vector holds several rows of a tile and every
// neighbour is a plain load and a shift away.
class Bits {
 public:
  // Every pixel, and `reach` more on all sides, starts as 0.
  Bits(size_t width, size_t height, size_t reach);

  size_t width() const { return width_; }
  size_t height() const { return height_; }
  size_t Columns() const { return (width_ + 63) / 64; }
  size_t Bands() const { return (height_ + kTileRows - 1) / kTileRows; }
  // From a word to the one on its right.
  ptrdiff_t stride() const { return stride_; }
  uint64_t* Tile(size_t column, size_t band) const {
    return origin_ + column * stride_ + band * kTileRows;
  }

  // From and to a one-channel u8 image. Any non-zero byte is a 1, or with `invert` a 0.
  void Load(const ImageView& image, bool invert = false);
  void Store(const ImageView& image) const;

  // Clears the pixels of edge tiles that lie off the image.
  void ClearOutside();

 private:
  size_t width_, height_, stride_;
  Scratch<uint64_t> words_;
  uint64_t* origin_;
};

// A pattern laid out for images of one size and reach.
class Matcher {
 public:
  Matcher(Pattern pattern, const Bits& bits);

  // Sets the bits of `hits` where the pattern matches, for `count` tiles from `tile` downwards.
  void operator()(const uint64_t* tile, size_t count, uint64_t* hits) const;

  struct Probe {
    ptrdiff_t offset;
    int shift;
    uint64_t flip;
    uint64_t ignored[kTileRows];
  };

 private:
  std::vector<Probe> probes_;
  ptrdiff_t stride_;
};

}  // namespace graticule::binary
