// Loops and rounding for point operations. Include after hwy/highway.h.
#if defined(GRATICULE_MAP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_MAP_INL_H
#undef GRATICULE_MAP_INL_H
#else
#define GRATICULE_MAP_INL_H
#endif

#include "hwy/cache_control.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

// FromFloat for numbers that are not NaN and lie near the range of T.
template <class T, class DF>
HWY_INLINE hn::Vec<hn::Rebind<T, DF>> RoundInRange(DF df, hn::Vec<DF> values) {
  if constexpr (hwy::IsSigned<T>() || sizeof(T) == 4) {
    return FromFloat<T>(df, values);
  } else {
    const auto nudged = hn::Add(values, hn::Set(df, 0.5f));
    return hn::DemoteTo(hn::Rebind<T, DF>(),
                        hn::ConvertInRangeTo(hn::RebindToSigned<DF>(), nudged));
  }
}

template <class D>
HWY_NOINLINE void PadToVector(D d, const hn::TFromD<D>* in, size_t count, hn::TFromD<D>* padded) {
  hn::StoreU(hn::Zero(d), d, padded);
  std::memcpy(padded, in, count * sizeof(*in));
}

// out[i] = op(a[i], b[i]), with stores that never straddle cache lines; `stream` bypasses the
// cache. `out` may be either input.
template <class D, class Op, class T = hn::TFromD<D>>
HWY_INLINE void MapSamples(D d, const T* a, const T* b, T* out, size_t count, bool stream,
                           const Op& op) {
  const size_t lanes = hn::Lanes(d);
  const size_t past = reinterpret_cast<uintptr_t>(out) / sizeof(T) % lanes;
  const size_t head = std::min(count, (lanes - past) % lanes);
  const size_t tail = count - (count - head) % lanes;
  if (stream) {
    for (size_t i = head; i < tail; i += lanes) {
      hn::Stream(op(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, out + i);
    }
    hwy::FlushStream();
  } else {
    HWY_UNROLL(4)
    for (size_t i = head; i < tail; i += lanes) {
      hn::Store(op(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, out + i);
    }
  }
  for (const auto& [at, rest] : {std::pair{size_t{0}, head}, std::pair{tail, count - tail}}) {
    if (rest == 0) continue;
    T first[hn::MaxLanes(D())], second[hn::MaxLanes(D())];
    PadToVector(d, a + at, rest, first);
    PadToVector(d, b + at, rest, second);
    hn::StoreU(op(hn::LoadU(d, first), hn::LoadU(d, second)), d, first);
    std::memcpy(out + at, first, rest * sizeof(T));
  }
}

// The same for one input.
template <class D, class Op, class T = hn::TFromD<D>>
HWY_INLINE void MapSamples(D d, const T* in, T* out, size_t count, bool stream, const Op& op) {
  MapSamples(d, in, in, out, count, stream, [&](auto v, auto) HWY_ATTR { return op(v); });
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
