// The rules that sort 8-bit RGB pixels into the bins of a colour spectrum.
#pragma once

#include <cstddef>
#include <cstdint>

namespace graticule {

// A bound on the ratio of an integer n to a byte m, in 16.16 fixed point: n reaches it if
// n > (m * bound) >> 16. Two ratios to bytes differ by more than 1/65536, so that is exact.
using RatioBound = uint32_t;

// Bins 2k and 2k + 1 are the vivid and the pale colours of hue sector k. Black and white follow.
// They are those of the pixel's rounded HSL, found without dividing.
struct ColorBinning {
  ColorBinning() = default;
  // `sector_count` is at most 28.
  ColorBinning(size_t sector_count, uint8_t least_vivid_saturation);
  size_t Bins() const { return 2 * sectors + 2; }

  size_t sectors = 0;
  uint8_t vivid_from = 0;

  // On (R + G + B - 3 low) / low, which rises with the saturation.
  RatioBound colored = 0, vivid = 0;

  // Each table has an entry for each sixth of the hue circle, at (R > G) + 2 (G > B) + 4 (R > B).
  // A hue passes into the next sector at each of `starts`, which bound its progress through the
  // sixth over its chroma. The sector after the last is the first.
  static constexpr size_t kMostStarts = 5;
  size_t start_count = 0;
  uint16_t starts[kMostStarts][8] = {};
  uint8_t first_sector[16] = {}, last_sector[16] = {};
};

}  // namespace graticule
