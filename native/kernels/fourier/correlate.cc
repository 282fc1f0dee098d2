#include "kernels/fourier/correlate.h"

#include "kernels/core/owned.h"
#include "kernels/core/targets.h"
#include "kernels/filters/local.h"
#include "kernels/fourier/plan.h"
#include "kernels/fourier/transform.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fourier/correlate.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

using fourier::HalfHeight;

template <class Step>
HWY_INLINE void MapInPlace(float* row, size_t count, const Step& step) {
  const hn::ScalableTag<float> d;
  size_t x = 0;
  MapPixels<1, 1>(row, row, count, hn::Lanes(d), [&](const float* in, float* out) HWY_ATTR {
    hn::StoreU(step(hn::LoadU(d, in), x), d, out);
    x += hn::Lanes(d);
  });
}

// The rounding of a transform grows with its values, so the block is stored less its mean. Samples
// that are not finite become 0. Gives the largest size that is left.
float ReadBlock(const ImageView& source, const Tile& tile, Window window, const ImageView& block) {
  const hn::ScalableTag<float> d;
  RowRing<NumberReader<float>> ring(
      source, {tile.x, tile.y - static_cast<ptrdiff_t>(window.height / 2), tile.width, 0},
      {window.width, 1}, {source.depth});
  const size_t width = ring.samples(), height = tile.height + window.height - 1;
  std::memset(block.data, 0, block.height * block.stride);
  double sum = 0;
  for (size_t y = 0; y < height; ++y) {
    const float* const row = ring.Advance();
    auto sums = hn::Zero(d);
    MapInPlace(block.Row<float>(y), width, [&](auto, size_t x) HWY_ATTR {
      const auto v = hn::Load(d, row + x);
      sums = hn::Add(sums, hn::IfThenElseZero(hn::IsFinite(v), v));
      return v;
    });
    sum += hn::ReduceSum(d, sums);
  }
  const auto mean = hn::Set(d, sum / width / height);
  auto largest = hn::Zero(d);
  for (size_t y = 0; y < height; ++y) {
    MapInPlace(block.Row<float>(y), width, [&](auto v, size_t x) HWY_ATTR {
      const auto counts = hn::And(hn::IsFinite(v), hn::FirstN(d, width - x));
      const auto centred = hn::IfThenElseZero(counts, hn::Sub(v, mean));
      largest = hn::Max(largest, hn::Abs(centred));
      return centred;
    });
  }
  return hn::ReduceMax(d, largest);
}

void MultiplyByConjugate(const ImageView& spectrum, const ImageView& other) {
  const hn::ScalableTag<float> d;
  const size_t count = spectrum.RowSamples();
  for (size_t y = 0; y < spectrum.height; ++y) {
    MapInPlace(spectrum.Row<float>(y), count, [&](auto v, size_t x) HWY_ATTR {
      return hn::MulComplexConj(v, hn::LoadN(d, other.Row<float>(y) + x, count - x));
    });
  }
}

// `scores` holds the windows' deviations until it is overwritten.
void ScoreTile(const ImageView& source, const ImageView& scores, const Tile& tile, Window window,
               const ImageView& pattern_half, size_t block_height) {
  const OwnedImage block(pattern_half.width, block_height, 1, Depth::kF32);
  const OwnedImage half(block.width, HalfHeight(block.height), 2, Depth::kF32);
  const float largest = ReadBlock(source, tile, window, block);
  fourier::ForwardToHalf(block, half);
  MultiplyByConjugate(half, pattern_half);
  fourier::InverseFromHalf(half, block);
  const hn::ScalableTag<float> d;
  const auto scale = hn::Set(d, 1000.0 * block.width * block.height / std::sqrt(window.Area()));
  // Below this, a window's contrast drowns in the rounding of the block's.
  const auto faintest = hn::Set(d, 1e-6f * largest);
  for (size_t y = 0; y < tile.height; ++y) {
    MapInPlace(TileRow<float>(scores, tile, y), tile.width, [&](auto deviation, size_t x) HWY_ATTR {
      const auto sum = hn::LoadN(d, block.Row<float>(y) + x, tile.width - x);
      const auto score = hn::Div(hn::Mul(sum, scale), deviation);
      const auto counts = hn::And(hn::Gt(deviation, faintest), hn::Gt(score, hn::Zero(d)));
      return hn::IfThenElseZero(counts, hn::Min(score, hn::Set(d, 1000)));
    });
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(ScoreTable, filtering::ScoreTile);

// Overlap-save: each tile, with its margin, is correlated as a product of spectra.
void fourier::Correlate(const ImageView& source, const ImageView& pattern,
                        const ImageView& scores) {
  const filters::Window window{pattern.width, pattern.height};
  filters::LocalDeviation(source, scores, window);
  const filters::Window tile = filters::TileSize(
      source, {std::max<size_t>(256, 3 * window.width), std::max<size_t>(256, 3 * window.height)},
      1);
  const OwnedImage block(FastLength(tile.width + window.width - 1),
                         FastLength(tile.height + window.height - 1), 1, Depth::kF32);
  std::memset(block.data, 0, block.height * block.stride);
  for (size_t y = 0; y < pattern.height; ++y) {
    std::memcpy(block.Row<float>(y), pattern.Row<float>(y), pattern.RowBytes());
  }
  const OwnedImage half(block.width, HalfHeight(block.height), 2, Depth::kF32);
  ForwardToHalf(block, half);
  filters::ForEachTileOf(source, tile, [&](const filters::Tile& each) {
    HWY_DYNAMIC_DISPATCH_T(ScoreTable)(source, scores, each, window, half, block.height);
  });
}

}  // namespace graticule
#endif
