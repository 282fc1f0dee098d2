#include "kernels/image/cast.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/image/cast.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"
#include "kernels/image/luminance-inl.h"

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

void LuminanceBytes(const uint8_t* rgb, uint8_t* gray, size_t width) {
  const hn::ScalableTag<uint8_t> d;
  MapPixels<3, 1>(rgb, gray, width, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    hn::Vec<decltype(d)> r, g, b;
    hn::LoadInterleaved3(d, in, r, g, b);
    hn::StoreU(LuminanceOfBytes(d, r, g, b), d, out);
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
