// A symmetric separable filter that yields one row at a time.
#if defined(GRATICULE_FILTERS_SMOOTH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_FILTERS_SMOOTH_INL_H
#undef GRATICULE_FILTERS_SMOOTH_INL_H
#else
#define GRATICULE_FILTERS_SMOOTH_INL_H
#endif

#include "kernels/filters/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {

// sum + weight * v, where 16-bit weights count in units of 2^-15.
template <class V>
HWY_INLINE V AddWeighted(V sum, V v, V weight) {
  if constexpr (hwy::IsFloat<hn::TFromV<V>>()) {
    return hn::MulAdd(v, weight, sum);
  } else {
    return hn::Add(sum, hn::MulFixedPoint15(v, weight));
  }
}

// Weighs the lines centre[-i] and centre[i] by weights[i], and calls sink(quad, x).
template <class Lane, class Sink>
HWY_INLINE void WeighPairs(const Lane* const* centre, Span<const Lane> weights, size_t count,
                           const Sink sink) {
  const hn::ScalableTag<Lane> d;
  const size_t n = hn::Lanes(d);
  for (size_t x = 0; x < count; x += 4 * n) {
    Quad<Lane> sums;
    for (size_t j = 0; j < 4; ++j) {
      sums[j] = AddWeighted(hn::Zero(d), hn::LoadU(d, *centre + x + j * n), hn::Set(d, weights[0]));
    }
    for (size_t i = 1; i < weights.size; ++i) {
      const Lane *before = *(centre - i) + x, *after = centre[i] + x;
      const auto weight = hn::Set(d, weights[i]);
      for (size_t j = 0; j < 4; ++j) {
        const auto pair = hn::Add(hn::LoadU(d, before + j * n), hn::LoadU(d, after + j * n));
        sums[j] = AddWeighted(sums[j], pair, weight);
      }
    }
    sink(sums, x);
  }
}

// The weights run from the centre outwards. The tile may reach off the image.
template <class Reader>
class SmoothRows {
 public:
  using Lane = typename Reader::Lane;

  SmoothRows(const ImageView& source, const Tile& tile, Span<const Lane> across,
             Span<const Lane> down, Reader read)
      : across_(across),
        down_(down),
        count_(tile.width * source.channels),
        ring_(source, tile, {2 * across.size - 1, 2 * down.size - 1}, read),
        columns_(MakeLine<Lane>(ring_.samples())),
        taps_(2 * across.size - 1) {
    for (size_t i = 0; i < taps_.size(); ++i) taps_[i] = columns_.data() + i * source.channels;
    ring_.Advance(2 * down.size - 2);
  }

  template <class Sink>
  void Next(const Sink& sink) {
    ring_.Advance();
    WeighPairs<Lane>(ring_.rows() + down_.size - 1, down_, ring_.samples(),
                     IntoLine<Lane>{columns_.data()});
    WeighPairs<Lane>(taps_.data() + across_.size - 1, across_, count_, sink);
  }

 private:
  const Span<const Lane> across_, down_;
  const size_t count_;
  RowRing<Reader> ring_;
  Scratch<Lane> columns_;
  std::vector<const Lane*> taps_;
};

}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#endif
