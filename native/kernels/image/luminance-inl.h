// The luminance of vectors of bytes. Include after hwy/highway.h.
#if defined(GRATICULE_LUMINANCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_LUMINANCE_INL_H
#undef GRATICULE_LUMINANCE_INL_H
#else
#define GRATICULE_LUMINANCE_INL_H
#endif

#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

// Exact in 16-bit lanes: 299 R + 587 G + 114 B + 500 is 8 (37 R + 73 G + 14 B + 62) +
// (3 R + 3 G + 2 B + 4), and a division by 1000 is one by 8 and one by 125.
template <class D, class V = hn::Vec<D>>
HWY_INLINE V WeighChannels(D d, V r, V g, V b) {
  const auto k = [&](uint16_t value) HWY_ATTR { return hn::Set(d, value); };
  const V eighths = hn::MulAdd(hn::Add(r, g), k(3), hn::Add(hn::Add(b, b), k(4)));
  const V whole = hn::MulAdd(r, k(37), hn::MulAdd(g, k(73), hn::MulAdd(b, k(14), k(62))));
  return hn::ShiftRight<6>(hn::MulHigh(hn::Add(whole, hn::ShiftRight<3>(eighths)), k(33555)));
}

template <class D, class V = hn::Vec<D>>
HWY_INLINE V LuminanceOfBytes(D d, V r, V g, V b) {
  const hn::RepartitionToWide<D> dw;
  const auto even = WeighChannels(dw, hn::PromoteEvenTo(dw, r), hn::PromoteEvenTo(dw, g),
                                  hn::PromoteEvenTo(dw, b));
  const auto odd =
      WeighChannels(dw, hn::PromoteOddTo(dw, r), hn::PromoteOddTo(dw, g), hn::PromoteOddTo(dw, b));
  return hn::BitCast(d, hn::Or(even, hn::ShiftLeft<8>(odd)));
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
