#include "kernels/image/channels.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/image/channels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

template <size_t kChannels, class T>
void TakeSamples(const T* source, size_t channel, T* plane, size_t count) {
  const hn::ScalableTag<T> d;
  MapPixels<kChannels, 1>(source, plane, count, hn::Lanes(d), [&](const T* in, T* out) HWY_ATTR {
    auto a = hn::Zero(d), b = a, c = a;
    if constexpr (kChannels == 2) {
      hn::LoadInterleaved2(d, in, a, b);
    } else {
      hn::LoadInterleaved3(d, in, a, b, c);
    }
    if (channel == 1) a = b;
    hn::StoreU(channel == 2 ? c : a, d, out);
  });
}

template <class T>
void InterleaveSamples(const ImageView* planes, size_t channels, size_t first, size_t count,
                       T* out) {
  const hn::ScalableTag<T> d;
  const T *a = PixelAt<T>(planes[0], first), *b = PixelAt<T>(planes[1], first);
  const T* c = PixelAt<T>(planes[channels - 1], first);
  size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    const auto va = hn::LoadU(d, a + i), vb = hn::LoadU(d, b + i);
    if (channels == 2) {
      hn::StoreInterleaved2(va, vb, d, out + 2 * i);
    } else {
      hn::StoreInterleaved3(va, vb, hn::LoadU(d, c + i), d, out + 3 * i);
    }
  }
  for (; i < count; ++i) {
    out[channels * i] = a[i], out[channels * i + 1] = b[i], out[channels * (i + 1) - 1] = c[i];
  }
}

void TakeStretch(const ImageView& source, size_t channel, const ImageView& plane, size_t first,
                 size_t count) {
  VisitSampleBits(source.depth, [&](auto sample) {
    using T = decltype(sample);
    const auto take = source.channels == 2 ? TakeSamples<2, T> : TakeSamples<3, T>;
    take(PixelAt<T>(source, first), channel, PixelAt<T>(plane, first), count);
  });
}

void InterleaveStretch(const ImageView* planes, const ImageView& target, size_t first,
                       size_t count) {
  VisitSampleBits(target.depth, [&](auto sample) {
    InterleaveSamples(planes, target.channels, first, count,
                      PixelAt<decltype(sample)>(target, first));
  });
}

// Squares are taken in double, where they cannot overflow.
void PairMagnitudes(const float* pairs, float* magnitudes, size_t count) {
  const hn::ScalableTag<double> dd;
  const hn::Rebind<float, decltype(dd)> d;
  MapPixels<2, 1>(pairs, magnitudes, count, hn::Lanes(d),
                  [&](const float* in, float* out) HWY_ATTR {
                    hn::Vec<decltype(d)> real, imaginary;
                    hn::LoadInterleaved2(d, in, real, imaginary);
                    const auto x = hn::PromoteTo(dd, real), y = hn::PromoteTo(dd, imaginary);
                    hn::StoreU(hn::DemoteTo(d, hn::Sqrt(hn::MulAdd(x, x, hn::Mul(y, y)))), d, out);
                  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(TakeStretch);
HWY_EXPORT(InterleaveStretch);
HWY_EXPORT(PairMagnitudes);

void TakeChannel(const ImageView& source, size_t channel, const ImageView& plane) {
  ParallelPixels(source, [&](size_t first, size_t count) {
    HWY_DYNAMIC_DISPATCH(TakeStretch)(source, channel, plane, first, count);
  });
}

void InterleavePlanes(const ImageView* planes, const ImageView& target) {
  ParallelPixels(target, [&](size_t first, size_t count) {
    HWY_DYNAMIC_DISPATCH(InterleaveStretch)(planes, target, first, count);
  });
}

void MagnitudeOfPairs(const ImageView& pairs, const ImageView& magnitudes) {
  ParallelPixels(pairs, [&](size_t first, size_t count) {
    float* out = PixelAt<float>(magnitudes, first);
    HWY_DYNAMIC_DISPATCH(PairMagnitudes)(PixelAt<float>(pairs, first), out, count);
  });
}

}  // namespace graticule
#endif
