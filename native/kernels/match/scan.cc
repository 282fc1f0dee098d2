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
  Patch(const ImageView& level, const Tile& tile, AngleGroup::Place reach, bool is_mirrored)
      : pitch(tile.step * RoundUp(tile.width, kColumns) + RoundUp(2 * reach.x + 2, 16 * tile.step)),
        rows(tile.step * RoundUp(tile.height, kRows) + 2 * reach.y),
        advance(tile.step * pitch),
        pairs(pitch * rows * (is_mirrored ? 3 : 1)),
        sums(pitch * rows),
        column_sums(pitch * (rows + 1)),
        squares(pitch * rows),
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
    Fill(words.data(), is_mirrored);
    if (tile.step == 1) return;
    SplitRows(pairs.data(), rows * (is_mirrored ? 3 : 1));
    SplitRows(sums.data(), rows);
    SplitRows(squares.data(), rows);
    SplitRows(column_sums.data(), rows + 1);
    SplitRows(column_squares.data(), rows + 1);
  }

  const size_t pitch, rows;
  const size_t advance;  // from one row of positions to the next
  // A pixel and the next; then, if mirrored, a plane of a pixel and the one before, and its
  // negative.
  const Scratch<uint16_t> pairs;
  // Of the pixels before each in its row and in its column, less 128 each. They wrap around.
  const Scratch<uint16_t> sums, column_sums;
  const Scratch<int32_t> squares, column_squares;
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

  void Fill(const uint16_t* words, bool is_mirrored) {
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
    const Scratch<int32_t> framed(pitch + 2 * kLanes, 0);
    int32_t* const line = &framed[kLanes];
    const hn::Rebind<uint16_t, Ints> narrow;
    const auto low_half = [&](IntVec values) HWY_ATTR {
      return hn::TruncateTo(narrow, hn::BitCast(hn::RebindToUnsigned<Ints>(), values));
    };
    std::fill_n(column_sums.data(), pitch, 0);
    std::fill_n(column_squares.data(), pitch, 0);
    for (size_t at = 0; at < pitch * rows; at += pitch) {
      auto sum = hn::Zero(d), square_sum = hn::Zero(d);
      const auto before = [&](IntVec values, IntVec& carry) HWY_ATTR {
        const auto running = hn::Add(carry, RunningSum(values));
        carry = hn::BroadcastLane<kLanes - 1>(running);
        return hn::Sub(running, values);
      };
      for (size_t x = 0, i = at; x < pitch; x += kLanes, i += kLanes) {
        const auto word = hn::PromoteTo(d, hn::LoadU(narrow, words + i));
        const auto byte = hn::ShiftRight<22>(
            hn::MulAdd(hn::Sub(word, hn::Set(d, low)), hn::Set(d, factor), hn::Set(d, 1 << 21)));
        hn::Store(byte, d, line + x);
        const auto centred = hn::Sub(byte, hn::Set(d, 128)), square = hn::Mul(centred, centred);
        hn::StoreU(low_half(before(centred, sum)), narrow, &sums[i]);
        hn::Store(before(square, square_sum), d, &squares[i]);
        hn::StoreU(hn::Add(hn::LoadU(narrow, &column_sums[i]), low_half(centred)), narrow,
                   &column_sums[i + pitch]);
        hn::Store(hn::Add(hn::Load(d, &column_squares[i]), square), d, &column_squares[i + pitch]);
      }
      for (size_t x = 0, i = at; x < pitch; x += kLanes, i += kLanes) {
        const auto with = [&](const int32_t* neighbours) HWY_ATTR {
          return low_half(
              hn::Or(hn::Load(d, line + x), hn::ShiftLeft<8>(hn::LoadU(d, neighbours))));
        };
        hn::StoreU(with(line + x + 1), narrow, &pairs[i]);
        if (!is_mirrored) continue;
        const auto mirrored = with(line + x - 1);
        hn::StoreU(mirrored, narrow, &pairs[pitch * rows + i]);
        hn::StoreU(hn::Not(mirrored), narrow, &pairs[2 * pitch * rows + i]);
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
  for (const size_t batch_end : group.stretch_batches) {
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

// True if some score of the block is high enough.
template <size_t kChannels, bool kFolded>
HWY_INLINE bool ScoreBlock(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                           size_t origin, const ScanLimits& limits, float* out,
                           const Scores& scores) {
  // As many rows at once as the registers hold sums for.
  constexpr size_t kSome = kChannels > 2 && HWY_REGISTERS < 32 ? 2 : kRows;
  const Floats d;
  auto best = hn::Zero(d);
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
      const auto unit = hn::Set(d, 1 / group.lengths[k]);
      HWY_UNROLL(8)
      for (size_t i = 0; i < 2 * kSome; ++i) {
        const auto of = [&](size_t channel) HWY_ATTR {
          return hn::Load(Ints(), dots + channel * kSome * kColumns + i * kLanes);
        };
        const auto dot = hn::ConvertTo(d, !kFolded ? of(k)
                                          : k % 2  ? hn::Sub(of(k - 1), of(k))
                                                   : hn::Add(of(k), of(k + 1)));
        const auto score = hn::Mul(hn::Mul(dot, unit), hn::Load(d, scales + i * kLanes));
        hn::Store(score, d, out + k * scores.plane + (top + i / 2) * scores.pitch + i % 2 * kLanes);
        best = hn::Max(best, score);
      }
    }
  }
  return !hn::AllFalse(d, hn::Gt(best, hn::Set(d, limits.min_score)));
}

template <size_t kChannels, bool kFolded>
HWY_NOINLINE void ScoreGroup(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                             const Tile& tile, const ScanLimits& limits, Scores& scores) {
  scores.hot.clear();
  for (int32_t y = 0; y < tile.height; y += kRows) {
    ThrowIfInterrupted();
    for (int32_t x = 0; x < tile.width; x += kColumns) {
      if (ScoreBlock<kChannels, kFolded>(patch, group, offsets, y * patch.advance + x, limits,
                                         scores.At(0, x, y), scores)) {
        scores.hot.push_back({x, y});
        if (const int32_t right = x + kLanes; right < tile.width) scores.hot.push_back({right, y});
      }
    }
  }
  // Positions past the tile were summed only to fill the vectors.
  for (size_t k = 0; k < kChannels; ++k) {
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
  const Patch patch(level, tile, bank.reach, bank.has_folds);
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
    for (const auto [begin, end] : group.stretches) {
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
