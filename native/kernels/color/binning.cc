#include "kernels/color/binning.h"

#include <algorithm>
#include <cmath>

namespace graticule {
namespace {

// The greatest fraction under `ratio` whose denominator is a byte, rounded up.
RatioBound BoundAt(double ratio) {
  RatioBound bound = 0;
  for (uint32_t m = 1; m < 256; ++m) {
    const auto under = static_cast<uint64_t>(m * (ratio - 1e-9));
    bound = std::max<RatioBound>(bound, std::ceil(65536.0 * under / m));
  }
  return bound;
}

// Where 255 (1 - 3 low / (R + G + B)) is rounded to `saturation`.
RatioBound BoundOfSaturation(int saturation) {
  return BoundAt(3.0 * (2 * saturation - 1) / (511 - 2 * saturation));
}

// Where the hue is rounded into a sector, in sixths of the circle.
double StartOfSector(size_t sector, size_t sectors) {
  return (std::ceil((256.0 * sector - 128) / sectors) - 0.5) * 6 / 256;
}

}  // namespace

ColorBinning::ColorBinning(size_t sector_count, uint8_t least_vivid_saturation)
    : sectors(sector_count), vivid_from(least_vivid_saturation) {
  constexpr uint8_t kLeastColored = 25;
  colored = BoundOfSaturation(kLeastColored);
  vivid = BoundOfSaturation(std::max(vivid_from, kLeastColored));

  constexpr size_t kEntries[] = {7, 6, 2, 0, 1, 5};
  constexpr double kSixth = 1.0471975511965976;
  for (auto& table : starts) std::fill_n(table, 8, UINT16_MAX);
  size_t sector = 0;
  for (size_t sixth = 0; sixth < 6; ++sixth) {
    const size_t entry = kEntries[sixth];
    first_sector[entry] = sector;
    size_t count = 0;
    for (double start; (start = StartOfSector(sector + 1, sectors) - sixth) < 1; ++sector) {
      const double progress = (1 + std::sqrt(3.0) * std::tan((start - 0.5) * kSixth)) / 2;
      starts[count++][entry] = BoundAt(progress);
    }
    last_sector[entry] = sector;
    start_count = std::max(start_count, count);
  }
}

}  // namespace graticule
