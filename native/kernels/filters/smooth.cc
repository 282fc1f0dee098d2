#include "kernels/filters/smooth.h"

#include <vector>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/smooth.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/smooth-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

// Bytes gain as many fraction bits as leave room for the sum of two of them in 16 bits.
constexpr int kFractionBits = 6;
// Each product is off by up to 2^-7 of a level, so this many keep the total under a quarter.
constexpr size_t kMostFixedWeights = 32;

struct FixedPointReader {
  using Lane = int16_t;

  void operator()(const uint8_t* samples, Lane* line, size_t count) const {
    const hn::ScalableTag<Lane> d;
    MapRow(samples, line, count, hn::Lanes(d), [&](const uint8_t* in, Lane* out) HWY_ATTR {
      const auto wide = hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, decltype(d)>(), in));
      hn::StoreU(hn::ShiftLeft<kFractionBits>(wide), d, out);
    });
  }
};

// The centre takes up the rounding of the others, so that the sum stays 1.
std::vector<int16_t> FixedPointWeights(Span<const float> weights) {
  std::vector<int16_t> fixed(weights.size);
  int centre = 1 << 15;
  for (size_t i = 1; i < weights.size; ++i) {
    fixed[i] = RoundAndSaturate<int16_t>(weights[i] * 32768.0);
    centre -= 2 * fixed[i];
  }
  fixed[0] = RoundAndSaturate<int16_t>(centre);
  return fixed;
}

void SmoothBytes(const ImageView& source, const ImageView& target, const Tile& tile,
                 Span<const int16_t> across, Span<const int16_t> down) {
  SmoothRows<FixedPointReader> rows(source, tile, across, down, {});
  const size_t count = tile.width * source.channels;
  for (size_t y = 0; y < tile.height; ++y) {
    uint8_t* const out = TileRow<uint8_t>(target, tile, y);
    rows.Next([out, count](const Quad<int16_t>& sums, size_t x) HWY_ATTR {
      const hn::ScalableTag<int16_t> d;
      const hn::ScalableTag<uint8_t> d8;
      const auto unit = hn::Set(d, 1 << (15 - kFractionBits));
      for (size_t j = 0; j < 4; j += 2) {
        const auto low = hn::MulFixedPoint15(sums[j], unit);
        const auto high = hn::MulFixedPoint15(sums[j + 1], unit);
        StoreWithin(d8, hn::OrderedDemote2To(d8, low, high), out, x + j * hn::Lanes(d), count);
      }
    });
  }
}

void SmoothFloats(const ImageView& source, const ImageView& target, const Tile& tile,
                  Span<const float> across, Span<const float> down) {
  SmoothRows<NumberReader<float>> rows(source, tile, across, down, {source.depth});
  const auto line = MakeLine<float>(tile.width * source.channels);
  for (size_t y = 0; y < tile.height; ++y) {
    rows.Next(IntoLine<float>{line.data()});
    WriteRow(line.data(), target, tile, y);
  }
}

void SmoothImage(const ImageView& source, const ImageView& target, Span<const float> across,
                 Span<const float> down) {
  const Window window{2 * across.size - 1, 2 * down.size - 1};
  const bool are_bytes = source.depth == Depth::kU8 && target.depth == Depth::kU8;
  if (are_bytes && across.size + down.size <= kMostFixedWeights) {
    const auto x = FixedPointWeights(across), y = FixedPointWeights(down);
    filters::ForEachBand(source, window, [&](const Tile& tile) {
      SmoothBytes(source, target, tile, {x.data(), x.size()}, {y.data(), y.size()});
    });
  } else {
    filters::ForEachBand(source, window, [&](const Tile& tile) {
      SmoothFloats(source, target, tile, across, down);
    });
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(SmoothTable, filtering::SmoothImage);

void filters::Smooth(const ImageView& source, const ImageView& target, Span<const float> across,
                     Span<const float> down) {
  HWY_DYNAMIC_DISPATCH_T(SmoothTable)(source, target, across, down);
}

}  // namespace graticule
#endif
