#include "kernels/pixels/warp.h"

#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"
#include "kernels/image/channels.h"
#include "kernels/pixels/packed.h"
#include "kernels/pixels/tiles.h"
#include "kernels/pixels/warp-bytes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/warp.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/pixels/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Floats = hn::ScalableTag<float>;
using Ints = hn::RebindToSigned<Floats>;

// One pixel, wherever it lies.
template <class T>
HWY_NOINLINE void SampleOne(const WarpSource& source, double x, double y, T* out) {
  const ImageView& image = source.image;
  const size_t channels = image.channels;
  if (!(x >= -0.5 && x < image.width - 0.5 && y >= -0.5 && y < image.height - 0.5)) {
    std::memcpy(out, source.fill, channels * sizeof(T));
    return;
  }
  x = std::clamp<double>(x, 0, image.width - 1), y = std::clamp<double>(y, 0, image.height - 1);
  if (!source.bilinear) {
    const T* row = image.Row<T>(static_cast<size_t>(y + 0.5));
    std::memcpy(out, row + static_cast<size_t>(x + 0.5) * channels, channels * sizeof(T));
    return;
  }
  const auto column = static_cast<size_t>(x), row = static_cast<size_t>(y);
  const auto blend = [](double share, double a, const auto& b) {
    return share > 0 ? a * (1 - share) + b() * share : a;
  };
  for (size_t c = 0; c < channels; ++c) {
    const auto along = [&](size_t r) {
      const T* at = image.Row<T>(r) + column * channels + c;
      return blend(x - column, *at, [&] { return at[channels]; });
    };
    out[c] = RoundAndSaturate<T>(blend(y - row, along(row), [&] { return along(row + 1); }));
  }
}

// Sample number `index` of those packed in each 32-bit lane.
template <class T>
HWY_INLINE hn::Vec<Floats> Unpack(hn::Vec<Ints> words, int index) {
  constexpr int kBits = 8 * sizeof(T);
  if constexpr (hwy::IsFloat<T>()) {
    return hn::BitCast(Floats(), words);
  } else {
    if constexpr (!hwy::IsSigned<T>()) {
      const auto shifted = hn::ShiftRightSame(words, kBits * index);
      return hn::ConvertTo(Floats(), hn::And(shifted, hn::Set(Ints(), (1 << kBits) - 1)));
    }
    const auto at_top = hn::ShiftLeftSame(words, 32 - kBits * (index + 1));
    return hn::ConvertTo(Floats(), hn::ShiftRight<32 - kBits>(at_top));
  }
}

// A neighbour with no share may be NaN, and must not spread.
template <class T, class V>
HWY_INLINE V Blend(V share, V a, V b) {
  if constexpr (hwy::IsFloat<T>()) {
    const V mixed = hn::MulAdd(share, b, hn::NegMulAdd(share, a, a));
    const V kept = hn::IfThenElse(hn::IsInf(a), hn::Add(a, b), mixed);
    return hn::IfThenElse(hn::Gt(share, hn::Zero(Floats())), kept, a);
  } else {
    return hn::MulAdd(share, hn::Sub(b, a), a);
  }
}

// The first kSamples samples from each offset, in as few gathers as hold them.
template <class T, size_t kSamples>
struct Gathered {
  static constexpr size_t kPerWord = 4 / sizeof(T);
  hn::Vec<Ints> words[(kSamples + kPerWord - 1) / kPerWord];

  HWY_INLINE Gathered(const uint8_t* data, hn::Vec<Ints> offsets) {
    for (size_t i = 0; i * kPerWord < kSamples; ++i) {
      words[i] = hn::GatherOffset(Ints(), reinterpret_cast<const int32_t*>(data) + i, offsets);
    }
  }
  HWY_INLINE hn::Vec<Floats> operator[](size_t i) const {
    return Unpack<T>(words[i / kPerWord], i % kPerWord);
  }
};

template <class T, size_t kChannels, class Channel>
HWY_INLINE void StoreChannels(T* out, const Channel& channel) {
  const hn::Rebind<T, Floats> d;
  const auto at = [&](size_t c) HWY_ATTR { return RoundInRange<T>(Floats(), channel(c)); };
  if constexpr (kChannels == 1) hn::StoreU(at(0), d, out);
  if constexpr (kChannels == 3) hn::StoreInterleaved3(at(0), at(1), at(2), d, out);
}

// The last column that a gather may start from: one of bytes reads two more than it needs.
template <class T>
int64_t LastSafeColumn(const ImageView& image) {
  return static_cast<int64_t>(image.width) - (sizeof(T) == 1 ? 4 : 2);
}

// Samples at byte offsets from `data`, and `across` and `down` of a pixel further.
template <class T, size_t kChannels>
HWY_INLINE void SampleInside(const uint8_t* data, size_t stride, bool bilinear,
                             hn::Vec<Ints> offsets, hn::Vec<Floats> across, hn::Vec<Floats> down,
                             T* out) {
  if (!bilinear) {
    const Gathered<T, kChannels> nearest(data, offsets);
    return StoreChannels<T, kChannels>(out, [&](size_t c) HWY_ATTR { return nearest[c]; });
  }
  const Gathered<T, 2 * kChannels> upper(data, offsets), lower(data + stride, offsets);
  StoreChannels<T, kChannels>(out, [&](size_t c) HWY_ATTR {
    return Blend<T>(down, Blend<T>(across, upper[c], upper[c + kChannels]),
                    Blend<T>(across, lower[c], lower[c + kChannels]));
  });
}

// Samples whole vectors of positions that lie well inside or well outside. Returns false, having
// written nothing, for one on the edge.
template <class T, size_t kChannels>
HWY_INLINE bool SampleVector(const WarpSource& source, int32_t origin_x, int32_t origin_y,
                             hn::Vec<Floats> x, hn::Vec<Floats> y, T* out) {
  const Floats df;
  const Ints di;
  const ImageView& image = source.image;
  const auto bias = hn::Set(df, source.bilinear ? 0.0f : 0.5f);
  const auto left = hn::Floor(hn::Add(x, bias)), top = hn::Floor(hn::Add(y, bias));
  const auto within = [&](auto v, int32_t origin, int64_t first, int64_t last) HWY_ATTR {
    return hn::And(hn::Ge(v, hn::Set(df, static_cast<float>(first - origin))),
                   hn::Le(v, hn::Set(df, static_cast<float>(last - origin))));
  };
  const int64_t width = image.width, height = image.height;
  const int64_t last_column = LastSafeColumn<T>(image);
  const auto safe =
      hn::And(within(left, origin_x, 0, last_column), within(top, origin_y, 0, height - 2));
  if (!hn::AllTrue(df, safe)) {
    const auto near = hn::And(within(left, origin_x, -1, width), within(top, origin_y, -1, height));
    if (!hn::AllFalse(df, near)) return false;
    T fill[kChannels];
    std::memcpy(fill, source.fill, sizeof(fill));
    StoreChannels<T, kChannels>(out, [&](size_t c) HWY_ATTR { return hn::Set(df, fill[c]); });
    return true;
  }
  const auto column = hn::Add(hn::ConvertInRangeTo(di, left), hn::Set(di, origin_x));
  const auto row = hn::Add(hn::ConvertInRangeTo(di, top), hn::Set(di, origin_y));
  const auto offsets = hn::MulAdd(row, hn::Set(di, static_cast<int32_t>(image.stride)),
                                  hn::Mul(column, hn::Set(di, kChannels * sizeof(T))));
  SampleInside<T, kChannels>(image.data, image.stride, source.bilinear, offsets, hn::Sub(x, left),
                             hn::Sub(y, top), out);
  return true;
}

// With kChannels 0, any format is served a pixel at a time.
template <class T, size_t kChannels>
void SampleLine(const WarpSource& shared, int32_t origin_x, int32_t origin_y, const float* xs,
                const float* ys, size_t count, T* out) {
  const WarpSource source = shared;
  const size_t lanes = hn::Lanes(Floats());
  for (size_t i = 0; i < count; i += lanes) {
    if constexpr (kChannels > 0) {
      if (i + lanes <= count &&
          SampleVector<T, kChannels>(source, origin_x, origin_y, hn::LoadU(Floats(), xs + i),
                                     hn::LoadU(Floats(), ys + i), out + i * kChannels)) {
        continue;
      }
    }
    for (size_t k = i; k < std::min(count, i + lanes); ++k) {
      SampleOne(shared, double{xs[k]} + origin_x, double{ys[k]} + origin_y,
                out + k * source.image.channels);
    }
  }
}

// Samples the start of a straight line without checking each position, if both of its ends lie well
// inside the image. Gives the number of pixels written.
template <class T, size_t kChannels>
size_t SampleStraight(const WarpSource& source, const Straight& line, size_t count, T* out) {
  const Floats df;
  const Ints di;
  const size_t lanes = hn::Lanes(df), stride = source.image.stride;
  count -= count % lanes;
  const double bias = source.bilinear ? 0 : 0.5, x = line.x + bias, y = line.y + bias;
  const auto [left, right] = std::minmax({x, x + line.dx * (count - 1.0)});
  const auto [top, bottom] = std::minmax({y, y + line.dy * (count - 1.0)});
  if (!(left >= 1 && right <= LastSafeColumn<T>(source.image) && top >= 1 &&
        bottom <= source.image.height - 2.0 && right - left + bottom - top < 1024)) {
    return 0;
  }
  // From an origin above and left of the line, truncation is the floor.
  const auto origin_x = static_cast<size_t>(left) - 1, origin_y = static_cast<size_t>(top) - 1;
  const uint8_t* data = source.image.data + origin_y * stride + origin_x * kChannels * sizeof(T);
  const auto x0 = hn::Set(df, x - origin_x), y0 = hn::Set(df, y - origin_y);
  const auto dx = hn::Set(df, line.dx), dy = hn::Set(df, line.dy);
  const bool bilinear = source.bilinear;
  auto steps = hn::Iota(df, 0);
  for (size_t i = 0; i < count; i += lanes, steps = hn::Add(steps, hn::Set(df, lanes))) {
    const auto xs = hn::MulAdd(steps, dx, x0), ys = hn::MulAdd(steps, dy, y0);
    const auto column = hn::ConvertInRangeTo(di, xs), row = hn::ConvertInRangeTo(di, ys);
    const auto offsets = hn::MulAdd(row, hn::Set(di, static_cast<int32_t>(stride)),
                                    hn::Mul(column, hn::Set(di, kChannels * sizeof(T))));
    SampleInside<T, kChannels>(data, stride, bilinear, offsets,
                               hn::Sub(xs, hn::ConvertTo(df, column)),
                               hn::Sub(ys, hn::ConvertTo(df, row)), out + i * kChannels);
  }
  return count;
}

// Calls visit(T{}, channels), where channels is 0 unless vectors can serve the format.
template <class Visitor>
void VisitFormat(const WarpSource& source, const Visitor& visit) {
  const ImageView& image = source.image;
  // Floats cannot blend u32, though they can carry its bits.
  const bool carries_bits = image.depth == Depth::kU32 && !source.bilinear;
  VisitDepth(carries_bits ? Depth::kF32 : image.depth, [&](auto sample) {
    if constexpr (!std::is_same_v<decltype(sample), uint32_t>) {
      const bool in_reach = image.height * image.stride <= INT32_MAX;
      if (in_reach && image.channels == 1)
        return visit(sample, std::integral_constant<size_t, 1>());
      if (in_reach && image.channels == 3)
        return visit(sample, std::integral_constant<size_t, 3>());
    }
    visit(sample, std::integral_constant<size_t, 0>());
  });
}

void SampleAnyLine(const WarpSource& source, int32_t origin_x, int32_t origin_y, const float* xs,
                   const float* ys, size_t count, uint8_t* out) {
  VisitFormat(source, [&](auto sample, auto channels) {
    using T = decltype(sample);
    SampleLine<T, channels()>(source, origin_x, origin_y, xs, ys, count, reinterpret_cast<T*>(out));
  });
}

size_t SampleAnyStraight(const WarpSource& source, const Straight& line, size_t count,
                         uint8_t* out) {
  size_t written = 0;
  VisitFormat(source, [&](auto sample, auto channels) {
    using T = decltype(sample);
    if constexpr (channels() > 0) {
      written = SampleStraight<T, channels()>(source, line, count, reinterpret_cast<T*>(out));
    }
  });
  return written;
}

// values[i] = start + scale * steps[i]
void ScaleSteps(const float* steps, float scale, float start, size_t count, float* values) {
  const Floats d;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto step = hn::LoadU(d, steps + i);
    hn::StoreU(hn::MulAdd(step, hn::Set(d, scale), hn::Set(d, start)), d, values + i);
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(SampleAnyLine);
HWY_EXPORT(SampleAnyStraight);
HWY_EXPORT(ScaleSteps);

namespace {

int32_t OriginNear(double position) {
  return static_cast<int32_t>(std::clamp(std::floor(position), -0x1p24, 0x1p24));
}

// Writes one line of a tile, read at (x, y) + (scale_x steps_x[i], scale_y steps_y[i]).
void SampleSteps(const WarpSource& source, double x, double y, const float* steps_x,
                 const float* steps_y, double scale_x, double scale_y, size_t count, uint8_t* out) {
  float xs[kTileWidth], ys[kTileWidth];
  const int32_t origin_x = OriginNear(x), origin_y = OriginNear(y);
  HWY_DYNAMIC_DISPATCH(ScaleSteps)(steps_x, scale_x, x - origin_x, count, xs);
  HWY_DYNAMIC_DISPATCH(ScaleSteps)(steps_y, scale_y, y - origin_y, count, ys);
  SamplePositions(source, origin_x, origin_y, xs, ys, count, out);
}

// Colour is warped a plane at a time, which is several times as fast as gathering whole pixels.
void WarpBytePlanes(const WarpSource& source, const ImageView& target, const AffineMap& map) {
  const ImageView& image = source.image;
  const Scratch<uint8_t> from(PixelCount(image)), to(3 * PixelCount(target));
  const ImageView plane{from.data(), image.width, image.height, 1, Depth::kU8, image.width};
  ImageView warped[3];
  for (size_t c = 0; c < 3; ++c) {
    warped[c] = {
        &to[c * PixelCount(target)], target.width, target.height, 1, Depth::kU8, target.width};
    TakeChannel(image, c, plane);
    WarpBytes({plane, source.bilinear, source.fill + c}, warped[c], map);
  }
  InterleavePlanes(warped, target);
}

bool IsPacked(const ImageView& image) { return image.stride == image.RowBytes(); }

}  // namespace

void SamplePositions(const WarpSource& source, int32_t origin_x, int32_t origin_y, const float* xs,
                     const float* ys, size_t count, uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(SampleAnyLine)(source, origin_x, origin_y, xs, ys, count, out);
}

void WarpAffine(const WarpSource& source, const ImageView& target, const AffineMap& map) {
  if (target.depth == Depth::kU8 && CanWarpBytes(map)) {
    if (target.channels == 1) return WarpBytes(source, target, map);
    const bool reads_most = PixelCount(source.image) < 8 * PixelCount(target);
    if (target.channels == 3 && reads_most && IsPacked(source.image) && IsPacked(target)) {
      return WarpBytePlanes(source, target, map);
    }
  }
  float steps[kTileWidth];
  for (size_t i = 0; i < kTileWidth; ++i) steps[i] = i;
  ParallelTiles(target, [&](const ImageView& tile, size_t left, size_t top) {
    for (size_t y = 0; y < tile.height; ++y) {
      const Straight line = map.LineFrom(left, top + y);
      uint8_t* out = tile.Row<uint8_t>(y);
      const size_t done = HWY_DYNAMIC_DISPATCH(SampleAnyStraight)(source, line, tile.width, out);
      if (done == tile.width) continue;
      SampleSteps(source, line.x + done * line.dx, line.y + done * line.dy, steps, steps, line.dx,
                  line.dy, tile.width - done, out + done * tile.PixelBytes());
    }
  });
}

void WarpPolar(const WarpSource& source, const ImageView& target, const PolarMap& map) {
  ParallelTiles(target, [&](const ImageView& tile, size_t left, size_t top) {
    const double first = map.angle + left * map.angle_step;
    const double first_x = std::cos(first), first_y = -std::sin(first);
    float steps_x[kTileWidth] = {}, steps_y[kTileWidth] = {};
    for (size_t i = 0; i < tile.width; ++i) {
      steps_x[i] = std::cos(first + i * map.angle_step) - first_x;
      steps_y[i] = -std::sin(first + i * map.angle_step) - first_y;
    }
    for (size_t y = 0; y < tile.height; ++y) {
      const double radius = map.radius + (top + y) * map.radius_step;
      SampleSteps(source, map.center_x + radius * first_x, map.center_y + radius * first_y, steps_x,
                  steps_y, radius, radius, tile.width, tile.Row<uint8_t>(y));
    }
  });
}

}  // namespace graticule
#endif
