// Per-target helpers that every kernel shares. Include after hwy/highway.h.
#if defined(GRATICULE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_LANES_INL_H
#undef GRATICULE_LANES_INL_H
#else
#define GRATICULE_LANES_INL_H
#endif

#include <cstring>
#include <limits>

#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Calls step(in, out) on pointers to `lanes` pixels at a time, kIn and kOut samples each. The
// last, partial step goes through a buffer, so nothing is touched past a row's end. `in` may be
// `out`.
template <size_t kIn, size_t kOut, class In, class Out, class Step>
HWY_INLINE void MapPixels(const In* in, Out* out, size_t count, size_t lanes, const Step& step) {
  size_t x = 0;
  for (; x + lanes <= count; x += lanes) step(in + x * kIn, out + x * kOut);
  if (x == count) return;
  In in_tail[HWY_MAX_BYTES * kIn] = {};
  Out out_tail[HWY_MAX_BYTES * kOut];
  std::memcpy(in_tail, in + x * kIn, (count - x) * kIn * sizeof(In));
  step(in_tail, out_tail);
  std::memcpy(out + x * kOut, out_tail, (count - x) * kOut * sizeof(Out));
}

// Widens lanes of any sample type to float.
template <class DF, class V>
HWY_INLINE hn::Vec<DF> ToFloat(DF df, V samples) {
  using T = hn::TFromV<V>;
  if constexpr (hwy::IsFloat<T>()) {
    return samples;
  } else if constexpr (sizeof(T) == 4) {
    return hn::ConvertTo(df, samples);
  } else {
    return hn::ConvertTo(df, hn::PromoteTo(hn::RebindToSigned<DF>(), samples));
  }
}

template <class DF, class T>
HWY_INLINE hn::Vec<DF> LoadAsFloat(DF df, const T* samples) {
  return ToFloat(df, hn::LoadU(hn::Rebind<T, DF>(), samples));
}

// The vector form of RoundAndSaturate.
template <class T, class DF>
HWY_INLINE hn::Vec<hn::Rebind<T, DF>> FromFloat(DF df, hn::Vec<DF> values) {
  if constexpr (hwy::IsFloat<T>()) {
    return values;
  } else {
    // Exactly 0.5 would carry the float just below one half up to 1.
    const auto nudge = hn::CopySignToAbs(hn::Set(df, 0.49999997f), values);
    const auto nudged = hn::IfThenZeroElse(hn::IsNaN(values), hn::Add(values, nudge));
    const hn::Rebind<T, DF> d;
    if constexpr (sizeof(T) == 4) {
      return hn::ConvertTo(d, nudged);
    } else {
      const auto clamped = hn::Clamp(nudged, hn::Set(df, std::numeric_limits<T>::min()),
                                     hn::Set(df, std::numeric_limits<T>::max()));
      return hn::DemoteTo(d, hn::ConvertInRangeTo(hn::RebindToSigned<DF>(), clamped));
    }
  }
}

template <class DF, class T>
HWY_INLINE void StoreFromFloat(DF df, hn::Vec<DF> values, T* samples) {
  hn::StoreU(FromFloat<T>(df, values), hn::Rebind<T, DF>(), samples);
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
