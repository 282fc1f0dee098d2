#include "kernels/match/scan.h"

#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"
#include "kernels/match/pyramid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/scan.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/match/patch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

// Rounding to 8 bits alone gives a window a deviation of 0.29, so one under this is flat.
constexpr float kRoundingDeviation = 0.35f;

// The scores of one group's members over a tile, with a frame of zeros around each plane.
struct Scores {
  explicit Scores(const Tile& tile)
      : pitch(RoundUp(tile.width, kColumns) + 16),
        plane(pitch * (RoundUp(tile.height, kRows) + 2)),
        values(4 * plane + 32, 0) {}
  float* At(size_t member, size_t x, size_t y) const {
    return &values[member * plane + (y + 1) * pitch + 16 + x];
  }

  const size_t pitch, plane;
  const Scratch<float> values;
  // The half blocks in which some score of a member is high enough.
  struct HalfBlock {
    int32_t x, y;
    uint32_t member;
  };
  std::vector<HalfBlock> passing;
};

// A group's places as offsets into a patch. A folded pair has one for each plane.
struct Offsets {
  std::vector<int32_t> pairs, ends;
};

// One over the length of each window less its mean, for some rows of a block. False if all are
// flat.
template <size_t kSome>
HWY_INLINE bool ScaleRows(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                          size_t origin, const ScanLimits& limits, float* scales) {
  const Ints d;
  const Floats df;
  const Shorts ds;
  IntVec sum[2 * kSome], square_sum[2 * kSome];
  for (size_t i = 0; i < 2 * kSome; ++i) sum[i] = square_sum[i] = hn::Zero(d);
  const size_t pitch = patch.advance;
  const auto* sums = reinterpret_cast<const int16_t*>(
      &(group.by_columns ? patch.column_sums : patch.sums)[origin]);
  const int32_t* squares = &(group.by_columns ? patch.column_squares : patch.squares)[origin];
  const int32_t* ends = offsets.ends.data();
  for (const size_t batch_end : group.segment_batches) {
    hn::Vec<Shorts> batch[kSome];
    for (auto& row : batch) row = hn::Zero(ds);
    for (const int32_t* last = offsets.ends.data() + 2 * batch_end; ends < last; ends += 2) {
      const auto between = [&](auto tag, const auto* running) HWY_ATTR {
        return hn::Sub(hn::LoadU(tag, running + ends[1]), hn::LoadU(tag, running + ends[0]));
      };
      HWY_UNROLL(4)
      for (size_t r = 0; r < kSome; ++r) {
        batch[r] = hn::Add(batch[r], between(ds, sums + r * pitch));
        for (const size_t half : {0, 1}) {
          square_sum[2 * r + half] =
              hn::Add(square_sum[2 * r + half], between(d, squares + r * pitch + half * kLanes));
        }
      }
    }
    HWY_UNROLL(4)
    for (size_t r = 0; r < kSome; ++r) {
      sum[2 * r] = hn::Add(sum[2 * r], hn::PromoteLowerTo(d, batch[r]));
      sum[2 * r + 1] = hn::Add(sum[2 * r + 1], hn::PromoteUpperTo(d, batch[r]));
    }
  }

  const float least = std::max(kRoundingDeviation, limits.min_deviation * patch.gain);
  auto any = hn::Zero(df);
  HWY_UNROLL(8)
  for (size_t i = 0; i < 2 * kSome; ++i) {
    const auto total = hn::ConvertTo(df, sum[i]);
    const auto scatter = hn::NegMulAdd(hn::Mul(total, hn::Set(df, 1.0f / group.count)), total,
                                       hn::ConvertTo(df, square_sum[i]));
    const auto varies = hn::Gt(scatter, hn::Set(df, least * least * group.count));
    const auto scale = hn::IfThenElseZero(varies, hn::ApproximateReciprocalSqrt(scatter));
    hn::Store(scale, df, scales + i * kLanes);
    any = hn::Max(any, scale);
  }
  return !hn::AllTrue(df, hn::Eq(any, hn::Zero(df)));
}

// Sets dots[(k * kSome + r) * kColumns + x] to the product of channel k with the window at x, r.
template <size_t kChannels, bool kFolded, size_t kSome>
HWY_NOINLINE void CorrelateRows(const uint16_t* origin, size_t pitch, const AngleGroup& group,
                                const int32_t* offset, int32_t* dots) {
  const Ints d;
  const Shorts ds;
  constexpr size_t kPlaces = kFolded ? 3 : 1;
  const int32_t *weights = group.weights.data(), *const first = offset;
  for (const AngleGroup::Batch& batch : group.batches) {
    const bool is_first = offset == first;
    hn::Vec<Shorts> sums[kChannels * kSome];
    HWY_UNROLL(16)
    for (size_t i = 0; i < kChannels * kSome; ++i) sums[i] = hn::Set(ds, batch.start[i / kSome]);
    for (const int32_t* end = first + kPlaces * batch.end; offset < end;
         offset += kPlaces, weights += kChannels) {
      HWY_UNROLL(4)
      for (size_t r = 0; r < kSome; ++r) {
        const auto at = [&](int32_t place) HWY_ATTR {
          return hn::LoadU(hn::ScalableTag<uint8_t>(),
                           reinterpret_cast<const uint8_t*>(origin + r * pitch + place));
        };
        auto even = at(offset[0]), odd = even;
        if constexpr (kFolded) {
          even = hn::AverageRound(even, at(offset[1]));
          odd = hn::AverageRound(odd, at(offset[2]));
        }
        HWY_UNROLL(4)
        for (size_t k = 0; k < kChannels; ++k) {
          const auto pair = hn::BitCast(hn::ScalableTag<int8_t>(), hn::Set(d, weights[k]));
          auto& sum = sums[k * kSome + r];
          sum = hn::Add(sum, hn::SatWidenMulPairwiseAdd(ds, k % 2 ? odd : even, pair));
        }
      }
    }
    HWY_UNROLL(16)
    for (size_t i = 0; i < kChannels * kSome; ++i) {
      auto low = hn::PromoteLowerTo(d, sums[i]), high = hn::PromoteUpperTo(d, sums[i]);
      if (!is_first) {
        low = hn::Add(low, hn::Load(d, dots + i * kColumns));
        high = hn::Add(high, hn::Load(d, dots + i * kColumns + kLanes));
      }
      hn::Store(low, d, dots + i * kColumns);
      hn::Store(high, d, dots + i * kColumns + kLanes);
    }
  }
}

// Gives two bits for each channel, set if that half of the block has a score that is high enough.
template <size_t kChannels, bool kFolded>
HWY_INLINE uint32_t ScoreBlock(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                               size_t origin, const ScanLimits& limits, float* out,
                               const Scores& scores) {
  // As many rows at once as the registers hold sums for.
  constexpr size_t kSome = kChannels > 2 && HWY_REGISTERS < 32 ? 2 : kRows;
  const Floats d;
  const size_t plane = scores.plane, pitch = scores.pitch;
  const auto enough = hn::Set(d, limits.min_score);
  uint32_t passing = 0;
  for (size_t top = 0; top < kRows; top += kSome, origin += kSome * patch.advance) {
    HWY_ALIGN float scales[kSome * kColumns];
    HWY_ALIGN int32_t dots[kChannels * kSome * kColumns];
    bool varies = false;
    for (size_t r = 0; r < kSome; r += 2) {
      varies |= ScaleRows<2>(patch, group, offsets, origin + r * patch.advance, limits,
                             scales + r * kColumns);
    }
    if (varies) {
      CorrelateRows<kChannels, kFolded, kSome>(&patch.pairs[origin], patch.advance, group,
                                               offsets.pairs.data(), dots);
    } else {
      std::fill_n(dots, std::size(dots), 0);
    }
    HWY_UNROLL(4)
    for (size_t k = 0; k < kChannels; ++k) {
      const auto unit = hn::Set(d, group.units[k]);
      FloatVec best[2] = {enough, enough};
      HWY_UNROLL(8)
      for (size_t i = 0; i < 2 * kSome; ++i) {
        const auto of = [&](size_t channel) HWY_ATTR {
          return hn::Load(Ints(), dots + channel * kSome * kColumns + i * kLanes);
        };
        const auto dot = hn::ConvertTo(d, !kFolded ? of(k)
                                          : k % 2  ? hn::Sub(of(k - 1), of(k))
                                                   : hn::Add(of(k), of(k + 1)));
        const auto score = hn::Mul(hn::Mul(dot, unit), hn::Load(d, scales + i * kLanes));
        hn::Store(score, d, out + k * plane + (top + i / 2) * pitch + i % 2 * kLanes);
        best[i % 2] = hn::Max(best[i % 2], score);
      }
      for (const size_t half : {0, 1})
        passing |= uint32_t{!hn::AllFalse(d, hn::Gt(best[half], enough))} << (2 * k + half);
    }
  }
  return passing;
}

template <size_t kChannels, bool kFolded>
HWY_NOINLINE void ScoreGroup(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                             const Tile& tile, const ScanLimits& limits, Scores& scores) {
  scores.passing.clear();
  for (int32_t y = 0; y < tile.height; y += kRows) {
    ThrowIfInterrupted();
    for (int32_t x = 0; x < tile.width; x += kColumns) {
      uint32_t passing = ScoreBlock<kChannels, kFolded>(
          patch, group, offsets, y * patch.advance + x, limits, scores.At(0, x, y), scores);
      for (passing &= (1 << 2 * group.members.size()) - 1; passing != 0; passing &= passing - 1) {
        const uint32_t bit = hwy::Num0BitsBelowLS1Bit_Nonzero32(passing);
        const int32_t left = x + bit % 2 * kLanes;
        if (left < tile.width) scores.passing.push_back({left, y, bit / 2});
      }
    }
  }
  // Positions past the tile were summed only to fill the vectors.
  for (size_t k = 0; k < kChannels; ++k) {
    for (int32_t y = 0; y < tile.height; ++y) *scores.At(k, tile.width, y) = 0;
    std::fill_n(scores.At(k, 0, tile.height), tile.width + 1, 0.0f);
  }
}

struct Vertex {
  float shift, rise;
};

// The top of a parabola through three scores rises by half of slope times shift, and that of a
// triangle by all of it. Real peaks lie between the two.
constexpr float kPeakRise = 0.75f;

// Where the top is between three scores, and how much higher than the middle one.
// A neighbour beyond the tile counts as level with the peak: if it is higher, the peak is its own.
Vertex VertexOf(const float* middle, ptrdiff_t apart, int32_t index, int32_t count) {
  const bool is_first = index == 0, is_last = index + 1 == count;
  if (is_first && is_last) return {0, 1};
  const float before = middle[is_first ? 0 : -apart], after = middle[is_last ? 0 : apart];
  const float slope = (after - before) / 2;
  const float shift = slope / (2 * *middle - after - before + 1e-6f);
  return {is_first || is_last ? 0 : shift, kPeakRise * slope * shift};
}

void ListPeaks(const Scores& scores, const AngleGroup& group, const Tile& tile,
               const ScanLimits& limits, std::vector<Peak>& peaks) {
  const Floats d;
  const ptrdiff_t pitch = scores.pitch;
  for (const auto [x, top, member] : scores.passing) {
    // All of its rows are tested at once, as branches here would be guessed wrongly.
    const auto in_tile = hn::FirstN(d, tile.width - x);
    uint64_t found = 0;
    HWY_UNROLL(4)
    for (size_t r = 0; r < kRows; ++r) {
      const float* row = scores.At(member, x, top + r);
      const auto at = [&](ptrdiff_t offset) HWY_ATTR { return hn::LoadU(d, row + offset); };
      const auto around = [&](ptrdiff_t to) HWY_ATTR {
        return hn::Max(hn::Max(at(to * pitch - 1), at(to * pitch)),
                       hn::Max(at(to * pitch + 1), at(to)));
      };
      const auto rises = hn::Gt(at(0), hn::Max(around(-1), hn::Set(d, limits.min_score)));
      found |= hn::BitsFromMask(d, hn::And(hn::And(in_tile, rises), hn::Ge(at(0), around(1))))
               << r * kLanes;
    }
    for (; found != 0; found &= found - 1) {
      const size_t bit = hwy::Num0BitsBelowLS1Bit_Nonzero64(found);
      const int32_t column = x + bit % kLanes, y = top + bit / kLanes;
      if (y >= tile.height) break;
      const float* score = scores.At(member, column, y);
      const Vertex across = VertexOf(score, 1, column, tile.width);
      const Vertex down = VertexOf(score, pitch, y, tile.height);
      const float highest = *score + across.rise + down.rise;
      if (highest > limits.min_top) {
        peaks.push_back({tile.x + column, tile.y + y, group.members[member], *score, across.shift,
                         down.shift, highest});
      }
    }
  }
}

void RaiseBest(const Scores& scores, const AngleGroup& group, const Tile& tile,
               const ImageView& best) {
  const Floats d;
  const int32_t left = std::max(tile.x, group.reach.x), top = std::max(tile.y, group.reach.y);
  const int32_t right = std::min<int64_t>(tile.x + tile.width, best.width - int64_t{group.reach.x});
  const int32_t bottom =
      std::min<int64_t>(tile.y + tile.height, best.height - int64_t{group.reach.y});
  for (size_t k = 0; k < group.members.size(); ++k) {
    for (int32_t y = top; y < bottom; ++y) {
      for (int32_t x = left; x < right; x += kLanes) {
        float* out = best.Row<float>(y) + x;
        const auto score =
            hn::Min(hn::LoadU(d, scores.At(k, x - tile.x, y - tile.y)), hn::Set(d, 1));
        hn::StoreN(hn::Max(hn::LoadN(d, out, right - x), score), d, out, right - x);
      }
    }
  }
}

void ScanPatch(const Patch& patch, const Bank& bank, const Tile& tile, const ScanLimits& limits,
               std::vector<Peak>& peaks, const ImageView* best) {
  Scores scores(tile);
  Offsets offsets;
  const auto offset = [&](int32_t x, int32_t y) {
    const size_t column = x + bank.reach.x;
    return (y + bank.reach.y) * patch.pitch +
           (tile.step == 1 ? column : column % 2 * (patch.pitch / 2) + column / 2);
  };
  for (const AngleGroup& group : bank.groups) {
    offsets.pairs.clear();
    offsets.ends.clear();
    for (const auto [x, y] : group.pairs) {
      offsets.pairs.push_back(offset(x, y));
      if (!group.is_folded) continue;
      for (const size_t plane : {1, 2})
        offsets.pairs.push_back(plane * patch.pitch * patch.rows + offset(-x, -y));
    }
    for (const auto [begin, end] : group.segments) {
      offsets.ends.push_back(offset(begin.x, begin.y));
      offsets.ends.push_back(offset(end.x, end.y));
    }
    const auto score = group.is_folded
                           ? (group.Channels() == 2 ? ScoreGroup<2, true> : ScoreGroup<4, true>)
                           : (group.Channels() == 1 ? ScoreGroup<1, false> : ScoreGroup<2, false>);
    score(patch, group, offsets, tile, limits, scores);
    if (best) {
      RaiseBest(scores, group, tile, *best);
    } else {
      ListPeaks(scores, group, tile, limits, peaks);
    }
  }
}

void ScanOneTile(const ImageView& level, const Bank& bank, const Tile& tile,
                 const ScanLimits& limits, std::vector<Peak>& peaks, const ImageView* best) {
  for (std::optional<ValueRange> range = ValueRange{}; range;) {
    const Patch patch(level, tile, bank.reach, bank.has_folds, *range, limits);
    if (!patch.is_flat) ScanPatch(patch, bank, tile, limits, peaks, best);
    range = patch.narrower;
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ScanOneTile);

void match::ScanTile(const ImageView& level, const Bank& bank, const Tile& tile,
                     const ScanLimits& limits, std::vector<Peak>& peaks, const ImageView* best) {
  HWY_DYNAMIC_DISPATCH(ScanOneTile)(level, bank, tile, limits, peaks, best);
}

}  // namespace graticule
#endif
