#include "kernels/filters/edges.h"

#include "kernels/core/targets.h"
#include "kernels/filters/small.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/edges.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/neighbours-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

using filters::EdgeMethod;

// Processors differ in which argument of Max wins when one is NaN; here NaN always does.
template <class V>
HWY_INLINE V LargerSize(V a, V b) {
  const hn::DFromV<V> d;
  const hn::RebindToSigned<decltype(d)> bits;
  return hn::BitCast(d, hn::Max(hn::BitCast(bits, hn::Abs(a)), hn::BitCast(bits, hn::Abs(b))));
}

// With S the sum and Q the sum of squares of the differences from the centre, the centre is within
// one deviation of the mean if 2 S^2 <= 9 Q. For bytes that is exact in floats.
HWY_INLINE auto SigmaFilter(const Neighbours<float>& p) {
  const hn::ScalableTag<float> d;
  auto sum = hn::Zero(d), squares = sum;
  for (const auto& neighbour : {p.nw, p.n, p.ne, p.w, p.e, p.sw, p.s, p.se}) {
    const auto difference = hn::Sub(neighbour, p.centre);
    sum = hn::Add(sum, difference);
    squares = hn::MulAdd(difference, difference, squares);
  }
  const auto is_close = hn::Le(hn::Mul(sum, hn::Add(sum, sum)), hn::Mul(squares, hn::Set(d, 9)));
  return hn::IfThenElse(is_close, hn::MulAdd(sum, hn::Set(d, 1.0f / 9), p.centre), p.centre);
}

template <EdgeMethod kMethod, class Lane>
HWY_INLINE auto Respond(const Neighbours<Lane>& p) {
  if constexpr (kMethod == EdgeMethod::kSigma) {
    return SigmaFilter(p);
  } else if constexpr (kMethod == EdgeMethod::kRoberts) {
    return LargerSize(hn::Sub(p.nw, p.centre), hn::Sub(p.n, p.w));
  } else if constexpr (kMethod == EdgeMethod::kGradient) {
    return LargerSize(hn::Sub(p.nw, p.n), hn::Sub(p.nw, p.w));
  } else if constexpr (kMethod == EdgeMethod::kDifference) {
    const auto straight = LargerSize(hn::Sub(p.centre, p.w), hn::Sub(p.centre, p.n));
    return LargerSize(straight, hn::Sub(p.centre, p.nw));
  } else {
    typename Neighbours<Lane>::V across, down;
    p.template Gradient<kMethod == EdgeMethod::kSobel>(across, down);
    return LargerSize(across, down);
  }
}

template <class Lane>
using RowFilter = void (*)(const Lane* const* rows, size_t step, size_t count, Lane* out);

template <EdgeMethod kMethod, class Lane>
void FilterRow(const Lane* const* rows, size_t step, size_t count, Lane* out) {
  const hn::ScalableTag<Lane> d;
  const Lane *const above = rows[0], *const row = rows[1], *const below = rows[2];
  for (size_t x = 0; x < count; x += hn::Lanes(d)) {
    hn::Store(Respond<kMethod>(Neighbours<Lane>(above + x, row + x, below + x, step)), d, out + x);
  }
}

template <class Lane>
RowFilter<Lane> DifferenceFilter(EdgeMethod method) {
  switch (method) {
    case EdgeMethod::kPrewitt:
      return FilterRow<EdgeMethod::kPrewitt, Lane>;
    case EdgeMethod::kRoberts:
      return FilterRow<EdgeMethod::kRoberts, Lane>;
    case EdgeMethod::kGradient:
      return FilterRow<EdgeMethod::kGradient, Lane>;
    case EdgeMethod::kDifference:
      return FilterRow<EdgeMethod::kDifference, Lane>;
    default:
      return FilterRow<EdgeMethod::kSobel, Lane>;
  }
}

template <class Lane>
void FilterRows(const ImageView& source, const ImageView& target, const Tile& tile,
                RowFilter<Lane> filter) {
  const size_t count = tile.width * source.channels;
  RowRing<NumberReader<Lane>> ring(source, tile, {3, 3}, {source.depth});
  const auto line = MakeLine<Lane>(count);
  ring.Advance(2);
  for (size_t y = 0; y < tile.height; ++y) {
    ring.Advance();
    filter(ring.rows(), source.channels, count, line.data());
    WriteRow(line.data(), target, tile, y);
  }
}

void EdgesOfTile(const ImageView& source, const ImageView& target, const Tile& tile,
                 EdgeMethod method) {
  if (method == EdgeMethod::kSigma) {
    FilterRows<float>(source, target, tile, FilterRow<EdgeMethod::kSigma, float>);
  } else if (source.depth == Depth::kU8) {
    FilterRows(source, target, tile, DifferenceFilter<int16_t>(method));
  } else {
    FilterRows(source, target, tile, DifferenceFilter<float>(method));
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(EdgesTable, filtering::EdgesOfTile);

void filters::EdgeFilter(const ImageView& source, const ImageView& target, EdgeMethod method) {
  const bool are_small = source.depth == Depth::kU8 && SampleBytes(target.depth) <= 2;
  if (are_small && method == EdgeMethod::kSobel)
    return FilterSmall(source, target, SmallFilter::kSobel);
  ForEachBand(source, {3, 3}, [&](const Tile& tile) {
    HWY_DYNAMIC_DISPATCH_T(EdgesTable)(source, target, tile, method);
  });
}

}  // namespace graticule
#endif
