// Sorts 8-bit RGB pixels into the bins of a colour spectrum.
#pragma once

#include <array>

#include "kernels/color/binning.h"
#include "kernels/core/image.h"

namespace graticule {

constexpr size_t kMostColorBins = 64;
using ColorCounts = std::array<int32_t, kMostColorBins>;

// `bins` is u8. It takes one pixel in `stride` along both axes, from the first.
void BinColors(const ImageView& rgb, const ColorBinning& binning, size_t stride,
               const ImageView& bins);

// Adds some packed pixels to `counts`.
void AddColors(const uint8_t* rgb, size_t count, const ColorBinning& binning, ColorCounts& counts);

std::array<double, kMostColorBins> CountColors(const ImageView& rgb, Span<const Run> runs,
                                               const ColorBinning& binning);

// gray = weights[0] R + weights[1] G + weights[2] B + weights[3], both u8.
void MixChannels(const ImageView& rgb, const std::array<float, 4>& weights, const ImageView& gray);

}  // namespace graticule
