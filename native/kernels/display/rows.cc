#include "kernels/display/rows.h"

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/display/rows.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

template <class T, bool kAsFlag>
void SumSamples(const ImageView& rows, const float* weights, float* sums) {
  const hn::ScalableTag<float> df;
  const hn::Rebind<T, decltype(df)> d;
  const size_t lanes = hn::Lanes(df), count = rows.RowSamples();
  const auto load = [&](const T* samples) HWY_ATTR {
    const auto values = hn::LoadU(d, samples);
    return ToFloat(df, kAsFlag ? hn::Min(values, hn::Set(d, 1)) : values);
  };
  size_t x = 0;
  for (; x + 4 * lanes <= count; x += 4 * lanes) {
    auto a = hn::Zero(df), b = a, c = a, e = a;
    for (size_t y = 0; y < rows.height; ++y) {
      const T* samples = rows.Row<T>(y) + x;
      const auto weight = hn::Set(df, weights[y]);
      a = hn::MulAdd(load(samples), weight, a);
      b = hn::MulAdd(load(samples + lanes), weight, b);
      c = hn::MulAdd(load(samples + 2 * lanes), weight, c);
      e = hn::MulAdd(load(samples + 3 * lanes), weight, e);
    }
    hn::StoreU(a, df, sums + x);
    hn::StoreU(b, df, sums + x + lanes);
    hn::StoreU(c, df, sums + x + 2 * lanes);
    hn::StoreU(e, df, sums + x + 3 * lanes);
  }
  std::fill(sums + x, sums + count, 0.0f);
  for (size_t y = 0; y < rows.height; ++y) {
    const T* samples = rows.Row<T>(y);
    for (size_t i = x; i < count; ++i) {
      sums[i] += weights[y] * (kAsFlag ? std::min<T>(samples[i], 1) : samples[i]);
    }
  }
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

void BlendRows(const ImageView& rows, const float* weights, bool as_flag, float* sums) {
  if (rows.channels == 2) {
    std::fill_n(sums, rows.width, 0.0f);
    for (size_t y = 0; y < rows.height; ++y) {
      AddMagnitudes(rows.Row<float>(y), rows.width, weights[y], sums);
    }
    return;
  }
  VisitDepth(rows.depth, [&](auto sample) {
    using T = decltype(sample);
    (as_flag ? SumSamples<T, true> : SumSamples<T, false>)(rows, weights, sums);
  });
}

void BlendColors(const float* sums, const Taps& columns, float* means) {
  const hn::FixedTag<float, 4> d;
  const int32_t *first = columns.first.data(), *count = columns.count.data();
  const float* weights = columns.weights.data();
  const size_t length = columns.length, stride = columns.stride;
  const int32_t origin = first[0];
  for (size_t x = 0; x < length; ++x) {
    const float* colors = sums + 3 * static_cast<size_t>(first[x] - origin);
    auto mean = hn::Mul(hn::LoadU(d, colors), hn::Set(d, weights[x]));
    for (int32_t k = 1; k < count[x]; ++k) {
      mean = hn::MulAdd(hn::LoadU(d, colors + 3 * k), hn::Set(d, weights[k * stride + x]), mean);
    }
    hn::StoreU(mean, d, means + 4 * x);
  }
}

void BlendColumns(const float* sums, size_t channels, const Taps& columns, float* means) {
  if (channels == 3) return BlendColors(sums, columns, means);
  const hn::ScalableTag<float> df;
  const hn::RebindToSigned<decltype(df)> di;
  for (size_t x = 0; x < columns.length; x += hn::Lanes(df)) {
    const auto first = hn::Sub(hn::LoadU(di, &columns.first[x]), hn::Set(di, columns.first[0]));
    auto mean = hn::Zero(df);
    for (size_t k = 0; k < columns.depth; ++k) {
      const auto weight = hn::LoadU(df, &columns.weights[k * columns.stride + x]);
      // A spare tap may fall on a neighbour's NaN.
      const auto values =
          hn::IfThenZeroElse(hn::Eq(weight, hn::Zero(df)), hn::GatherIndex(df, sums + k, first));
      mean = hn::MulAdd(values, weight, mean);
    }
    hn::StoreU(mean, df, means + x);
  }
}

// Maps values to 0..255. It works in doubles, as a range may be narrow and far from 0. A flat range
// gives 0.
class Leveller {
 public:
  Leveller(double low, double high) : low_(low), gain_(high > low ? 255 / (high - low) : 0) {}

  template <class DF>
  HWY_INLINE auto operator()(DF df, hn::Vec<DF> values) const {
    const hn::Repartition<double, DF> dd;
    const hn::RebindToSigned<DF> di;
    const auto of_half = [&](auto half) HWY_ATTR {
      const auto level =
          hn::MulAdd(hn::Sub(half, hn::Set(dd, low_)), hn::Set(dd, gain_), hn::Set(dd, 0.5));
      const auto bounded =
          hn::IfThenElseZero(hn::Gt(level, hn::Zero(dd)), hn::Min(level, hn::Set(dd, 255)));
      return hn::DemoteInRangeTo(hn::Half<decltype(di)>(), bounded);
    };
    return hn::Combine(di, of_half(hn::PromoteUpperTo(dd, values)),
                       of_half(hn::PromoteLowerTo(dd, values)));
  }

 private:
  double low_, gain_;
};

void ValuesToRgba(const float* values, size_t count, double low, double high,
                  const uint8_t* palette, uint8_t* rgba) {
  const hn::ScalableTag<float> df;
  const hn::RebindToSigned<decltype(df)> di;
  const hn::Repartition<uint8_t, decltype(df)> d8;
  const Leveller level(low, high);
  int32_t colors[257];
  std::memcpy(colors, palette, sizeof colors);
  MapPixels<1, 4>(values, rgba, count, hn::Lanes(df), [&](const float* in, uint8_t* out) HWY_ATTR {
    const auto v = hn::LoadU(df, in);
    const auto index =
        hn::IfThenElse(hn::RebindMask(di, hn::IsNaN(v)), hn::Set(di, 256), level(df, v));
    hn::StoreU(hn::BitCast(d8, hn::GatherIndex(di, colors, index)), d8, out);
  });
}

void ColorsToRgba(const float* values, size_t count, double low, double high, uint8_t* rgba) {
  const hn::ScalableTag<float> df;
  const hn::RebindToSigned<decltype(df)> di;
  const hn::Rebind<uint8_t, decltype(df)> d8;
  const auto alpha = hn::Dup128VecFromValues(di, 0, 0, 0, 255);
  const auto shade = [&](const auto& level) HWY_ATTR {
    MapPixels<1, 1>(values, rgba, 4 * count, hn::Lanes(df),
                    [&](const float* in, uint8_t* out) HWY_ATTR {
                      const auto levels = hn::Max(level(df, hn::LoadU(df, in)), alpha);
                      hn::StoreU(hn::DemoteTo(d8, levels), d8, out);
                    });
  };
  if (low != 0 || high != 255) return shade(Leveller(low, high));
  shade([&](auto, auto v) HWY_ATTR { return hn::ConvertTo(di, hn::Add(v, hn::Set(df, 0.5f))); });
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

HWY_EXPORT(BlendRows);
HWY_EXPORT(BlendColumns);
HWY_EXPORT(ValuesToRgba);
HWY_EXPORT(ColorsToRgba);
HWY_EXPORT(CopyColors);
HWY_EXPORT(Widen);

void SumRows(const ImageView& rows, const float* weights, bool as_flag, float* sums) {
  HWY_DYNAMIC_DISPATCH(BlendRows)(rows, weights, as_flag, sums);
}

void SumColumns(const float* sums, size_t channels, const Taps& columns, float* means) {
  HWY_DYNAMIC_DISPATCH(BlendColumns)(sums, channels, columns, means);
}

void ShadeValues(const float* values, size_t count, double low, double high, const uint8_t* palette,
                 uint8_t* rgba) {
  HWY_DYNAMIC_DISPATCH(ValuesToRgba)(values, count, low, high, palette, rgba);
}

void ShadeColors(const float* values, size_t count, double low, double high, uint8_t* rgba) {
  HWY_DYNAMIC_DISPATCH(ColorsToRgba)(values, count, low, high, rgba);
}

void DropAlpha(const uint8_t* rgba, size_t count, uint8_t* rgb) {
  HWY_DYNAMIC_DISPATCH(CopyColors)(rgba, count, rgb);
}

void WidenRange(const float* values, size_t count, std::array<float, 3>& range) {
  HWY_DYNAMIC_DISPATCH(Widen)(values, count, range);
}

}  // namespace graticule
#endif
