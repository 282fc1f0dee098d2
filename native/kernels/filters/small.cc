#include "kernels/filters/small.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/small.cc"
#include "hwy/cache_control.h"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

using filters::SmallFilter;

// A formula first reduces three pixels of a row with Across. Down then turns four such rows into
// the results for the middle two.

template <bool kIsGreatest, bool kIsBinary>
struct Extreme {
  using Lane = uint8_t;

  template <class V>
  static HWY_INLINE V Of(V a, V b) {
    return kIsGreatest ? hn::Max(a, b) : hn::Min(a, b);
  }

  template <class V>
  static HWY_INLINE V Across(V left, V centre, V right) {
    const V extreme = Of(Of(left, centre), right);
    return kIsBinary ? hn::Min(extreme, hn::Set(hn::DFromV<V>(), 1)) : extreme;
  }

  template <class V>
  static HWY_INLINE void Down(V a, V b, V c, V d, V& upper, V& lower) {
    upper = Of(a, Of(b, c));
    lower = Of(Of(b, c), d);
  }
};

// The median of nine is that of the greatest low, the middle middle and the least high.
struct Median {
  using Lane = uint8_t;

  template <class V>
  struct Row {
    V low, middle, high;
  };

  template <class V>
  static HWY_INLINE Row<V> Across(V left, V centre, V right) {
    const V less = hn::Min(left, centre), more = hn::Max(left, centre);
    return {hn::Min(less, right), hn::Clamp(right, less, more), hn::Max(more, right)};
  }

  template <class V>
  static HWY_INLINE void Down(const Row<V>& a, const Row<V>& b, const Row<V>& c, const Row<V>& d,
                              V& upper, V& lower) {
    const V low = hn::Max(b.low, c.low), high = hn::Min(b.high, c.high);
    const V less = hn::Min(b.middle, c.middle), more = hn::Max(b.middle, c.middle);
    const auto with = [&](const Row<V>& outer) HWY_ATTR {
      const V middle = hn::Clamp(outer.middle, less, more);
      return Across(hn::Max(low, outer.low), middle, hn::Min(high, outer.high)).middle;
    };
    upper = with(a);
    lower = with(d);
  }
};

// max(|x|, |y|) is |x + y| / 2 + |x - y| / 2, and those halves take fewer additions than x and y.
struct Sobel {
  using Lane = int16_t;

  template <class V>
  struct Row {
    V left, right;
  };

  template <class V>
  static HWY_INLINE Row<V> Across(V left, V centre, V right) {
    return {hn::Add(left, centre), hn::Add(centre, right)};
  }

  template <class V>
  static HWY_INLINE V Middle(const Row<V>& above, const Row<V>& row, const Row<V>& below) {
    const V slope = hn::Sub(row.right, row.left);
    const V falling = hn::Add(hn::Sub(below.right, above.left), slope);
    const V rising = hn::Add(hn::Sub(above.right, below.left), slope);
    return hn::Add(hn::Abs(falling), hn::Abs(rising));
  }

  template <class V>
  static HWY_INLINE void Down(const Row<V>& a, const Row<V>& b, const Row<V>& c, const Row<V>& d,
                              V& upper, V& lower) {
    upper = Middle(a, b, c);
    lower = Middle(b, c, d);
  }
};

constexpr size_t kRows = 4;

template <class Out>
struct Block {
  const uint8_t* in[kRows + 2];
  Out* out[kRows];
};

template <class D>
HWY_INLINE hn::Vec<D> LoadBytes(D d, const uint8_t* bytes) {
  if constexpr (sizeof(hn::TFromD<D>) == 1) {
    return hn::LoadU(d, bytes);
  } else {
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, D>(), bytes));
  }
}

template <class D, class Out>
HWY_INLINE void StoreResult(D d, hn::Vec<D> v, Out* out) {
  if constexpr (sizeof(Out) == sizeof(hn::TFromD<D>)) {
    hn::StoreU(v, d, out);
  } else {
    hn::StoreU(hn::DemoteTo(hn::Rebind<Out, D>(), v), hn::Rebind<Out, D>(), out);
  }
}

// Stores run upwards, so that on the image's last row its own result is the one that stays.
template <class Formula, class D, class Out>
HWY_INLINE void FilterAt(D d, const Block<Out>& block, size_t left, size_t x, size_t right) {
  const auto row = [&](size_t i) HWY_ATTR {
    const uint8_t* const in = block.in[i];
    return Formula::Across(LoadBytes(d, in + left), LoadBytes(d, in + x), LoadBytes(d, in + right));
  };
  hn::Vec<D> upper, lower;
  const auto third = row(2), fourth = row(3);
  Formula::Down(third, fourth, row(4), row(5), upper, lower);
  StoreResult(d, lower, block.out[3] + x);
  StoreResult(d, upper, block.out[2] + x);
  Formula::Down(row(0), row(1), third, fourth, upper, lower);
  StoreResult(d, lower, block.out[1] + x);
  StoreResult(d, upper, block.out[0] + x);
}

template <class Formula, class Out>
void FilterRows(const ImageView& source, const ImageView& target, size_t y) {
  const hn::ScalableTag<typename Formula::Lane> d;
  const size_t step = source.channels, count = source.RowSamples(), n = hn::Lanes(d);
  Block<Out> block;
  for (size_t i = 0; i < kRows + 2; ++i) {
    block.in[i] = source.Row<uint8_t>(std::clamp<size_t>(y + i, 1, source.height) - 1);
  }
  for (size_t i = 0; i < kRows; ++i)
    block.out[i] = target.Row<Out>(std::min(y + i, source.height - 1));
  const bool has_vectors = count >= n + 2 * step;
  if (has_vectors) {
    // The rows of the next block follow these in memory, kRows times as much of it.
    const auto next_in = reinterpret_cast<uintptr_t>(block.in[kRows + 1]) + source.stride;
    const auto next_out = reinterpret_cast<uintptr_t>(block.out[kRows - 1]) + target.stride;
    // After the first step the stores are aligned, because one that straddles is slow.
    const size_t skew = reinterpret_cast<uintptr_t>(block.out[0]) / sizeof(Out);
    const size_t last = count - step - n;
    for (size_t x = step, next = step + n - (step + skew) % n;;
         x = std::min(next, last), next += n) {
      for (size_t i = 0; i < kRows * n; i += 64) {
        hwy::Prefetch(reinterpret_cast<const char*>(next_in + kRows * x + i));
      }
      for (size_t i = 0; i < kRows * n * sizeof(Out); i += 64) {
        hwy::Prefetch(reinterpret_cast<const char*>(next_out + kRows * x * sizeof(Out) + i));
      }
      FilterAt<Formula>(d, block, x - step, x, x + step);
      if (x == last) break;
    }
  }
  // The first and last pixel are their own outer neighbours.
  const hn::CappedTag<typename Formula::Lane, 1> one;
  for (size_t x = 0; x < count; ++x) {
    if (has_vectors && x == step) x = count - step;
    FilterAt<Formula>(one, block, x < step ? x : x - step, x, x + step < count ? x + step : x);
  }
}

using BlockFilter = void (*)(const ImageView& source, const ImageView& target, size_t y);

BlockFilter Choose(SmallFilter filter, const ImageView& target) {
  switch (filter) {
    case SmallFilter::kLeast:
      return FilterRows<Extreme<false, false>, uint8_t>;
    case SmallFilter::kGreatest:
      return FilterRows<Extreme<true, false>, uint8_t>;
    case SmallFilter::kLeastBinary:
      return FilterRows<Extreme<false, true>, uint8_t>;
    case SmallFilter::kGreatestBinary:
      return FilterRows<Extreme<true, true>, uint8_t>;
    case SmallFilter::kMedian:
      return FilterRows<Median, uint8_t>;
    default:
      return target.depth == Depth::kU8 ? FilterRows<Sobel, uint8_t> : FilterRows<Sobel, int16_t>;
  }
}

void FilterImage(const ImageView& source, const ImageView& target, SmallFilter filter) {
  const BlockFilter run = Choose(filter, target);
  ParallelRows((source.height + kRows - 1) / kRows, kRows * source.RowBytes(),
               [&](size_t block) { run(source, target, block * kRows); });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(SmallTable, filtering::FilterImage);

void filters::FilterSmall(const ImageView& source, const ImageView& target, SmallFilter filter) {
  HWY_DYNAMIC_DISPATCH_T(SmallTable)(source, target, filter);
}

}  // namespace graticule
#endif
