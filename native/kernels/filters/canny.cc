#include "kernels/filters/canny.h"

#include <array>
#include <mutex>

#include "kernels/core/targets.h"
#include "kernels/filters/hysteresis.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/canny.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/neighbours-inl.h"
#include "kernels/filters/smooth-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

using filters::CannyLimits;
using filters::EdgeMap;
using Floats = hn::Vec<hn::ScalableTag<float>>;

// The smoothed rows around a tile, two pixels further each way, three at a time.
class SmoothedRows {
 public:
  SmoothedRows(const ImageView& source, const Tile& tile, Span<const float> weights) {
    const Tile wide{tile.x - 2, tile.y - 2, tile.width + 4, tile.height + 4};
    const NumberReader<float> read{source.depth};
    if (weights.size == 1) {
      plain_.emplace(source, wide, Window{1, 1}, read, 2);
    } else {
      smooth_.emplace(source, wide, weights, weights, read);
      for (auto& line : lines_) line = MakeLine<float>(wide.width);
    }
    Next();
    Next();
  }

  std::array<const float*, 3> Next() {
    if (plain_) {
      plain_->Advance();
      return {plain_->rows()[0], plain_->rows()[1], plain_->rows()[2]};
    }
    std::rotate(lines_.begin(), lines_.begin() + 1, lines_.end());
    smooth_->Next(IntoLine<float>{lines_[2].data()});
    return {lines_[0].data(), lines_[1].data(), lines_[2].data()};
  }

 private:
  std::optional<RowRing<NumberReader<float>>> plain_;
  std::optional<SmoothRows<NumberReader<float>>> smooth_;
  std::array<Scratch<float>, 3> lines_;
};

// The gradients of one row, from the pixel before a tile to the one after it.
struct Gradients {
  Scratch<float> across, down, squares;
};

// Walks down a tile with the gradients of three rows. Off the image their length is 0.
class GradientRows {
 public:
  GradientRows(const ImageView& source, const Tile& tile, Span<const float> weights)
      : source_(source), tile_(tile), smoothed_(source, tile, weights), next_y_(tile.y - 1) {
    for (Gradients& row : rows_) {
      for (auto* line : {&row.across, &row.down, &row.squares})
        *line = MakeLine<float>(tile.width + 2);
    }
    Advance();
    Advance();
  }

  HWY_NOINLINE void Advance() {
    const hn::ScalableTag<float> d;
    std::rotate(rows_.begin(), rows_.begin() + 1, rows_.end());
    const auto [above, row, below] = smoothed_.Next();
    const size_t count = tile_.width + 2;
    float *const across = rows_[2].across.data(), *const down = rows_[2].down.data();
    float* const squares = rows_[2].squares.data();
    if (static_cast<size_t>(next_y_++) >= source_.height)
      return void(std::fill_n(squares, count, 0));
    for (size_t x = 0; x < count; x += hn::Lanes(d)) {
      Floats gx, gy;
      Neighbours<float>(above + x, row + x, below + x, 1).Gradient<true>(gx, gy);
      hn::Store(gx, d, across + x);
      hn::Store(gy, d, down + x);
      hn::Store(hn::MulAdd(gx, gx, hn::Mul(gy, gy)), d, squares + x);
    }
    if (tile_.x == 0) squares[0] = 0;
    if (tile_.x + tile_.width == source_.width) squares[count - 1] = 0;
  }

  // The middle row, by value, so that stores cannot make the compiler load its pointers again.
  struct View {
    const float *above, *row, *below, *across, *down;

    HWY_INLINE Floats Squares(size_t x) const {
      return hn::LoadU(hn::ScalableTag<float>(), row + x + 1);
    }

    // The squared lengths, negated unless they peak along the gradient's nearest compass direction.
    // Of two equal neighbours across an edge, the left or upper one wins.
    HWY_INLINE Floats Peaks(size_t x) const {
      const hn::ScalableTag<float> d;
      const Neighbours<float> p(above + x, row + x, below + x, 1);
      const auto gx = hn::LoadU(d, across + x + 1), gy = hn::LoadU(d, down + x + 1);
      const auto tan_22_5 = hn::Set(d, 13573.0f / 32768);
      const auto is_level = hn::Lt(hn::Abs(gy), hn::Mul(hn::Abs(gx), tan_22_5));
      const auto is_upright = hn::Lt(hn::Abs(gx), hn::Mul(hn::Abs(gy), tan_22_5));
      const auto slant =
          hn::IfNegativeThenElse(hn::Xor(gx, gy), hn::Max(p.ne, p.sw), hn::Max(p.nw, p.se));
      const auto before = hn::IfThenElse(is_level, p.w, hn::IfThenElse(is_upright, p.n, slant));
      const auto after = hn::IfThenElse(is_level, p.e, hn::IfThenElse(is_upright, p.s, slant));
      const auto is_peak = hn::And(hn::Gt(p.centre, before), hn::Ge(p.centre, after));
      return hn::IfThenElse(is_peak, p.centre, hn::Neg(p.centre));
    }
  };

  View view() const {
    return {rows_[0].squares.data(), rows_[1].squares.data(), rows_[2].squares.data(),
            rows_[1].across.data(), rows_[1].down.data()};
  }

 private:
  const ImageView source_;
  const Tile tile_;
  SmoothedRows smoothed_;
  ptrdiff_t next_y_;
  std::array<Gradients, 3> rows_;
};

// Peaks that were kept in an image.
struct StoredPeaks {
  const float* row;

  HWY_INLINE Floats Squares(size_t x) const { return Peaks(x); }
  HWY_INLINE Floats Peaks(size_t x) const { return hn::LoadU(hn::ScalableTag<float>(), row + x); }
};

// `low` and `high` are squared. Most stretches are below `low`, and need no search for peaks.
template <class Row>
HWY_NOINLINE void Classify(const Row row, size_t count, float low, float high, uint8_t* states) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> d32;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  std::memset(states, EdgeMap::kNone, count);
  for (size_t x = 0; x < count; x += hn::Lanes(d)) {
    if (hn::AllFalse(d, hn::Gt(row.Squares(x), hn::Set(d, low)))) continue;
    const auto peaks = row.Peaks(x);
    const auto exceeds = [&](float limit) HWY_ATTR {
      return hn::RebindMask(d32, hn::Gt(peaks, hn::Set(d, limit)));
    };
    const auto weak = hn::IfThenElseZero(exceeds(low), hn::Set(d32, EdgeMap::kWeak));
    const auto state = hn::IfThenElse(exceeds(high), hn::Set(d32, EdgeMap::kEdge), weak);
    StoreWithin(d8, hn::DemoteTo(d8, state), states, x, count);
  }
}

// The exact quantile of the magnitudes in the runs, found some bits at a time. NaN ranks highest.
float QuantileOfSizes(const float* values, size_t pitch, Span<const Run> runs, double quantile) {
  size_t total = 0;
  for (const Run& run : runs) total += run.end - run.begin;
  if (total == 0) return 0;
  size_t rank = std::max(std::ceil(quantile * total), 1.0) - 1;
  uint32_t found = 0;
  for (const auto& [shift, bits] : {std::pair{19, 12}, {9, 10}, {0, 9}}) {
    std::vector<size_t> counts(size_t{1} << bits);
    std::mutex mutex;
    ParallelFor(
        runs.size, 1 + runs.size / 16, [&, shift = shift](size_t begin, size_t end) HWY_ATTR {
          const hn::ScalableTag<uint32_t> d;
          const uint32_t bins = counts.size();
          // Samples outside the bins fall in one more.
          std::vector<uint32_t> own(bins + 1);
          HWY_ALIGN uint32_t places[hn::MaxLanes(d)];
          for (size_t i = begin; i < end; ++i) {
            const float* const row = values + runs[i].y * pitch;
            for (size_t x = runs[i].begin, stop = runs[i].end; x < stop; x += hn::Lanes(d)) {
              const auto size =
                  hn::BitCast(d, hn::Abs(hn::LoadU(hn::ScalableTag<float>(), row + x)));
              const auto bin = hn::ShiftRightSame(hn::Sub(size, hn::Set(d, found)), shift);
              if (hn::AllFalse(d, hn::Lt(bin, hn::Set(d, bins)))) continue;
              hn::Store(hn::Min(bin, hn::Set(d, bins)), d, places);
              for (size_t j = 0; j < std::min(hn::Lanes(d), stop - x); ++j) ++own[places[j]];
            }
          }
          const std::lock_guard lock(mutex);
          for (size_t bin = 0; bin < bins; ++bin) counts[bin] += own[bin];
        });
    uint32_t bin = 0;
    for (; rank >= counts[bin]; ++bin) rank -= counts[bin];
    found += bin << shift;
  }
  return hwy::BitCastScalar<float>(found);
}

// Calls body(view, tile, y) for each row of each tile.
template <class Body>
void ForEachGradientRow(const ImageView& source, Span<const float> weights, const Body& body) {
  const size_t reach = 2 * weights.size + 3;
  const Window most{std::max<size_t>(1280, 2 * reach), std::max<size_t>(128, 4 * reach)};
  filters::ForEachTile(source, most, 64, [&](const Tile& tile) {
    GradientRows rows(source, tile, weights);
    for (size_t y = tile.y; y < tile.y + tile.height; ++y) {
      rows.Advance();
      body(rows.view(), tile, y);
    }
  });
}

void ClassifyByQuantile(const ImageView& source, Span<const float> weights, CannyLimits limits,
                        Span<const Run> runs, const EdgeMap& map) {
  // Rows are whole vectors long and have one to spare, for loads that start at any run.
  const size_t pitch = RoundUp(source.width, 16) + 16;
  const Scratch<float> peaks(pitch * source.height);
  ForEachGradientRow(source, weights, [&](GradientRows::View row, Tile tile, size_t y) HWY_ATTR {
    const hn::ScalableTag<float> d;
    float* const out = peaks.data() + y * pitch + tile.x;
    for (size_t x = 0; x < tile.width; x += hn::Lanes(d)) hn::Store(row.Peaks(x), d, out + x);
  });
  const float high = QuantileOfSizes(peaks.data(), pitch, runs, limits.high);
  const float low = high * limits.low * limits.low;
  ParallelRows(source.height, 4 * source.width, [&](size_t y) {
    Classify(StoredPeaks{peaks.data() + y * pitch}, source.width, low, high, map.Row(y));
  });
}

void ClassifyImage(const ImageView& source, Span<const float> weights, CannyLimits limits,
                   Span<const Run> runs, const EdgeMap& map) {
  if (limits.are_relative) return ClassifyByQuantile(source, weights, limits, runs, map);
  const float low = limits.low * limits.low, high = limits.high * limits.high;
  ForEachGradientRow(source, weights, [&](GradientRows::View row, Tile tile, size_t y) {
    Classify(row, tile.width, low, high, map.Row(y) + tile.x);
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(ClassifyTable, filtering::ClassifyImage);

void filters::Canny(const ImageView& source, const ImageView& target, Span<const float> weights,
                    CannyLimits limits, Span<const Run> runs) {
  EdgeMap map(source.width, source.height);
  HWY_DYNAMIC_DISPATCH_T(ClassifyTable)(source, weights, limits, runs, map);
  map.ClearOutside(runs);
  map.Trace(target);
}

}  // namespace graticule
#endif
