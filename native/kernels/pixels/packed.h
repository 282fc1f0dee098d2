// Loops over images whose rows are packed, and so can be read as one long row.
#pragma once

#include "kernels/core/image.h"
#include "kernels/core/parallel.h"

namespace graticule {

inline size_t PixelCount(const ImageView& image) { return image.width * image.height; }

template <class T = uint8_t>
T* PixelAt(const ImageView& image, size_t index) {
  return reinterpret_cast<T*>(image.data + index * image.PixelBytes());
}

// Calls visit(T{}) with the unsigned type as wide as a sample, for loops that only move bits.
template <class Visitor>
void VisitSampleBits(Depth depth, const Visitor& visit) {
  if (SampleBytes(depth) == 1) return visit(uint8_t{});
  if (SampleBytes(depth) == 2) return visit(uint16_t{});
  visit(uint32_t{});
}

// An output this large leaves the cache before it is read, so it is better written past it.
inline bool OutgrowsCache(const ImageView& image) {
  return image.height * image.stride > (size_t{24} << 20);
}

// Calls body(first, count) on stretches of pixels that cover the image, in parallel.
template <class Body>
void ParallelPixels(const ImageView& image, const Body& body) {
  constexpr size_t kLargest = 64 << 10, kStep = 1 << 10;
  // An even number of equal chunks keeps threads level on a small image.
  const size_t pixels = PixelCount(image), pairs = 1 + pixels / (2 * kLargest);
  const size_t grain = std::max(kLargest / 4, (pixels / (2 * pairs) / kStep + 1) * kStep);
  ParallelFor(pixels, grain, [&](size_t begin, size_t end) { body(begin, end - begin); });
}

// The same, on stretches of at most `block` pixels.
template <class Body>
void ParallelBlocks(const ImageView& image, size_t block, const Body& body) {
  ParallelPixels(image, [&](size_t first, size_t count) {
    for (size_t at = 0; at < count; at += block) body(first + at, std::min(block, count - at));
  });
}

}  // namespace graticule
