#include "kernels/pixels/threshold.h"

#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/threshold.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"
#include "kernels/pixels/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

// A range in the samples' own type. One that holds no sample has low > high.
template <class T>
struct Bounds {
  T low = 1, high = 0;

  Bounds(double min, double max) {
    using Limits = std::numeric_limits<T>;
    if constexpr (std::is_integral_v<T>) {
      min = std::ceil(min), max = std::floor(max);
      if (!(min <= max && min <= Limits::max() && max >= Limits::min())) return;
    }
    low = RoundAndSaturate<T>(min), high = RoundAndSaturate<T>(max);
  }

  template <class D>
  HWY_INLINE hn::Mask<D> Hold(D d, hn::Vec<D> v) const {
    return hn::And(hn::Ge(v, hn::Set(d, low)), hn::Le(v, hn::Set(d, high)));
  }
};

// Lanes that hold 0 to 255, as bytes.
template <class D>
HWY_INLINE void StoreBytes(D, hn::Vec<D> v, uint8_t* out) {
  const hn::Rebind<uint8_t, D> d8;
  if constexpr (sizeof(hn::TFromD<D>) == 1) {
    hn::StoreU(v, d8, out);
  } else if constexpr (hwy::IsFloat<hn::TFromD<D>>()) {
    hn::StoreU(hn::DemoteTo(d8, hn::ConvertInRangeTo(hn::RebindToSigned<D>(), v)), d8, out);
  } else {
    hn::StoreU(hn::DemoteTo(d8, hn::BitCast(hn::RebindToSigned<D>(), v)), d8, out);
  }
}

void ThresholdBytes(const ImageView& source, const ImageView& target, const ValueRange& range) {
  const Bounds<uint8_t> bounds(range.min, range.max);
  const uint8_t value = bounds.low <= bounds.high ? RoundAndSaturate<uint8_t>(range.value) : 0;
  ParallelPixels(source, [&](size_t first, size_t count) HWY_ATTR {
    const hn::ScalableTag<uint8_t> d;
    const auto low = hn::Set(d, bounds.low), inside = hn::Set(d, value);
    const auto span = hn::Set(d, static_cast<uint8_t>(bounds.high - bounds.low));
    MapSamples(d, source.data + first, target.data + first, count, OutgrowsCache(target),
               [&](auto v)
                   HWY_ATTR { return hn::IfThenZeroElse(hn::Gt(hn::Sub(v, low), span), inside); });
  });
}

template <class T>
void ThresholdSamples(const ImageView& source, const ImageView& target,
                      Span<const ValueRange> ranges) {
  struct Step {
    Bounds<T> bounds;
    T value;
    bool keeps;
  };
  std::vector<Step> last_first;
  for (size_t i = ranges.size; i-- > 0;) {
    const auto& [min, max, value] = ranges[i];
    last_first.push_back({{min, max}, RoundAndSaturate<T>(value), std::isnan(value)});
  }
  ParallelPixels(source, [&](size_t first, size_t count) HWY_ATTR {
    const hn::ScalableTag<T> d;
    const Span<const Step> steps{last_first.data(), last_first.size()};
    const auto classify = [&](const T* in) HWY_ATTR {
      const auto v = hn::LoadU(d, in);
      auto result = hn::Zero(d);
      for (const Step& step : steps) {
        const auto inside = step.keeps ? v : hn::Set(d, step.value);
        result = hn::IfThenElse(step.bounds.Hold(d, v), inside, result);
      }
      return result;
    };
    if (target.depth == source.depth) {
      MapPixels<1, 1>(PixelAt<T>(source, first), PixelAt<T>(target, first), count, hn::Lanes(d),
                      [&](const T* in, T* out) HWY_ATTR { hn::StoreU(classify(in), d, out); });
    } else {
      MapPixels<1, 1>(PixelAt<T>(source, first), target.data + first, count, hn::Lanes(d),
                      [&](const T* in, uint8_t* out)
                          HWY_ATTR { StoreBytes(d, classify(in), out); });
    }
  });
}

void ThresholdGray(const ImageView& source, const ImageView& target,
                   Span<const ValueRange> ranges) {
  if (source.depth == Depth::kU8 && ranges.size == 1 && !std::isnan(ranges[0].value)) {
    return ThresholdBytes(source, target, ranges[0]);
  }
  VisitDepth(source.depth,
             [&](auto sample) { ThresholdSamples<decltype(sample)>(source, target, ranges); });
}

template <class T>
void ThresholdTriples(const ImageView& source, const ImageView& target, const ValueRange* ranges,
                      uint8_t value) {
  // A range that wraps holds whatever the gap between its ends does not.
  const auto wraps = [&](size_t c) { return ranges[c].min > ranges[c].max; };
  const auto bounds_of = [&](size_t c) {
    const auto& [min, max, unused] = ranges[c];
    return wraps(c) ? Bounds<T>(std::floor(max) + 1, std::ceil(min) - 1) : Bounds<T>(min, max);
  };
  const Bounds<T> bounds[] = {bounds_of(0), bounds_of(1), bounds_of(2)};
  const bool flips[] = {wraps(0), wraps(1), wraps(2)};
  ParallelPixels(source, [&](size_t first, size_t count) HWY_ATTR {
    const hn::ScalableTag<T> d;
    const auto holds = [&](size_t c, auto v) HWY_ATTR {
      const auto inside = bounds[c].Hold(d, v);
      return flips[c] ? hn::Not(inside) : inside;
    };
    MapPixels<3, 1>(PixelAt<T>(source, first), target.data + first, count, hn::Lanes(d),
                    [&](const T* in, uint8_t* out) HWY_ATTR {
                      hn::Vec<decltype(d)> a, b, c;
                      hn::LoadInterleaved3(d, in, a, b, c);
                      const auto all = hn::And(hn::And(holds(0, a), holds(1, b)), holds(2, c));
                      StoreBytes(d, hn::IfThenElseZero(all, hn::Set(d, value)), out);
                    });
  });
}

void ThresholdColor(const ImageView& source, const ImageView& target, const ValueRange* ranges,
                    uint8_t value) {
  VisitDepth(source.depth, [&](auto sample) {
    ThresholdTriples<decltype(sample)>(source, target, ranges, value);
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ThresholdGray);
HWY_EXPORT(ThresholdColor);

void ThresholdRanges(const ImageView& source, const ImageView& target,
                     Span<const ValueRange> ranges) {
  HWY_DYNAMIC_DISPATCH(ThresholdGray)(source, target, ranges);
}

void ThresholdChannels(const ImageView& source, const ImageView& target, const ValueRange* ranges,
                       uint8_t value) {
  HWY_DYNAMIC_DISPATCH(ThresholdColor)(source, target, ranges, value);
}

}  // namespace graticule
#endif
