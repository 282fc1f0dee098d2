// Logarithms and exponentials of float or double vectors, as the Highway headers that we build
// against leave them out. Include after hwy/highway.h.
#if defined(GRATICULE_ELEMENTARY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_ELEMENTARY_INL_H
#undef GRATICULE_ELEMENTARY_INL_H
#else
#define GRATICULE_ELEMENTARY_INL_H
#endif

#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

constexpr double kLog2 = 0.6931471805599453;

// For positive, normal x.
template <class D, class T = hn::TFromD<D>>
HWY_INLINE hn::Vec<D> NaturalLog(D d, hn::Vec<D> x) {
  const hn::RebindToSigned<D> di;
  constexpr int kMantissa = hwy::MantissaBits<T>(), kLastPower = sizeof(T) == 4 ? 9 : 19;
  const auto bits = hn::BitCast(di, x), root_half = hn::BitCast(di, hn::Set(d, T(0.70710678)));
  const auto exponent = hn::ShiftRight<kMantissa>(hn::Sub(bits, root_half));
  const auto m = hn::BitCast(d, hn::Sub(bits, hn::ShiftLeft<kMantissa>(exponent)));
  const auto s = hn::Div(hn::Sub(m, hn::Set(d, 1)), hn::Add(m, hn::Set(d, 1)));
  auto series = hn::Zero(d);
  for (int k = kLastPower; k >= 1; k -= 2) {
    series = hn::MulAdd(series, hn::Mul(s, s), hn::Set(d, T(2) / k));
  }
  return hn::MulAdd(hn::ConvertTo(d, exponent), hn::Set(d, T(kLog2)), hn::Mul(series, s));
}

// For x whose exponential is a normal number.
template <class D, class T = hn::TFromD<D>>
HWY_INLINE hn::Vec<D> Exponential(D d, hn::Vec<D> x) {
  const hn::RebindToSigned<D> di;
  constexpr int kLastPower = sizeof(T) == 4 ? 7 : 13;
  const auto doublings = hn::Round(hn::Mul(x, hn::Set(d, T(1 / kLog2))));
  const auto rest = hn::NegMulAdd(doublings, hn::Set(d, T(kLog2)), x);
  auto series = hn::Set(d, 1);
  for (int k = kLastPower; k >= 1; --k) {
    series = hn::MulAdd(series, hn::Mul(rest, hn::Set(d, T(1) / k)), hn::Set(d, 1));
  }
  const auto scale = hn::ShiftLeft<hwy::MantissaBits<T>()>(hn::ConvertInRangeTo(di, doublings));
  return hn::BitCast(d, hn::Add(hn::BitCast(di, series), scale));
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
