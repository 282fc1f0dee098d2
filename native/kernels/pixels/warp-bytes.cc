// A block of target pixels, eight wide and a few high, reads a patch under sixteen bytes wide. One
// shuffle of each patch row gives every pixel its two neighbours there, and each keeps the two rows
// that it lies between.
#include "kernels/pixels/warp-bytes.h"

#include "kernels/core/targets.h"
#include "kernels/pixels/tiles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/warp-bytes.cc"
#include "hwy/cache_control.h"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Shorts = hn::ScalableTag<int16_t>;
using ShortVec = hn::Vec<Shorts>;
constexpr size_t kLanes = hn::MaxLanes(Shorts()), kWidth = 8, kHeight = kLanes / kWidth;
constexpr int64_t kPatch = 16;
// Blocks are placed with 32 bits of fraction, and the pixels in them with 15.
constexpr int kFine = 32, kCoarse = 15, kFractionMask = (1 << kCoarse) - 1;

// Where a block's pixels lie along one axis of the source, from the least of them.
struct BlockAxis {
  alignas(64) int16_t whole[kLanes], fraction[kLanes];
  double least;
  int64_t span;  // of the source pixels that are read

  BlockAxis(double across, double down)
      : least(std::min(0.0, across * (kWidth - 1)) + std::min(0.0, down * (kHeight - 1))) {
    for (size_t i = 0; i < kLanes; ++i) {
      const auto at =
          std::llround(std::ldexp(across * (i % kWidth) + down * (i / kWidth) - least, kCoarse));
      whole[i] = static_cast<int16_t>(at >> kCoarse), fraction[i] = at & kFractionMask;
    }
    span = *std::max_element(whole, whole + kLanes) + 3;
  }
};

// The same for a block that starts at `position`.
struct Places {
  ShortVec whole, fraction;

  HWY_INLINE Places(const BlockAxis& axis, int64_t position) {
    const Shorts d;
    const auto own = static_cast<int16_t>(position >> (kFine - kCoarse) & kFractionMask);
    const auto sum = hn::Add(hn::Load(d, axis.fraction), hn::Set(d, own));
    whole = hn::Sub(hn::Load(d, axis.whole), hn::BroadcastSignBit(sum));
    fraction = hn::And(sum, hn::Set(d, kFractionMask));
  }

  // Whether they lie on an image `length` long, the patch starting at `origin`.
  HWY_INLINE hn::Mask<Shorts> AreWithin(int64_t origin, int64_t length, bool bilinear) const {
    const Shorts d;
    const auto nearest = bilinear ? hn::Add(whole, hn::ShiftRight<kCoarse - 1>(fraction)) : whole;
    const auto bound = [&](int64_t at) HWY_ATTR {
      return hn::Set(d, static_cast<int16_t>(std::clamp<int64_t>(at - origin, 0, 2 * kPatch)));
    };
    return hn::And(hn::Ge(nearest, bound(0)), hn::Lt(nearest, bound(length)));
  }
};

// Values carry seven bits of fraction until they are rounded, which keeps them within 0.03 of
// exact.
template <bool kBilinear>
HWY_INLINE ShortVec SamplePatch(const uint8_t* patch, size_t stride, int64_t rows, const Places& x,
                                const Places& y) {
  const Shorts d;
  const auto pairs = hn::MulAdd(x.whole, hn::Set(d, 0x0101), hn::Set(d, 0x0100));
  const auto next_row = [&]() HWY_ATTR {
    const auto bytes = hn::LoadDup128(hn::ScalableTag<uint8_t>(), patch);
    patch += stride;
    return hn::TableLookupBytes(bytes, pairs);
  };
  auto upper = next_row(), lower = next_row(), previous = lower, ahead = y.whole;
  for (int64_t row = 2; row < rows; ++row, ahead = hn::Sub(ahead, hn::Set(d, 1))) {
    const auto is_further = hn::Gt(ahead, hn::Zero(d));
    upper = hn::IfThenElse(is_further, previous, upper);
    previous = next_row();
    lower = hn::IfThenElse(is_further, previous, lower);
  }
  if (!kBilinear) return hn::And(upper, hn::Set(d, 255));
  const auto blend = [](ShortVec a, ShortVec b, ShortVec share)
                         HWY_ATTR { return hn::Add(a, hn::MulFixedPoint15(hn::Sub(b, a), share)); };
  const auto along = [&](ShortVec pair) HWY_ATTR {
    const auto bits = hn::Set(d, 255 << 7);
    return blend(hn::And(hn::ShiftLeft<7>(pair), bits), hn::And(hn::ShiftRight<1>(pair), bits),
                 x.fraction);
  };
  return hn::MulFixedPoint15(blend(along(upper), along(lower), y.fraction), hn::Set(d, 256));
}

// A block whose patch crosses the edge of the image reads a copy in which the edge is repeated.
template <bool kBilinear>
HWY_NOINLINE ShortVec SampleEdge(const WarpSource& source, const BlockAxis& across,
                                 const BlockAxis& down, int64_t x, int64_t y) {
  const int64_t left = x >> kFine, top = y >> kFine, width = source.image.width,
                height = source.image.height;
  uint8_t patch[kPatch][kPatch] = {};
  for (int64_t row = 0; row < down.span; ++row) {
    const uint8_t* from = source.image.Row<uint8_t>(std::clamp<int64_t>(top + row, 0, height - 1));
    if (left >= 0 && left + kPatch <= width) {
      std::memcpy(patch[row], from + left, kPatch);
      continue;
    }
    for (int64_t i = 0; i < across.span; ++i)
      patch[row][i] = from[std::clamp<int64_t>(left + i, 0, width - 1)];
  }
  const Places xs(across, x), ys(down, y);
  return hn::IfThenElse(
      hn::And(xs.AreWithin(left, width, kBilinear), ys.AreWithin(top, height, kBilinear)),
      SamplePatch<kBilinear>(patch[0], kPatch, down.span, xs, ys), hn::Set(Shorts(), *source.fill));
}

HWY_INLINE void StoreBlock(ShortVec values, uint8_t* out, size_t stride, size_t columns,
                           size_t rows) {
  const hn::Rebind<uint8_t, Shorts> d;
  uint8_t block[kLanes];
  hn::StoreU(hn::DemoteTo(d, values), d, block);
  for (size_t i = 0; i < rows; ++i) std::memcpy(out + i * stride, block + i * kWidth, columns);
}

// Writes a strip at most kHeight high, whose top row lies along `line`.
template <bool kBilinear>
void WarpStrip(const WarpSource& source, const BlockAxis& across, const BlockAxis& down,
               const Straight& line, ptrdiff_t lookahead, const ImageView& shared_strip) {
  const ImageView image = source.image, strip = shared_strip;
  const int64_t width = image.width, height = image.height, rows = down.span;
  const auto fixed = [](double value) {
    return static_cast<int64_t>(value * (int64_t{1} << kFine));
  };
  const double bias = (kBilinear ? 0 : 0.5) + 0.5 / (1 << kCoarse);
  int64_t x = fixed(line.x + across.least + bias), y = fixed(line.y + down.least + bias);
  const int64_t dx = fixed(line.dx * kWidth), dy = fixed(line.dy * kWidth);
  const uint64_t lefts = std::max<int64_t>(width - kPatch + 1, 0),
                 tops = std::max<int64_t>(height - rows + 1, 0);
  const size_t whole_blocks = strip.height == kHeight ? strip.width / kWidth * kWidth : 0;
  for (size_t at = 0;; at += kWidth, x += dx, y += dy) {
    // The usual case has a loop of its own, where no call disturbs the registers.
    for (; at < whole_blocks; at += kWidth, x += dx, y += dy) {
      const uint64_t left = x >> kFine, top = y >> kFine;
      if (left >= lefts || top >= tops) break;
      const uint8_t* patch = image.Row<uint8_t>(top) + left;
      hwy::Prefetch(
          reinterpret_cast<const uint8_t*>(reinterpret_cast<uintptr_t>(patch) + lookahead));
      StoreBlock(
          SamplePatch<kBilinear>(patch, image.stride, rows, Places(across, x), Places(down, y)),
          strip.data + at, strip.stride, kWidth, kHeight);
    }
    if (at >= strip.width) return;
    const int64_t left = x >> kFine, top = y >> kFine;
    const bool touches = left > -across.span && left < width && top > -rows && top < height;
    const auto values = touches ? SampleEdge<kBilinear>(source, across, down, x, y)
                                : hn::Set(Shorts(), *source.fill);
    if (at < whole_blocks)
      StoreBlock(values, strip.data + at, strip.stride, kWidth, kHeight);
    else
      StoreBlock(values, strip.data + at, strip.stride, std::min(kWidth, strip.width - at),
                 strip.height);
  }
}

bool FitsPatch(const AffineMap& map) {
  const auto fits = [](double across, double down, double origin) {
    return std::abs(across) * (kWidth - 1) + std::abs(down) * (kHeight - 1) < kPatch - 3 &&
           std::abs(down) < 2 && std::abs(origin) < 0x1p29;
  };
  // SSE2 has no byte shuffle.
  return HWY_TARGET != HWY_SSE2 && fits(map.xx, map.xy, map.x0) && fits(map.yx, map.yy, map.y0);
}

void WarpBlocks(const WarpSource& source, const ImageView& target, const AffineMap& map) {
  if constexpr (HWY_TARGET != HWY_SSE2) {
    const BlockAxis across(map.xx, map.xy), down(map.yx, map.yy);
    const auto warp = source.bilinear ? WarpStrip<true> : WarpStrip<false>;
    // The processor cannot foresee a slanted walk, so each block fetches for the next tile.
    const auto ahead = [](double step) { return static_cast<ptrdiff_t>(step * kTileWidth); };
    const ptrdiff_t lookahead = ahead(map.yx) * source.image.stride + ahead(map.xx);
    ParallelTiles(target, [&](const ImageView& tile, size_t left, size_t top) {
      for (size_t y = 0; y < tile.height; y += kHeight) {
        warp(source, across, down, map.LineFrom(left, top + y), lookahead,
             tile.Crop(0, y, tile.width, std::min(kHeight, tile.height - y)));
      }
    });
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(FitsPatch);
HWY_EXPORT(WarpBlocks);

bool CanWarpBytes(const AffineMap& map) { return HWY_DYNAMIC_DISPATCH(FitsPatch)(map); }

void WarpBytes(const WarpSource& source, const ImageView& target, const AffineMap& map) {
  HWY_DYNAMIC_DISPATCH(WarpBlocks)(source, target, map);
}

}  // namespace graticule
#endif
