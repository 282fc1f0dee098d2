#include "kernels/pixels/doubles.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/doubles.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Doubles = hn::ScalableTag<double>;

template <class T>
HWY_INLINE hn::Vec<Doubles> Widen(const T* samples) {
  const auto narrow = hn::LoadU(hn::Rebind<T, Doubles>(), samples);
  if constexpr (sizeof(T) == 4) {
    return hn::PromoteTo(Doubles(), narrow);
  } else {
    return hn::PromoteTo(Doubles(), hn::PromoteTo(hn::Rebind<int32_t, Doubles>(), narrow));
  }
}

template <class T>
HWY_INLINE hn::Vec<hn::Rebind<T, Doubles>> Narrow(hn::Vec<Doubles> values) {
  const Doubles dd;
  const hn::Rebind<T, Doubles> d;
  if constexpr (hwy::IsFloat<T>()) {
    return hn::DemoteTo(d, values);
  } else {
    const auto nudge = hn::CopySignToAbs(hn::Set(dd, 0.49999999999999994), values);
    const auto clamped = hn::Clamp(hn::IfThenZeroElse(hn::IsNaN(values), hn::Add(values, nudge)),
                                   hn::Set(dd, std::numeric_limits<T>::min()),
                                   hn::Set(dd, std::numeric_limits<T>::max()));
    if constexpr (sizeof(T) == 4) {
      return hn::DemoteTo(d, clamped);
    } else {
      return hn::DemoteTo(d, hn::DemoteInRangeTo(hn::Rebind<int32_t, Doubles>(), clamped));
    }
  }
}

template <class T>
void WidenAll(const T* samples, size_t count, double* block) {
  const size_t lanes = hn::Lanes(Doubles());
  size_t i = 0;
  for (; i + lanes <= count; i += lanes) hn::StoreU(Widen(samples + i), Doubles(), block + i);
  if (i == count) return;
  hn::StoreU(hn::NaN(Doubles()), Doubles(), block + i);
  for (; i < count; ++i) block[i] = samples[i];
}

template <class T>
void NarrowAll(const double* block, size_t count, T* samples) {
  const size_t lanes = hn::Lanes(Doubles());
  size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    hn::StoreU(Narrow<T>(hn::LoadU(Doubles(), block + i)), hn::Rebind<T, Doubles>(), samples + i);
  }
  for (; i < count; ++i) samples[i] = RoundAndSaturate<T>(block[i]);
}

void WidenBlock(Depth depth, const uint8_t* samples, size_t count, double* block) {
  VisitDepth(depth, [&](auto sample) {
    WidenAll(reinterpret_cast<const decltype(sample)*>(samples), count, block);
  });
}

void NarrowBlock(const double* block, size_t count, Depth depth, uint8_t* samples) {
  VisitDepth(depth, [&](auto sample) {
    NarrowAll(block, count, reinterpret_cast<decltype(sample)*>(samples));
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(WidenBlock);
HWY_EXPORT(NarrowBlock);

void LoadDoubles(Depth depth, const uint8_t* samples, size_t count, double* block) {
  HWY_DYNAMIC_DISPATCH(WidenBlock)(depth, samples, count, block);
}

void StoreDoubles(const double* block, size_t count, Depth depth, uint8_t* samples) {
  HWY_DYNAMIC_DISPATCH(NarrowBlock)(block, count, depth, samples);
}

}  // namespace graticule
#endif
