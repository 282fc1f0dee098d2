#include "kernels/image/cast.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/image/cast.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

template <class In, class Out>
void CastSamples(const In* source, Out* target, size_t count) {
  if constexpr (std::is_same_v<In, Out>) {
    std::memmove(target, source, count * sizeof(In));
  } else {
    const hn::ScalableTag<float> df;
    MapPixels<1, 1>(source, target, count, hn::Lanes(df), [&](const In* in, Out* out) HWY_ATTR {
      StoreFromFloat(df, LoadAsFloat(df, in), out);
    });
  }
}

void CastRow(const ImageView& source, const ImageView& target, size_t y) {
  VisitDepth(source.depth, [&](auto in) {
    VisitDepth(target.depth, [&](auto out) {
      CastSamples(source.Row<decltype(in)>(y), target.Row<decltype(out)>(y), source.RowSamples());
    });
  });
}

// Exact in 16-bit lanes: 299 R + 587 G + 114 B + 500 is 8 (37 R + 73 G + 14 B + 62) +
// (3 R + 3 G + 2 B + 4), and a division by 1000 is one by 8 and one by 125.
template <class D, class V = hn::Vec<D>>
HWY_INLINE V WeighChannels(D d, V r, V g, V b) {
  const auto k = [&](uint16_t value) HWY_ATTR { return hn::Set(d, value); };
  const V eighths = hn::MulAdd(hn::Add(r, g), k(3), hn::Add(hn::Add(b, b), k(4)));
  const V whole = hn::MulAdd(r, k(37), hn::MulAdd(g, k(73), hn::MulAdd(b, k(14), k(62))));
  return hn::ShiftRight<6>(hn::MulHigh(hn::Add(whole, hn::ShiftRight<3>(eighths)), k(33555)));
}

void LuminanceBytes(const uint8_t* rgb, uint8_t* gray, size_t width) {
  const hn::ScalableTag<uint8_t> d;
  const hn::RepartitionToWide<decltype(d)> dw;
  MapPixels<3, 1>(rgb, gray, width, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    hn::Vec<decltype(d)> r, g, b;
    hn::LoadInterleaved3(d, in, r, g, b);
    const auto even = WeighChannels(dw, hn::PromoteEvenTo(dw, r), hn::PromoteEvenTo(dw, g),
                                    hn::PromoteEvenTo(dw, b));
    const auto odd = WeighChannels(dw, hn::PromoteOddTo(dw, r), hn::PromoteOddTo(dw, g),
                                   hn::PromoteOddTo(dw, b));
    hn::StoreU(hn::BitCast(d, hn::Or(even, hn::ShiftLeft<8>(odd))), d, out);
  });
}

template <class T>
void LuminanceSamples(const T* rgb, T* gray, size_t width) {
  if constexpr (sizeof(T) == 1) {
    LuminanceBytes(rgb, gray, width);
  } else {
    const hn::ScalableTag<float> df;
    const hn::Rebind<T, decltype(df)> d;
    MapPixels<3, 1>(rgb, gray, width, hn::Lanes(df), [&](const T* in, T* out) HWY_ATTR {
      hn::Vec<decltype(d)> r, g, b;
      hn::LoadInterleaved3(d, in, r, g, b);
      // Weighing the differences from green keeps a gray pixel's value exactly.
      const auto green = ToFloat(df, g);
      const auto with_red = hn::MulAdd(hn::Sub(ToFloat(df, r), green), hn::Set(df, 0.299f), green);
      const auto blue = hn::Sub(ToFloat(df, b), green);
      StoreFromFloat(df, hn::MulAdd(blue, hn::Set(df, 0.114f), with_red), out);
    });
  }
}

void LuminanceOfRow(const ImageView& rgb, const ImageView& gray, size_t y) {
  VisitDepth(rgb.depth, [&](auto sample) {
    using T = decltype(sample);
    LuminanceSamples(rgb.Row<T>(y), gray.Row<T>(y), rgb.width);
  });
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(CastRow);
HWY_EXPORT(LuminanceBytes);
HWY_EXPORT(LuminanceOfRow);

void CastDepth(const ImageView& source, const ImageView& target) {
  ParallelRows(source.height, source.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(CastRow)(source, target, y);
  });
}

void Luminance(const ImageView& rgb, const ImageView& gray) {
  ParallelRows(rgb.height, rgb.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(LuminanceOfRow)(rgb, gray, y);
  });
}

void LuminanceRow(const uint8_t* rgb, uint8_t* gray, size_t width) {
  HWY_DYNAMIC_DISPATCH(LuminanceBytes)(rgb, gray, width);
}

}  // namespace graticule
#endif
