// Gray statistics under particles.
#include "kernels/core/targets.h"
#include "kernels/particles/measure.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/particles/measure_gray.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::particles::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class D, class T>
HWY_INLINE hn::Vec<D> LoadAsDouble(D d, const T* samples) {
  const auto loaded = hn::LoadU(hn::Rebind<T, D>(), samples);
  if constexpr (sizeof(T) == 4) {
    return hn::PromoteTo(d, loaded);
  } else {
    return hn::PromoteTo(d, hn::PromoteTo(hn::Rebind<int32_t, D>(), loaded));
  }
}

template <class T>
std::array<double, 4> Statistics(Runs runs, const ImageView& gray) {
  const hn::ScalableTag<double> d;
  const size_t lanes = hn::Lanes(d);
  // Summing differences from one of the samples keeps a small deviation of large values exact.
  const double base = gray.Row<T>(runs[0].y)[runs[0].begin];
  const auto bases = hn::Set(d, base);
  auto sums = hn::Zero(d), squares = sums, lows = bases, highs = bases;
  double count = 0;
  for (const Run& run : runs) {
    const T* row = gray.Row<T>(run.y);
    count += run.end - run.begin;
    for (size_t x = run.begin, end = run.end; x < end; x += lanes) {
      T tail[HWY_MAX_BYTES / sizeof(double)] = {};
      const bool fits = x + lanes <= gray.width;
      if (!fits) std::copy(row + x, row + gray.width, tail);
      const auto loaded = LoadAsDouble(d, fits ? row + x : tail);
      const auto values = hn::IfThenElse(hn::FirstN(d, std::min(lanes, end - x)), loaded, bases);
      const auto offsets = hn::Sub(values, bases);
      sums = hn::Add(sums, offsets);
      squares = hn::MulAdd(offsets, offsets, squares);
      lows = hn::Min(lows, values);
      highs = hn::Max(highs, values);
    }
  }
  const double shift = hn::ReduceSum(d, sums) / count;
  if (std::isnan(shift)) return {shift, shift, shift, shift};
  const double variance = hn::ReduceSum(d, squares) / count - shift * shift;
  return {base + shift, std::sqrt(std::max(variance, 0.0)), hn::ReduceMin(d, lows),
          hn::ReduceMax(d, highs)};
}

void GrayOfParticle(Runs runs, const ImageView& gray, std::array<double, 4>& row) {
  row =
      VisitDepth(gray.depth, [&](auto sample) { return Statistics<decltype(sample)>(runs, gray); });
}

}  // namespace graticule::particles::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule::particles {

HWY_EXPORT(GrayOfParticle);

Table MeasureGray(const Particles& particles, const ImageView& gray) {
  return Tabulate(particles.Count(), [&](size_t i, int) {
    std::array<double, 4> row;
    HWY_DYNAMIC_DISPATCH(GrayOfParticle)(particles[i], gray, row);
    return row;
  });
}

}  // namespace graticule::particles
#endif
