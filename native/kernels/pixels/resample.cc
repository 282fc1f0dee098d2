// Source rows are blended into one row of floats, and that row is then blended along its length.
#include "kernels/pixels/resample.h"

#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"
#include "kernels/image/copy.h"
#include "kernels/pixels/taps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/resample.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/pixels/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Floats = hn::ScalableTag<float>;
using Ints = hn::RebindToSigned<Floats>;
constexpr size_t kLanes = hn::MaxLanes(Floats());

// The taps along a row, laid out for each vector of target samples.
struct ColumnPlan {
  size_t taps, channels, vectors;
  Scratch<int32_t> bases;    // the lowest first tap of each vector
  Scratch<int32_t> offsets;  // of each sample's first tap from that
  Scratch<float> weights;    // by vector, tap and lane
  bool is_compact = true;    // all offsets fall in two vectors, so a shuffle can replace a gather

  ColumnPlan(const ResampleTaps& along, const ImageView& target)
      : taps(along.count),
        channels(target.channels),
        vectors((target.RowSamples() + kLanes - 1) / kLanes),
        bases(vectors),
        offsets(vectors * kLanes),
        weights(vectors * kLanes * taps) {
    size_t x = 0, c = 0;
    for (size_t v = 0; v < vectors; ++v) {
      int32_t* lanes = &offsets[v * kLanes];
      for (size_t lane = 0; lane < kLanes; ++lane) {
        lanes[lane] = along.first[x] * static_cast<int32_t>(channels) + static_cast<int32_t>(c);
        for (size_t k = 0; k < taps; ++k) {
          weights[(v * taps + k) * kLanes + lane] = along.weights[x * taps + k];
        }
        if (++c == channels) c = 0, x = std::min(x + 1, target.width - 1);
      }
      bases[v] = *std::min_element(lanes, lanes + kLanes);
      for (size_t lane = 0; lane < kLanes; ++lane) {
        lanes[lane] -= bases[v];
        is_compact &= static_cast<size_t>(lanes[lane]) < 2 * kLanes;
      }
    }
  }
};

// row = or += weight_a a + weight_b b, for a pair of source rows.
template <class T, bool kAdds>
void BlendTwoRows(const T* a, const T* b, float weight_a, float weight_b, size_t count,
                  float* row) {
  const Floats df;
  const auto step = [&](const T* in_a, const T* in_b, float* out) HWY_ATTR {
    const auto part = hn::MulAdd(LoadAsFloat(df, in_a), hn::Set(df, weight_a),
                                 hn::Mul(LoadAsFloat(df, in_b), hn::Set(df, weight_b)));
    hn::Store(kAdds ? hn::Add(part, hn::Load(df, out)) : part, df, out);
  };
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) step(a + i, b + i, row + i);
  if (i == count) return;
  T tail_a[kLanes] = {}, tail_b[kLanes] = {};
  std::copy(a + i, a + count, tail_a);
  std::copy(b + i, b + count, tail_b);
  step(tail_a, tail_b, row + i);
}

template <class T>
void BlendRows(const ImageView& source, const ResampleTaps& down, size_t y, float* row) {
  const size_t count = source.RowSamples();
  const float* weights = &down.weights[y * down.count];
  const auto row_at = [&](int64_t k) {
    return source.Row<T>(std::clamp<int64_t>(down.first[y] + k, 0, source.height - 1));
  };
  if (hwy::IsFloat<T>() && down.count == 1) {
    std::memcpy(row, row_at(0), count * sizeof(T));
    return;
  }
  // A row without weight is not read: it may hold NaN.
  const auto next_used = [&](size_t k) {
    while (k < down.count && weights[k] == 0) ++k;
    return k;
  };
  auto blend = BlendTwoRows<T, false>;
  for (size_t k = next_used(0); k < down.count; blend = BlendTwoRows<T, true>) {
    const size_t other = next_used(k + 1);
    if (other < down.count) {
      blend(row_at(k), row_at(other), weights[k], weights[other], count, row);
    } else {
      blend(row_at(k), row_at(k), weights[k] / 2, weights[k] / 2, count, row);
    }
    k = next_used(other + 1);
  }
}

// kTaps is the plan's number of taps, or 0 for any.
template <class T, size_t kTaps, bool kCompact>
void BlendColumns(const ColumnPlan& plan, const float* row, size_t count, T* out) {
  const Floats df;
  const size_t taps = kTaps ? kTaps : plan.taps, channels = plan.channels;
  const int32_t *bases = plan.bases.data(), *all_offsets = plan.offsets.data();
  const float* all_weights = plan.weights.data();
  T tail[kLanes];
  for (size_t v = 0; v * kLanes < count; ++v) {
    const auto offsets = hn::Load(Ints(), all_offsets + v * kLanes);
    auto sum = hn::Zero(df);
    for (size_t k = 0; k < taps; ++k) {
      const float* from = row + bases[v] + k * channels;
      auto samples =
          kCompact ? hn::TwoTablesLookupLanes(df, hn::LoadU(df, from), hn::LoadU(df, from + kLanes),
                                              hn::IndicesFromVec(df, offsets))
                   : hn::GatherIndex(df, from, offsets);
      const auto weight = hn::Load(df, all_weights + (v * taps + k) * kLanes);
      if (hwy::IsFloat<T>()) samples = hn::IfThenZeroElse(hn::Eq(weight, hn::Zero(df)), samples);
      sum = taps == 1 ? samples : hn::MulAdd(samples, weight, sum);
    }
    T* to = (v + 1) * kLanes <= count ? out + v * kLanes : tail;
    hn::StoreU(RoundInRange<T>(df, sum), hn::Rebind<T, Floats>(), to);
  }
  std::copy_n(tail, count % kLanes, out + count - count % kLanes);
}

template <class T>
void ResampleRows(const ImageView& source, const ImageView& target, const ColumnPlan& plan,
                  const ResampleTaps& down, size_t begin, size_t end) {
  const size_t channels = source.channels, samples = source.RowSamples();
  const size_t margin = (plan.taps + 2) * channels, lead = hwy::RoundUpTo(margin, kLanes);
  const Scratch<float> padded(lead + samples + margin + 2 * kLanes, 0);
  float* row = padded.data() + lead;
  auto blend = BlendColumns<T, 0, false>;
  if (plan.is_compact) blend = plan.taps == 2 ? BlendColumns<T, 2, true> : BlendColumns<T, 0, true>;
  for (size_t y = begin; y < end; ++y) {
    if (down.count == 1 && y > begin && down.first[y] == down.first[y - 1]) {
      std::memcpy(target.Row<T>(y), target.Row<T>(y - 1), target.RowBytes());
      continue;
    }
    BlendRows<T>(source, down, y, row);
    for (size_t i = 0; i < margin; ++i) {
      *(row - 1 - i) = *(row - 1 - i + channels);
      row[samples + i] = row[samples + i - channels];
    }
    blend(plan, row, target.RowSamples(), target.Row<T>(y));
  }
}

void ResampleImage(const ImageView& source, const ImageView& target, const ResampleTaps& along,
                   const ResampleTaps& down) {
  const ColumnPlan plan(along, target);
  // Floats cannot hold every u32, but they can carry its bits.
  const bool carries_bits = source.depth == Depth::kU32 && down.count == 1;
  const size_t grain = RowGrain((target.RowBytes() + source.RowBytes() * down.count) / 4);
  ParallelFor(target.height, grain, [&](size_t begin, size_t end) {
    VisitDepth(carries_bits ? Depth::kF32 : source.depth, [&](auto sample) {
      ResampleRows<decltype(sample)>(source, target, plan, down, begin, end);
    });
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ResampleImage);

void Resample(const ImageView& source, const ImageView& target, const ResampleAxis& x,
              const ResampleAxis& y, Resampling method) {
  const ResampleTaps down = MakeResampleTaps(y, target.height, method);
  const bool copies = x.origin == 0 && x.step == 1,
             mirrors = x.origin == source.width - 1 && x.step == -1;
  if (down.count == 1 && (copies || mirrors) && source.width == target.width) {
    return ParallelRows(target.height, target.RowBytes(), [&](size_t row) {
      const size_t from = std::clamp<int64_t>(down.first[row], 0, source.height - 1);
      if (mirrors) return ReverseRow(source, source.Row<uint8_t>(from), target.Row<uint8_t>(row));
      std::memcpy(target.Row<uint8_t>(row), source.Row<uint8_t>(from), target.RowBytes());
    });
  }
  const ResampleTaps along = MakeResampleTaps(x, target.width, method);
  HWY_DYNAMIC_DISPATCH(ResampleImage)(source, target, along, down);
}

}  // namespace graticule
#endif
