#include "kernels/match/scan.h"

#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"
#include "kernels/match/pyramid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/scan.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using namespace match;
using Ints = hn::ScalableTag<int32_t>;
using Floats = hn::ScalableTag<float>;
using Shorts = hn::ScalableTag<int16_t>;
using IntVec = hn::Vec<Ints>;
using FloatVec = hn::Vec<Floats>;

constexpr size_t kLanes = hn::MaxLanes(Ints());
// A block of positions is one vector of 16-bit sums wide, and this many rows high.
constexpr size_t kColumns = 2 * kLanes, kRows = 4;

size_t RoundUp(size_t value, size_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

// The pixels that a tile's windows cover, stretched over 8 bits. Each plane has `pitch` entries a
// row, and its first is `reach` before the tile's first position. At a step of 2, a row holds its
// even entries and then its odd ones.
class Patch {
 public:
  Patch(const ImageView& level, const Tile& tile, AngleGroup::Place reach)
      : pitch(tile.step * RoundUp(tile.width, kColumns) + RoundUp(2 * reach.x + 2, 16 * tile.step)),
        rows(tile.step * RoundUp(tile.height, kRows) + 2 * reach.y),
        advance(tile.step * pitch),
        pairs(pitch * rows),
        sums(pitch * rows),
        squares(pitch * rows),
        column_sums(pitch * (rows + 1)),
        column_squares(pitch * (rows + 1)) {
    const Scratch<uint16_t> words(pitch * rows);
    const ptrdiff_t left = tile.x * tile.step - reach.x, top = tile.y * tile.step - reach.y;
    for (size_t row = 0; row < rows; ++row) {
      const size_t y = std::clamp<ptrdiff_t>(top + row, 0, level.height - 1);
      uint16_t* out = &words[row * pitch];
      if (level.depth == Depth::kU8) {
        CopyWithEdges(level.Row<uint8_t>(y), level.width, left, out, pitch);
      } else {
        CopyWithEdges(level.Row<uint16_t>(y), level.width, left, out, pitch);
      }
    }
    Fill(words.data());
    if (tile.step == 1) return;
    SplitRows(pairs.data(), rows);
    for (const auto* plane : {&sums, &squares}) SplitRows(plane->data(), rows);
    for (const auto* plane : {&column_sums, &column_squares}) SplitRows(plane->data(), rows + 1);
  }

  const size_t pitch, rows;
  const size_t advance;  // from one row of positions to the next
  // A pixel and the next; and the sums of those before it in its row and in its column, less 128
  // each.
  const Scratch<uint16_t> pairs;
  const Scratch<int32_t> sums, squares, column_sums, column_squares;
  float gain = 1;

 private:
  static HWY_INLINE IntVec RunningSum(IntVec values) {
    const Ints d;
    values = hn::Add(values, hn::SlideUpLanes(d, values, 1));
    values = hn::Add(values, hn::SlideUpLanes(d, values, 2));
    if constexpr (kLanes > 4) values = hn::Add(values, hn::SlideUpLanes(d, values, 4));
    if constexpr (kLanes > 8) values = hn::Add(values, hn::SlideUpLanes(d, values, 8));
    return values;
  }

  template <class T>
  void SplitRows(T* row, size_t count) const {
    const hn::CappedTag<T, 16> d;
    const Scratch<T> odds(pitch / 2);
    for (; count > 0; --count, row += pitch) {
      for (size_t x = 0; x < pitch / 2; x += hn::Lanes(d)) {
        hn::Vec<decltype(d)> even, odd;
        hn::LoadInterleaved2(d, row + 2 * x, even, odd);
        hn::StoreU(even, d, row + x);
        hn::StoreU(odd, d, &odds[x]);
      }
      std::copy_n(odds.data(), pitch / 2, row + pitch / 2);
    }
  }

  void Fill(const uint16_t* words) {
    const Ints d;
    const hn::CappedTag<uint16_t, 16> dw;
    auto least = hn::Set(dw, 65535), greatest = hn::Zero(dw);
    for (size_t i = 0; i < pitch * rows; i += hn::Lanes(dw)) {
      least = hn::Min(least, hn::Load(dw, words + i));
      greatest = hn::Max(greatest, hn::Load(dw, words + i));
    }
    const int32_t low = hn::ReduceMin(dw, least), span = hn::ReduceMax(dw, greatest) - low;
    const int32_t factor = (255 << 22) / std::max(span, 1);
    gain = factor / static_cast<float>(1 << 22);
    const Scratch<int32_t> line(pitch + kLanes, 0);
    std::fill_n(column_sums.data(), pitch, 0);
    std::fill_n(column_squares.data(), pitch, 0);
    for (size_t at = 0; at < pitch * rows; at += pitch) {
      auto sum = hn::Zero(d), square_sum = hn::Zero(d);
      const auto accumulate = [&](IntVec values, IntVec& carry, int32_t* out,
                                  int32_t* above) HWY_ATTR {
        hn::Store(hn::Add(hn::Load(d, above), values), d, above + pitch);
        const auto running = hn::Add(carry, RunningSum(values));
        hn::Store(hn::Sub(running, values), d, out);
        carry = hn::BroadcastLane<kLanes - 1>(running);
      };
      for (size_t x = 0; x < pitch; x += kLanes) {
        const auto word = hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint16_t, Ints>(), words + at + x));
        const auto byte = hn::ShiftRight<22>(
            hn::MulAdd(hn::Sub(word, hn::Set(d, low)), hn::Set(d, factor), hn::Set(d, 1 << 21)));
        hn::Store(byte, d, &line[x]);
        const auto centred = hn::Sub(byte, hn::Set(d, 128));
        accumulate(centred, sum, &sums[at + x], &column_sums[at + x]);
        accumulate(hn::Mul(centred, centred), square_sum, &squares[at + x],
                   &column_squares[at + x]);
      }
      for (size_t x = 0; x < pitch; x += kLanes) {
        const hn::Rebind<uint16_t, Ints> narrow;
        const auto pair =
            hn::Or(hn::Load(d, &line[x]), hn::ShiftLeft<8>(hn::LoadU(d, &line[x + 1])));
        hn::StoreU(hn::DemoteTo(narrow, pair), narrow, &pairs[at + x]);
      }
    }
  }
};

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
  // The half blocks in which some score may be high enough.
  std::vector<AngleGroup::Place> hot;
};

// A group's places as offsets into a patch.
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
  IntVec sum[2 * kSome], square_sum[2 * kSome];
  for (size_t i = 0; i < 2 * kSome; ++i) sum[i] = square_sum[i] = hn::Zero(d);
  const size_t pitch = patch.advance;
  const int32_t* sums = &(group.by_columns ? patch.column_sums : patch.sums)[origin];
  const int32_t* squares = &(group.by_columns ? patch.column_squares : patch.squares)[origin];
  for (const int32_t *ends = offsets.ends.data(), *last = ends + offsets.ends.size(); ends < last;
       ends += 2) {
    HWY_UNROLL(8)
    for (size_t i = 0; i < 2 * kSome; ++i) {
      const auto between = [&](const int32_t* running) HWY_ATTR {
        running += i / 2 * pitch + i % 2 * kLanes;
        return hn::Sub(hn::LoadU(d, running + ends[1]), hn::LoadU(d, running + ends[0]));
      };
      sum[i] = hn::Add(sum[i], between(sums));
      square_sum[i] = hn::Add(square_sum[i], between(squares));
    }
  }
  // Rounding to 8 bits alone gives a window a deviation of 0.3.
  const float least = std::max(0.35f, limits.min_deviation * patch.gain);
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

// Adds to dots[(k * kSome + r) * kColumns + x] the product of member k with the window at x, r.
template <size_t kMembers, size_t kSome>
HWY_NOINLINE void CorrelateRows(const uint16_t* origin, size_t pitch, const AngleGroup& group,
                                const int32_t* offset, int32_t* dots) {
  const Ints d;
  const Shorts ds;
  const int32_t *weights = group.weights.data(), *const first = offset;
  for (const AngleGroup::Batch& batch : group.batches) {
    hn::Vec<Shorts> sums[kMembers * kSome];
    HWY_UNROLL(16)
    for (size_t i = 0; i < kMembers * kSome; ++i) sums[i] = hn::Set(ds, batch.start[i / kSome]);
    for (const int32_t* end = first + batch.end; offset < end; ++offset, weights += kMembers) {
      hn::Vec<hn::ScalableTag<uint8_t>> pixels[kSome];
      HWY_UNROLL(4)
      for (size_t r = 0; r < kSome; ++r) {
        pixels[r] = hn::LoadU(hn::ScalableTag<uint8_t>(),
                              reinterpret_cast<const uint8_t*>(origin + r * pitch + *offset));
      }
      HWY_UNROLL(16)
      for (size_t i = 0; i < kMembers * kSome; ++i) {
        const auto pair = hn::BitCast(hn::ScalableTag<int8_t>(), hn::Set(d, weights[i / kSome]));
        sums[i] = hn::Add(sums[i], hn::SatWidenMulPairwiseAdd(ds, pixels[i % kSome], pair));
      }
    }
    HWY_UNROLL(16)
    for (size_t i = 0; i < kMembers * kSome; ++i) {
      int32_t *low = dots + i * kColumns, *high = low + kLanes;
      hn::Store(hn::Add(hn::Load(d, low), hn::PromoteLowerTo(d, sums[i])), d, low);
      hn::Store(hn::Add(hn::Load(d, high), hn::PromoteUpperTo(d, sums[i])), d, high);
    }
  }
}

// True if some score of the block is high enough.
template <size_t kMembers>
HWY_INLINE bool ScoreBlock(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                           size_t origin, const ScanLimits& limits, float* out,
                           const Scores& scores) {
  // As many rows at once as the registers hold sums for.
  constexpr size_t kSome = kMembers > 2 && HWY_REGISTERS < 32 ? 2 : kRows;
  const Floats d;
  auto best = hn::Zero(d);
  for (size_t top = 0; top < kRows; top += kSome, origin += kSome * patch.advance) {
    HWY_ALIGN float scales[kSome * kColumns];
    HWY_ALIGN int32_t dots[kMembers * kSome * kColumns];
    HWY_UNROLL(32)
    for (size_t i = 0; i < 2 * kMembers * kSome; ++i)
      hn::Store(hn::Zero(Ints()), Ints(), dots + i * kLanes);
    bool varies = false;
    for (size_t r = 0; r < kSome; r += 2) {
      varies |= ScaleRows<2>(patch, group, offsets, origin + r * patch.advance, limits,
                             scales + r * kColumns);
    }
    if (varies)
      CorrelateRows<kMembers, kSome>(&patch.pairs[origin], patch.advance, group,
                                     offsets.pairs.data(), dots);
    for (size_t k = 0; k < kMembers; ++k) {
      const auto unit = hn::Set(d, 1 / group.lengths[k]);
      HWY_UNROLL(8)
      for (size_t i = 0; i < 2 * kSome; ++i) {
        const auto dot =
            hn::ConvertTo(d, hn::Load(Ints(), dots + k * kSome * kColumns + i * kLanes));
        const auto score = hn::Mul(hn::Mul(dot, unit), hn::Load(d, scales + i * kLanes));
        hn::Store(score, d, out + k * scores.plane + (top + i / 2) * scores.pitch + i % 2 * kLanes);
        best = hn::Max(best, score);
      }
    }
  }
  return !hn::AllFalse(d, hn::Gt(best, hn::Set(d, limits.min_score)));
}

template <size_t kMembers>
HWY_NOINLINE void ScoreGroup(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                             const Tile& tile, const ScanLimits& limits, Scores& scores) {
  scores.hot.clear();
  for (int32_t y = 0; y < tile.height; y += kRows) {
    ThrowIfInterrupted();
    for (int32_t x = 0; x < tile.width; x += kColumns) {
      if (ScoreBlock<kMembers>(patch, group, offsets, y * patch.advance + x, limits,
                               scores.At(0, x, y), scores)) {
        scores.hot.push_back({x, y});
        if (const int32_t right = x + kLanes; right < tile.width) scores.hot.push_back({right, y});
      }
    }
  }
  // Positions past the tile were summed only to fill the vectors.
  for (size_t k = 0; k < kMembers; ++k) {
    for (int32_t y = 0; y < tile.height; ++y) *scores.At(k, tile.width, y) = 0;
    std::fill_n(scores.At(k, 0, tile.height), tile.width + 1, 0.0f);
  }
}

struct Summit {
  float shift, rise;
};

// Of a parabola through three scores. Real peaks are more pointed, so the rise is taken higher.
// A neighbour beyond the tile counts as level with the peak: if it is higher, the peak is its own.
Summit SummitOf(const float* middle, ptrdiff_t apart, int32_t index, int32_t count) {
  const bool is_first = index == 0, is_last = index + 1 == count;
  if (is_first && is_last) return {0, 1};
  const float before = middle[is_first ? 0 : -apart], after = middle[is_last ? 0 : apart];
  const float slope = (after - before) / 2;
  const float shift = slope / (2 * *middle - after - before + 1e-6f);
  return {is_first || is_last ? 0 : shift, 0.75f * slope * shift};
}

void ListPeaks(const Scores& scores, const AngleGroup& group, const Tile& tile,
               const ScanLimits& limits, std::vector<Peak>& peaks) {
  const Floats d;
  const ptrdiff_t pitch = scores.pitch;
  for (const auto [x, top] : scores.hot) {
    const auto in_tile = hn::FirstN(d, tile.width - x);
    for (size_t k = 0; k < group.members.size(); ++k) {
      for (int32_t y = top; y < std::min<int32_t>(top + kRows, tile.height); ++y) {
        const float* row = scores.At(k, x, y);
        const auto at = [&](ptrdiff_t offset) HWY_ATTR { return hn::LoadU(d, row + offset); };
        auto is_peak = hn::And(in_tile, hn::Gt(at(0), hn::Set(d, limits.min_score)));
        if (hn::AllFalse(d, is_peak)) continue;
        const auto around = [&](ptrdiff_t to) HWY_ATTR {
          return hn::Max(hn::Max(at(to * pitch - 1), at(to * pitch)),
                         hn::Max(at(to * pitch + 1), at(to)));
        };
        is_peak = hn::And(is_peak, hn::And(hn::Gt(at(0), around(-1)), hn::Ge(at(0), around(1))));
        for (intptr_t i; (i = hn::FindFirstTrue(d, is_peak)) >= 0;) {
          const int32_t column = x + i;
          const Summit across = SummitOf(row + i, 1, column, tile.width);
          const Summit down = SummitOf(row + i, pitch, y, tile.height);
          const float summit = row[i] + across.rise + down.rise;
          if (summit > limits.min_top) {
            peaks.push_back({tile.x + column, tile.y + y, group.members[k], row[i], across.shift,
                             down.shift, summit});
          }
          is_peak = hn::AndNot(hn::FirstN(d, i + 1), is_peak);
        }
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

void ScanOneTile(const ImageView& level, const Bank& bank, const Tile& tile,
                 const ScanLimits& limits, std::vector<Peak>& peaks, const ImageView* best) {
  const Patch patch(level, tile, bank.reach);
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
    for (const auto [x, y] : group.pairs) offsets.pairs.push_back(offset(x, y));
    for (const auto [begin, end] : group.stretches) {
      offsets.ends.push_back(offset(begin.x, begin.y));
      offsets.ends.push_back(offset(end.x, end.y));
    }
    constexpr std::array kScorers{ScoreGroup<1>, ScoreGroup<2>, ScoreGroup<3>, ScoreGroup<4>};
    kScorers[group.members.size() - 1](patch, group, offsets, tile, limits, scores);
    if (best) {
      RaiseBest(scores, group, tile, *best);
    } else {
      ListPeaks(scores, group, tile, limits, peaks);
    }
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
