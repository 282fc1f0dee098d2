#include "kernels/filters/convolve.h"

#include <vector>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/convolve.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

// One place in the ring, and its weight for each of two output rows.
template <class Lane>
struct Tap {
  size_t row, offset;
  Lane weights[2];
};

// Two output rows are summed at once, because they load nearly the same samples. Zero weights are
// left out, which also keeps a NaN under one from spreading.
template <class Lane>
struct Taps {
  Taps(Window window, Span<const float> weights, size_t channels) {
    for (size_t y = 0; y <= window.height; ++y) {
      for (size_t x = 0; x < window.width; ++x) {
        const Lane first = y < window.height ? weights[y * window.width + x] : 0;
        const Lane second = y > 0 ? weights[(y - 1) * window.width + x] : 0;
        if (first == 0 && second == 0) continue;
        auto& list = first == 0 ? lower : (second == 0 ? upper : shared);
        list.push_back({y, x * channels, {first, second}});
      }
    }
  }

  std::vector<Tap<Lane>> shared, upper, lower;
};

template <bool kUpper, bool kLower, class Lane>
HWY_INLINE void AddTaps(const std::vector<Tap<Lane>>& taps, const Lane* const* rows, size_t x,
                        Quad<Lane>& upper, Quad<Lane>& lower) {
  const hn::ScalableTag<Lane> d;
  for (const Tap<Lane>& tap : taps) {
    const Lane* const samples = rows[tap.row] + tap.offset + x;
    const auto first = hn::Set(d, tap.weights[0]), second = hn::Set(d, tap.weights[1]);
    for (size_t j = 0; j < 4; ++j) {
      const auto v = hn::LoadU(d, samples + j * hn::Lanes(d));
      if constexpr (kUpper) upper[j] = hn::MulAdd(v, first, upper[j]);
      if constexpr (kLower) lower[j] = hn::MulAdd(v, second, lower[j]);
    }
  }
}

template <class Lane>
HWY_NOINLINE void SumTwoRows(const Taps<Lane>& taps, const Lane* const* rows, size_t count,
                             Lane* upper_line, Lane* lower_line) {
  const hn::ScalableTag<Lane> d;
  for (size_t x = 0; x < count; x += 4 * hn::Lanes(d)) {
    Quad<Lane> upper, lower;
    for (size_t j = 0; j < 4; ++j) upper[j] = lower[j] = hn::Zero(d);
    AddTaps<true, false>(taps.upper, rows, x, upper, lower);
    AddTaps<true, true>(taps.shared, rows, x, upper, lower);
    AddTaps<false, true>(taps.lower, rows, x, upper, lower);
    IntoLine<Lane>{upper_line}(upper, x);
    IntoLine<Lane>{lower_line}(lower, x);
  }
}

template <class Lane>
void ConvolveIn(const ImageView& source, const ImageView& target, Window window,
                Span<const float> weights, float divisor) {
  const Taps<Lane> taps(window, weights, source.channels);
  filters::ForEachBand(source, window, [&](const Tile& tile) {
    const size_t count = tile.width * source.channels;
    RowRing<NumberReader<Lane>> ring(source, tile, window, {source.depth}, 1);
    const Scratch<Lane> sums[] = {MakeLine<Lane>(count), MakeLine<Lane>(count)};
    ring.Advance(window.height - 1);
    for (size_t y = 0; y < tile.height; ++y) {
      if (y % 2 == 0) {
        ring.Advance(2);
        SumTwoRows<Lane>(taps, ring.rows(), count, sums[0].data(), sums[1].data());
      }
      WriteQuotients(sums[y % 2].data(), divisor, target, tile, y);
    }
  });
}

bool SumsOfBytesFit16Bits(Span<const float> weights) {
  double positive = 0, negative = 0;
  for (const float weight : weights) {
    if (weight != std::round(weight)) return false;
    (weight > 0 ? positive : negative) += std::abs(weight);
  }
  return 255 * std::max(positive, negative) <= INT16_MAX;
}

void ConvolveImage(const ImageView& source, const ImageView& target, Window window,
                   Span<const float> weights, float divisor) {
  const bool is_narrow = source.depth == Depth::kU8 && SumsOfBytesFit16Bits(weights);
  (is_narrow ? ConvolveIn<int16_t> : ConvolveIn<float>)(source, target, window, weights, divisor);
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(ConvolveTable, filtering::ConvolveImage);

void filters::Convolve(const ImageView& source, const ImageView& target, Window window,
                       Span<const float> weights, float divisor) {
  HWY_DYNAMIC_DISPATCH_T(ConvolveTable)(source, target, window, weights, divisor);
}

}  // namespace graticule
#endif
