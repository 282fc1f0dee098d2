#include "kernels/pixels/local-threshold.h"

#include "kernels/core/targets.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/local-threshold.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

template <class T>
void CompareSamples(const T* values, const float* means, const float* deviations, LocalLevel level,
                    uint8_t* out, size_t count) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> di;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  const auto k = [&](double value) HWY_ATTR { return hn::Set(d, static_cast<float>(value)); };
  const auto step = [&](const T* v, const float* m, const float* s, uint8_t* to) HWY_ATTR {
    const auto mean = hn::LoadU(d, m);
    const auto weight = hn::MulAdd(mean, k(level.per_product), k(level.per_deviation));
    const auto base = hn::MulAdd(mean, k(level.per_mean), k(level.constant));
    // Rounding in the mean must not turn a flat patch into foreground.
    const auto floor = hn::MulAdd(hn::Abs(mean), k(0x1p-21), base);
    const auto excess = hn::Mul(hn::Sub(LoadAsFloat(d, v), mean), k(level.sign));
    const auto holds = hn::Gt(excess, hn::MulAdd(hn::LoadU(d, s), weight, floor));
    hn::StoreU(hn::DemoteTo(d8, hn::IfThenElseZero(hn::RebindMask(di, holds), hn::Set(di, 1))), d8,
               to);
  };
  constexpr size_t kLanes = hn::MaxLanes(d);
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) step(values + i, means + i, deviations + i, out + i);
  if (i == count) return;
  T v[kLanes] = {};
  float m[kLanes] = {}, s[kLanes] = {};
  uint8_t last[kLanes];
  for (size_t j = 0; i + j < count; ++j)
    v[j] = values[i + j], m[j] = means[i + j], s[j] = deviations[i + j];
  step(v, m, s, last);
  std::memcpy(out + i, last, count - i);
}

void CompareImages(const ImageView& source, const ImageView& mean, const ImageView& deviation,
                   const LocalLevel& level, const ImageView& target) {
  ParallelPixels(source, [&](size_t first, size_t count) {
    VisitDepth(source.depth, [&](auto sample) {
      CompareSamples(PixelAt<decltype(sample)>(source, first), PixelAt<float>(mean, first),
                     PixelAt<float>(deviation, first), level, PixelAt(target, first), count);
    });
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(CompareImages);

void ThresholdLocally(const ImageView& source, const ImageView& mean, const ImageView& deviation,
                      const LocalLevel& level, const ImageView& target) {
  HWY_DYNAMIC_DISPATCH(CompareImages)(source, mean, deviation, level, target);
}

}  // namespace graticule
#endif
