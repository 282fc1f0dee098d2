// A tile's pixels in the forms that a scan reads. Include after hwy/highway.h.
#if defined(GRATICULE_MATCH_PATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_MATCH_PATCH_INL_H
#undef GRATICULE_MATCH_PATCH_INL_H
#else
#define GRATICULE_MATCH_PATCH_INL_H
#endif

#include "kernels/core/lanes-inl.h"
#include "kernels/core/scratch.h"
#include "kernels/match/pyramid.h"
#include "kernels/match/scan.h"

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

// The samples that a patch spreads over 8 bits. Those outside it are clipped.
struct ValueRange {
  int32_t low = 0, high = 65535;
};

// A hot pixel or a glint leaves the rest of a deep tile only a few of the 256 steps. If most pixels
// lie within this fraction of the range, the tile is scanned again over a range that much narrower.
constexpr int32_t kRangeFactor = 16;
// Down to this range, at which a step is two levels.
constexpr int32_t kNarrowestRange = 512;

// The pixels that a tile's windows cover, stretched over 8 bits. Each plane has `pitch` entries a
// row, and its first is `reach` before the tile's first position. At a step of 2, a row holds its
// even entries and then its odd ones.
class Patch {
 public:
  Patch(const ImageView& level, const Tile& tile, AngleGroup::Place reach, bool is_mirrored,
        ValueRange range, const ScanLimits& limits)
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
    range = Clip(words.data(), range);
    const int32_t span = range.high - range.low;
    // No window's deviation is more than half its range.
    is_flat = span <= 2 * limits.min_deviation;
    if (is_flat) return;
    if (limits.is_deep && span > kNarrowestRange) narrower = RangeOfMost(words.data(), span);
    Fill(words.data(), range, is_mirrored);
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
  // If it is flat, the planes are not filled.
  bool is_flat;
  // The range to scan the tile again with, if any.
  std::optional<ValueRange> narrower;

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

  // Gives the range that is left.
  ValueRange Clip(uint16_t* words, ValueRange range) const {
    const hn::CappedTag<uint16_t, 16> d;
    const auto low = hn::Set(d, range.low), high = hn::Set(d, range.high);
    auto least = high, greatest = low;
    for (size_t i = 0; i < pitch * rows; i += hn::Lanes(d)) {
      const auto word = hn::Clamp(hn::Load(d, words + i), low, high);
      hn::Store(word, d, words + i);
      least = hn::Min(least, word);
      greatest = hn::Max(greatest, word);
    }
    return {hn::ReduceMin(d, least), hn::ReduceMax(d, greatest)};
  }

  std::optional<ValueRange> RangeOfMost(const uint16_t* words, int32_t span) const {
    constexpr size_t kCount = 100;
    std::array<int32_t, kCount> some;
    for (size_t k = 0; k < kCount; ++k)
      some[k] = words[static_cast<size_t>((k + Jitter(k)) * pitch * rows / kCount)];
    std::sort(some.begin(), some.end());
    const int32_t median = some[kCount / 2], most = some[kCount * 9 / 10] - some[kCount / 10];
    if (most > span / kRangeFactor) return std::nullopt;
    const int32_t reach = std::max(span / kRangeFactor, 2 * most);
    return ValueRange{std::max(median - reach, 0), std::min(median + reach, 65535)};
  }

  void Fill(const uint16_t* words, ValueRange range, bool is_mirrored) {
    const Ints d;
    const int32_t low = range.low, span = range.high - low;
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

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
