#include "kernels/filters/rank.h"

#include <utility>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/rank_network.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/keys-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

// Vectors in rising order, lane by lane. Every index below is a constant once inlined, so these
// live in registers, and the compiler drops the comparisons whose results are not used.
template <class V, size_t kSize>
struct Sorted {
  V at[kSize];
};

template <size_t kFirst, class V, size_t kSize, size_t... kIndex>
HWY_INLINE Sorted<V, sizeof...(kIndex)> Pick(const Sorted<V, kSize>& list,
                                             std::index_sequence<kIndex...>) {
  return {{list.at[kFirst + 2 * kIndex]...}};
}

template <size_t kFirst, class V, size_t kSize>
HWY_INLINE auto EveryOther(const Sorted<V, kSize>& list) {
  return Pick<kFirst>(list, std::make_index_sequence<(kSize + 1 - kFirst) / 2>());
}

template <size_t kIndex, class V, size_t kEven, size_t kOdd>
HWY_INLINE V Woven(const Sorted<V, kEven>& even, const Sorted<V, kOdd>& odd) {
  constexpr size_t kPair = (kIndex + 1) / 2;
  if constexpr (kIndex == 0) {
    return even.at[0];
  } else if constexpr (kPair >= kEven) {
    return odd.at[kPair - 1];
  } else if constexpr (kPair > kOdd) {
    return even.at[kPair];
  } else if constexpr (kIndex % 2 == 1) {
    return hn::Min(odd.at[kPair - 1], even.at[kPair]);
  } else {
    return hn::Max(odd.at[kPair - 1], even.at[kPair]);
  }
}

template <class V, size_t kEven, size_t kOdd, size_t... kIndex>
HWY_INLINE Sorted<V, kEven + kOdd> Weave(const Sorted<V, kEven>& even, const Sorted<V, kOdd>& odd,
                                         std::index_sequence<kIndex...>) {
  return {{Woven<kIndex>(even, odd)...}};
}

// Batcher's odd-even merge, for kA >= kB.
template <class V, size_t kA, size_t kB>
HWY_INLINE Sorted<V, kA + kB> Merge(const Sorted<V, kA>& a, const Sorted<V, kB>& b) {
  if constexpr (kA == 1) {
    return {{hn::Min(a.at[0], b.at[0]), hn::Max(a.at[0], b.at[0])}};
  } else {
    const auto even = Merge(EveryOther<0>(a), EveryOther<0>(b));
    if constexpr (kB == 1) {
      return Weave(even, EveryOther<1>(a), std::make_index_sequence<kA + kB>());
    } else {
      const auto odd = Merge(EveryOther<1>(a), EveryOther<1>(b));
      return Weave(even, odd, std::make_index_sequence<kA + kB>());
    }
  }
}

template <size_t kCount, class Lane>
HWY_INLINE auto SortAcross(const Lane* samples, size_t step) {
  const hn::ScalableTag<Lane> d;
  if constexpr (kCount == 1) {
    return Sorted<hn::Vec<decltype(d)>, 1>{{hn::LoadU(d, samples)}};
  } else {
    constexpr size_t kHalf = (kCount + 1) / 2;
    return Merge(SortAcross<kHalf>(samples, step),
                 SortAcross<kCount - kHalf>(samples + kHalf * step, step));
  }
}

// Sorts an even number of rows, two at a time.
template <size_t kSide, size_t kRows, class Lane>
HWY_INLINE auto SortRows(const Lane* const* rows, size_t x, size_t step) {
  const auto pair =
      Merge(SortAcross<kSide>(rows[0] + x, step), SortAcross<kSide>(rows[1] + x, step));
  if constexpr (kRows == 2) {
    return pair;
  } else {
    return Merge(SortRows<kSide, kRows - 2>(rows + 2, x, step), pair);
  }
}

// The median of both lists: the least, over all ways to take half of the samples from their low
// ends, of the greatest one taken.
template <class V, size_t kMany, size_t kFew, size_t... kIndex>
HWY_INLINE V MedianOfBoth(const Sorted<V, kMany>& many, const Sorted<V, kFew>& few,
                          std::index_sequence<kIndex...>) {
  constexpr size_t kMiddle = (kMany + kFew) / 2;
  V median = many.at[kMiddle];
  ((median = hn::Min(median, hn::Max(few.at[kIndex], many.at[kMiddle - 1 - kIndex]))), ...);
  return median;
}

// Two windows, one above the other, share the sorting of all but one of their rows.
template <size_t kSide, class Lane>
HWY_NOINLINE void MediansOfTwoRows(const Lane* const* ring, size_t step, size_t count,
                                   const Keys<Lane> keys, Lane* upper, Lane* lower) {
  const hn::ScalableTag<Lane> d;
  const Lane* rows[kSide + 1];
  std::copy_n(ring, kSide + 1, rows);
  constexpr auto kEach = std::make_index_sequence<kSide>();
  for (size_t x = 0; x < count; x += hn::Lanes(d)) {
    const auto shared = SortRows<kSide, kSide - 1>(rows + 1, x, step);
    const auto above = MedianOfBoth(shared, SortAcross<kSide>(rows[0] + x, step), kEach);
    const auto below = MedianOfBoth(shared, SortAcross<kSide>(rows[kSide] + x, step), kEach);
    // The upper row comes last: on a tile's odd last row it stands in for the lower too.
    StoreWithin(d, keys.Decode(below), lower, x, count);
    StoreWithin(d, keys.Decode(above), upper, x, count);
  }
}

void MedianOfTile(const ImageView& source, const ImageView& target, const Tile& tile, size_t side) {
  VisitKeyType(source.depth, [&](auto lane) {
    using Lane = decltype(lane);
    const Keys<Lane> keys(source.depth);
    const auto larger = side == 5 ? MediansOfTwoRows<5, Lane> : MediansOfTwoRows<7, Lane>;
    const auto medians = side == 3 ? MediansOfTwoRows<3, Lane> : larger;
    RowRing<Keys<Lane>> ring(source, tile, {side, side}, keys, 1);
    ring.Advance(side - 1);
    for (size_t y = 0; y < tile.height; y += 2) {
      ring.Advance(2);
      medians(ring.rows(), source.channels, tile.width * source.channels, keys,
              TileRow<Lane>(target, tile, y),
              TileRow<Lane>(target, tile, std::min(y + 1, tile.height - 1)));
    }
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(MedianTable, filtering::MedianOfTile);

void filters::MedianByNetwork(const ImageView& source, const ImageView& target, size_t side) {
  ForEachBand(source, {side, side}, [&](const Tile& tile) {
    HWY_DYNAMIC_DISPATCH_T(MedianTable)(source, target, tile, side);
  });
}

}  // namespace graticule
#endif
