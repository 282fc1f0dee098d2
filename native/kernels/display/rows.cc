#include "kernels/display/rows.h"

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/display/rows.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

template <class T>
void AddSamples(const T* samples, size_t count, float weight, bool as_flag, float* sums) {
  const hn::ScalableTag<float> df;
  size_t x = 0;
  for (; x + hn::Lanes(df) <= count; x += hn::Lanes(df)) {
    auto values = LoadAsFloat(df, samples + x);
    if (as_flag) values = hn::Min(values, hn::Set(df, 1));
    hn::StoreU(hn::MulAdd(values, hn::Set(df, weight), hn::LoadU(df, sums + x)), df, sums + x);
  }
  for (; x < count; ++x) sums[x] += weight * (as_flag ? std::min<T>(samples[x], 1) : samples[x]);
}

void AddMagnitudes(const float* pairs, size_t count, float weight, float* sums) {
  const hn::ScalableTag<float> df;
  size_t x = 0;
  for (; x + hn::Lanes(df) <= count; x += hn::Lanes(df)) {
    hn::Vec<decltype(df)> real, imaginary;
    hn::LoadInterleaved2(df, pairs + 2 * x, real, imaginary);
    const auto values = hn::Sqrt(hn::MulAdd(real, real, hn::Mul(imaginary, imaginary)));
    hn::StoreU(hn::MulAdd(values, hn::Set(df, weight), hn::LoadU(df, sums + x)), df, sums + x);
  }
  for (; x < count; ++x) sums[x] += weight * std::hypot(pairs[2 * x], pairs[2 * x + 1]);
}

void AddRow(const ImageView& row, float weight, bool as_flag, float* sums) {
  if (row.channels == 2) return AddMagnitudes(row.Row<float>(0), row.width, weight, sums);
  VisitDepth(row.depth, [&](auto sample) {
    AddSamples(row.Row<decltype(sample)>(0), row.RowSamples(), weight, as_flag, sums);
  });
}

void CopyColors(const uint8_t* rgba, size_t count, uint8_t* rgb) {
  const hn::ScalableTag<uint8_t> d;
  size_t x = 0;
  for (; x + hn::Lanes(d) <= count; x += hn::Lanes(d)) {
    hn::Vec<decltype(d)> red, green, blue, alpha;
    hn::LoadInterleaved4(d, rgba + 4 * x, red, green, blue, alpha);
    hn::StoreInterleaved3(red, green, blue, d, rgb + 3 * x);
  }
  for (; x < count; ++x) std::copy_n(rgba + 4 * x, 3, rgb + 3 * x);
}

void Widen(const float* values, size_t count, std::array<float, 3>& range) {
  const hn::ScalableTag<float> df;
  auto low = hn::Set(df, range[0]), high = hn::Set(df, range[1]), nan = hn::Set(df, range[2]);
  for (size_t x = 0; x < count; x += hn::Lanes(df)) {
    const auto v = hn::LoadNOr(hn::Set(df, values[x]), df, values + x, count - x);
    const auto finite = hn::IsFinite(v);
    low = hn::IfThenElse(finite, hn::Min(low, v), low);
    high = hn::IfThenElse(finite, hn::Max(high, v), high);
    nan = hn::IfThenElse(hn::IsNaN(v), hn::Set(df, 1), nan);
  }
  range = {hn::ReduceMin(df, low), hn::ReduceMax(df, high), hn::ReduceMax(df, nan)};
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(AddRow);
HWY_EXPORT(CopyColors);
HWY_EXPORT(Widen);

void AddWeightedRow(const ImageView& row, float weight, bool as_flag, float* sums) {
  HWY_DYNAMIC_DISPATCH(AddRow)(row, weight, as_flag, sums);
}

void DropAlpha(const uint8_t* rgba, size_t count, uint8_t* rgb) {
  HWY_DYNAMIC_DISPATCH(CopyColors)(rgba, count, rgb);
}

void WidenRange(const float* values, size_t count, std::array<float, 3>& range) {
  HWY_DYNAMIC_DISPATCH(Widen)(values, count, range);
}

}  // namespace graticule
#endif
