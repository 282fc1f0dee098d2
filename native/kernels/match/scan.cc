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
using IntVec = hn::Vec<Ints>;
using FloatVec = hn::Vec<Floats>;

constexpr size_t kLanes = hn::MaxLanes(Ints());
// Rows of positions that are summed at once: as many as the registers hold.
constexpr size_t kRows = HWY_REGISTERS >= 32 ? 4 : 2;

size_t RoundUp(size_t value, size_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

// The pixels that a tile's windows cover, stretched over 8 bits. Each plane has `pitch` entries a
// row, and its first is `reach` before the tile's first position.
class Patch {
 public:
  Patch(const ImageView& level, const Tile& tile, AngleGroup::Place reach)
      : pitch(RoundUp(tile.width, 16) + RoundUp(2 * reach.x + 2, 16)),
        rows(RoundUp(tile.height, 4) + 2 * reach.y),
        quads(pitch * rows),
        sums(pitch * rows),
        squares(pitch * rows) {
    const Scratch<uint16_t> words(pitch * rows);
    for (size_t row = 0; row < rows; ++row) {
      const size_t y = std::clamp<ptrdiff_t>(tile.y - reach.y + static_cast<ptrdiff_t>(row), 0,
                                             level.height - 1);
      uint16_t* out = &words[row * pitch];
      if (level.depth == Depth::kU8) {
        CopyWithEdges(level.Row<uint8_t>(y), level.width, tile.x - reach.x, out, pitch);
      } else {
        CopyWithEdges(level.Row<uint16_t>(y), level.width, tile.x - reach.x, out, pitch);
      }
    }
    Fill(words.data());
  }

  const size_t pitch, rows;
  // A pixel and the three after it; and the sums of those before it in its row, less 128 each.
  const Scratch<int32_t> quads, sums, squares;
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
    for (size_t at = 0; at < pitch * rows; at += pitch) {
      auto sum = hn::Zero(d), square_sum = hn::Zero(d);
      const auto accumulate = [&](IntVec values, IntVec& carry, int32_t* out) HWY_ATTR {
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
        accumulate(centred, sum, &sums[at + x]);
        accumulate(hn::Mul(centred, centred), square_sum, &squares[at + x]);
      }
      for (size_t x = 0; x < pitch; x += kLanes) {
        const auto next = [&](size_t i) HWY_ATTR { return hn::LoadU(d, &line[x + i]); };
        hn::Store(hn::Or(hn::Or(next(0), hn::ShiftLeft<8>(next(1))),
                         hn::Or(hn::ShiftLeft<16>(next(2)), hn::ShiftLeft<24>(next(3)))),
                  d, &quads[at + x]);
      }
    }
  }
};

// The scores of one group's members over a tile, with a frame of zeros around each plane.
struct Scores {
  explicit Scores(const Tile& tile)
      : pitch(RoundUp(tile.width, 16) + 16),
        plane(pitch * (RoundUp(tile.height, 4) + 2)),
        values(4 * plane + 32, 0) {}
  float* At(size_t member, size_t x, size_t y) const {
    return &values[member * plane + (y + 1) * pitch + 16 + x];
  }

  const size_t pitch, plane;
  const Scratch<float> values;
  // The blocks of positions in which some score is high enough.
  std::vector<AngleGroup::Place> hot;
};

// A group's places as offsets into a patch.
struct Offsets {
  std::vector<int32_t> quads, ends;
};

template <size_t kMembers>
HWY_INLINE bool ScoreBlock(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                           size_t origin, const ScanLimits& limits, float* out,
                           const Scores& scores) {
  const Ints d;
  const Floats df;
  const size_t pitch = patch.pitch;
  IntVec sum[kRows], square_sum[kRows];
  for (size_t r = 0; r < kRows; ++r) sum[r] = square_sum[r] = hn::Zero(d);
  for (size_t i = 0; i < offsets.ends.size(); i += 2) {
    for (size_t r = 0; r < kRows; ++r) {
      const size_t begin = origin + r * pitch + offsets.ends[i];
      const size_t end = origin + r * pitch + offsets.ends[i + 1];
      const auto between = [&](const Scratch<int32_t>& running) HWY_ATTR {
        return hn::Sub(hn::LoadU(d, &running[end]), hn::LoadU(d, &running[begin]));
      };
      sum[r] = hn::Add(sum[r], between(patch.sums));
      square_sum[r] = hn::Add(square_sum[r], between(patch.squares));
    }
  }
  // Rounding to 8 bits alone gives a window a deviation of 0.3.
  const float least = std::max(0.35f, limits.min_deviation * patch.gain);
  FloatVec scale[kRows];
  auto any_scale = hn::Zero(df);
  for (size_t r = 0; r < kRows; ++r) {
    const auto total = hn::ConvertTo(df, sum[r]);
    const auto scatter = hn::NegMulAdd(hn::Mul(total, hn::Set(df, 1.0f / group.count)), total,
                                       hn::ConvertTo(df, square_sum[r]));
    const auto varies = hn::Gt(scatter, hn::Set(df, least * least * group.count));
    scale[r] = hn::IfThenElseZero(varies, hn::ApproximateReciprocalSqrt(scatter));
    any_scale = hn::Max(any_scale, scale[r]);
  }

  IntVec dots[kMembers][kRows];
  for (size_t i = 0; i < kMembers * kRows; ++i) dots[i / kRows][i % kRows] = hn::Zero(d);
  const int32_t* weights = group.weights.data();
  if (!hn::AllTrue(df, hn::Eq(any_scale, hn::Zero(df)))) {
    for (const int32_t offset : offsets.quads) {
      const int32_t* quads = &patch.quads[origin + offset];
      HWY_UNROLL(4)
      for (size_t r = 0; r < kRows; ++r) {
        const auto pixels =
            hn::BitCast(hn::Repartition<uint8_t, Ints>(), hn::LoadU(d, quads + r * pitch));
        HWY_UNROLL(4)
        for (size_t k = 0; k < kMembers; ++k) {
          const auto four = hn::BitCast(hn::Repartition<int8_t, Ints>(), hn::Set(d, weights[k]));
          dots[k][r] = hn::SumOfMulQuadAccumulate(d, pixels, four, dots[k][r]);
        }
      }
      weights += kMembers;
    }
  }
  auto best = hn::Zero(df);
  HWY_UNROLL(4)
  for (size_t k = 0; k < kMembers; ++k) {
    const auto unit = hn::Set(df, 1 / group.lengths[k]);
    HWY_UNROLL(4)
    for (size_t r = 0; r < kRows; ++r) {
      const auto score = hn::Mul(hn::Mul(hn::ConvertTo(df, dots[k][r]), unit), scale[r]);
      hn::Store(score, df, out + k * scores.plane + r * scores.pitch);
      best = hn::Max(best, score);
    }
  }
  return !hn::AllFalse(df, hn::Gt(best, hn::Set(df, limits.min_score)));
}

template <size_t kMembers>
HWY_NOINLINE void ScoreGroup(const Patch& patch, const AngleGroup& group, const Offsets& offsets,
                             const Tile& tile, const ScanLimits& limits, Scores& scores) {
  scores.hot.clear();
  for (int32_t y = 0; y < tile.height; y += kRows) {
    ThrowIfInterrupted();
    for (int32_t x = 0; x < tile.width; x += kLanes) {
      if (ScoreBlock<kMembers>(patch, group, offsets, y * patch.pitch + x, limits,
                               scores.At(0, x, y), scores)) {
        scores.hot.push_back({x, y});
      }
    }
  }
  // Positions past the tile were summed only to fill the vectors.
  for (size_t k = 0; k < kMembers; ++k) {
    for (int32_t y = 0; y < tile.height; ++y) *scores.At(k, tile.width, y) = 0;
    std::fill_n(scores.At(k, 0, tile.height), tile.width + 1, 0.0f);
  }
}

void ListPeaks(const Scores& scores, const AngleGroup& group, const Tile& tile, float min_score,
               std::vector<Peak>& peaks) {
  const Floats d;
  const ptrdiff_t pitch = scores.pitch;
  for (const auto [x, top] : scores.hot) {
    const auto in_tile = hn::FirstN(d, tile.width - x);
    for (size_t k = 0; k < group.members.size(); ++k) {
      for (int32_t y = top; y < std::min<int32_t>(top + kRows, tile.height); ++y) {
        const float* row = scores.At(k, x, y);
        const auto at = [&](ptrdiff_t offset) HWY_ATTR { return hn::LoadU(d, row + offset); };
        auto is_peak = hn::And(in_tile, hn::Gt(at(0), hn::Set(d, min_score)));
        if (hn::AllFalse(d, is_peak)) continue;
        const auto around = [&](ptrdiff_t to) HWY_ATTR {
          return hn::Max(hn::Max(at(to * pitch - 1), at(to * pitch)),
                         hn::Max(at(to * pitch + 1), at(to)));
        };
        is_peak = hn::And(is_peak, hn::And(hn::Gt(at(0), around(-1)), hn::Ge(at(0), around(1))));
        for (intptr_t i; (i = hn::FindFirstTrue(d, is_peak)) >= 0;) {
          peaks.push_back(
              {static_cast<int32_t>(tile.x + x + i), tile.y + y, group.members[k], row[i]});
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
    return (y + bank.reach.y) * patch.pitch + x + bank.reach.x;
  };
  for (const AngleGroup& group : bank.groups) {
    offsets.quads.clear();
    offsets.ends.clear();
    for (const auto [x, y] : group.quads) offsets.quads.push_back(offset(x, y));
    for (const auto [y, begin, end] : group.stretches) {
      offsets.ends.push_back(offset(begin, y));
      offsets.ends.push_back(offset(end, y));
    }
    const size_t members = group.members.size();
    const auto score = members == 4 ? ScoreGroup<4> : members == 2 ? ScoreGroup<2> : ScoreGroup<1>;
    score(patch, group, offsets, tile, limits, scores);
    if (best) {
      RaiseBest(scores, group, tile, *best);
    } else {
      ListPeaks(scores, group, tile, limits.min_score, peaks);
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
