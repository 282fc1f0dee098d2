#include "kernels/simulate/expose.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/simulate/expose.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Floats = hn::ScalableTag<float>;
using Ints = hn::ScalableTag<int32_t>;
using Words = hn::ScalableTag<uint32_t>;

HWY_INLINE hn::Vec<Floats> ByteOf(hn::Vec<Ints> packed, int index) {
  return hn::ConvertTo(Floats(),
                       hn::And(hn::ShiftRightSame(packed, 8 * index), hn::Set(Ints(), 255)));
}

// The sum of a hash's four bytes is near enough to Gaussian. Its deviation is 1.
HWY_INLINE hn::Vec<Floats> Deviate(hn::Vec<Words> key) {
  key = hn::Mul(hn::Xor(key, hn::ShiftRight<16>(key)), hn::Set(Words(), 0x21f0aaad));
  key = hn::Mul(hn::Xor(key, hn::ShiftRight<15>(key)), hn::Set(Words(), 0x735a2d97));
  const auto bytes =
      hn::BitCast(hn::Repartition<uint8_t, Words>(), hn::Xor(key, hn::ShiftRight<15>(key)));
  const auto sum = hn::ConvertTo(Floats(), hn::BitCast(Ints(), hn::SumsOf4(bytes)));
  return hn::Mul(hn::Sub(sum, hn::Set(Floats(), 510)), hn::Set(Floats(), 1 / 147.8f));
}

void ExposeRow(const ImageView& artwork, const Exposure& exposure, const ImageView& picture,
               size_t y) {
  const Floats d;
  const Ints di;
  const hn::Rebind<uint8_t, Floats> bytes;
  const auto k = [&](float value) HWY_ATTR { return hn::Set(d, value); };
  const auto mix = [](auto a, auto b, auto t) HWY_ATTR { return hn::MulAdd(hn::Sub(b, a), t, a); };
  const auto& view = exposure.view;
  const float down = 2.0f * y / picture.height - 1;
  uint8_t* row = picture.Row<uint8_t>(y);
  size_t first = 0;
  MapPixels<3, 3>(
      row, row, picture.width, hn::Lanes(d), [&](const uint8_t*, uint8_t* out) HWY_ATTR {
        const auto x = hn::Iota(d, first);
        // A gather reads one byte past its pixel, so the last column is never the second tap.
        const auto u = hn::Clamp(hn::MulAdd(x, k(view[0]), k(view[1] * y + view[2])), k(0),
                                 k(artwork.width - 3));
        const auto v = hn::Clamp(hn::MulAdd(x, k(view[3]), k(view[4] * y + view[5])), k(0),
                                 k(artwork.height - 2));
        const auto column = hn::ConvertInRangeTo(di, u), line = hn::ConvertInRangeTo(di, v);
        const auto offsets =
            hn::MulAdd(line, hn::Set(di, artwork.stride), hn::Mul(column, hn::Set(di, 3)));
        const auto tap = [&](size_t dx, size_t dy) HWY_ATTR {
          return hn::GatherOffset(
              di, reinterpret_cast<const int32_t*>(artwork.Row<uint8_t>(dy) + 3 * dx), offsets);
        };
        const auto a = tap(0, 0), b = tap(1, 0), c = tap(0, 1), e = tap(1, 1);
        const auto s = hn::Sub(u, hn::ConvertTo(d, column)), t = hn::Sub(v, hn::ConvertTo(d, line));
        const auto across = hn::MulSub(x, k(2.0f / picture.width), k(1));
        const auto shade = hn::NegMulAdd(hn::MulAdd(across, across, k(down * down)),
                                         k(exposure.vignette / 2), k(1));
        const auto light = hn::Mul(hn::MulAdd(across, k(exposure.slope), shade), k(exposure.gain));
        const auto pixel =
            hn::Iota(Words(), static_cast<uint32_t>(exposure.seed + y * picture.width + first));
        const auto channel = [&](int i) HWY_ATTR {
          const auto value =
              mix(mix(ByteOf(a, i), ByteOf(b, i), s), mix(ByteOf(c, i), ByteOf(e, i), s), t);
          const auto deviate = Deviate(hn::Add(pixel, hn::Set(Words(), 0x9e3779b9u * i)));
          return FromFloat<uint8_t>(d,
                                    hn::MulAdd(deviate, k(exposure.noise), hn::Mul(value, light)));
        };
        hn::StoreInterleaved3(channel(0), channel(1), channel(2), bytes, out);
        first += hn::Lanes(d);
      });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ExposeRow);

void Expose(const ImageView& artwork, const Exposure& exposure, const ImageView& picture) {
  ParallelRows(picture.height, picture.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(ExposeRow)(artwork, exposure, picture, y);
  });
}

}  // namespace graticule
#endif
