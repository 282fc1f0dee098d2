#include "kernels/filters/rank.h"

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/rank_histograms.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/keys-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

// Perreault and Hébert (2007), "Median filtering in constant time": each column keeps a histogram
// of its bytes' high halves, and one of the low halves for each high half. Ours are cumulative, so
// that a rank is found with one comparison.
constexpr size_t kBins = 16;
using Tag = hn::CappedTag<int16_t, kBins>;
constexpr size_t kLanes = hn::MaxLanes(Tag());

class Histogram {
 public:
  static HWY_INLINE Histogram Empty() {
    Histogram empty;
    for (auto& part : empty.parts_) part = hn::Zero(Tag());
    return empty;
  }

  // The histogram of one sample.
  static HWY_INLINE Histogram Of(size_t bin) {
    alignas(64) static constexpr int16_t kStep[2 * kBins] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                                                             0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1,
                                                             1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    Histogram one;
    for (size_t i = 0; i < kParts; ++i) {
      one.parts_[i] = hn::LoadU(Tag(), kStep + kBins - bin + i * kLanes);
    }
    return one;
  }

  HWY_INLINE void operator+=(const Histogram& other) {
    for (size_t i = 0; i < kParts; ++i) parts_[i] = hn::Add(parts_[i], other.parts_[i]);
  }
  HWY_INLINE void operator-=(const Histogram& other) {
    for (size_t i = 0; i < kParts; ++i) parts_[i] = hn::Sub(parts_[i], other.parts_[i]);
  }

  HWY_INLINE size_t BinOfRank(int16_t rank) const {
    size_t above = 0;
    for (const auto& part : parts_) {
      above += hn::CountTrue(Tag(), hn::Gt(part, hn::Set(Tag(), rank)));
    }
    return kBins - above;
  }

  HWY_INLINE void Store(int16_t* counts) const {
    for (size_t i = 0; i < kParts; ++i) hn::Store(parts_[i], Tag(), counts + i * kLanes);
  }

 private:
  static constexpr size_t kParts = kBins / kLanes;
  hn::Vec<Tag> parts_[kParts];
};

class ColumnHistograms {
 public:
  explicit ColumnHistograms(size_t columns)
      : columns_(columns),
        pitch_(columns | 2),
        coarse_(columns, Histogram::Empty()),
        fine_(kBins * pitch_, Histogram::Empty()) {}

  void Add(const uint8_t* row) {
    for (size_t x = 0; x < columns_; ++x) {
      coarse_[x] += Histogram::Of(row[x] / kBins);
      fine_[row[x] / kBins * pitch_ + x] += Histogram::Of(row[x] % kBins);
    }
  }

  void Replace(const uint8_t* old_row, const uint8_t* new_row) {
    Histogram *const coarse = coarse_.data(), *const fine = fine_.data();
    for (size_t x = 0, columns = columns_, pitch = pitch_; x < columns; ++x) {
      const size_t gone = old_row[x], come = new_row[x];
      Histogram change = Histogram::Of(come / kBins);
      change -= Histogram::Of(gone / kBins);
      coarse[x] += change;
      fine[gone / kBins * pitch + x] -= Histogram::Of(gone % kBins);
      fine[come / kBins * pitch + x] += Histogram::Of(come % kBins);
    }
  }

  // Slides a window of `span` columns along one channel. A fine histogram is brought up to date
  // only when the rank falls in it.
  void Sweep(size_t first, size_t end, size_t step, size_t span, int16_t rank, uint8_t* out) const {
    const Histogram* const columns = coarse_.data();
    const size_t reach = (span - 1) * step;
    Histogram coarse = Histogram::Empty();
    for (size_t x = first; x < first + reach; x += step) coarse += columns[x];
    Parked parked[kBins];
    // Starting one entry early makes below[bin] the count of the bins before it.
    alignas(32) int16_t counts[2 * kBins] = {};
    const int16_t* const below = counts + kBins - 1;
    size_t current = kBins;
    const Histogram* fine_columns = nullptr;
    Histogram fine = Histogram::Empty();
    for (size_t x = first; x < end; x += step) {
      coarse += columns[x + reach];
      const size_t bin = coarse.BinOfRank(rank);
      coarse.Store(counts + kBins);
      coarse -= columns[x];
      if (HWY_UNLIKELY(bin != current)) {
        if (current < kBins) parked[current] = {fine, x};
        current = bin;
        fine_columns = fine_.data() + bin * pitch_;
        fine = CatchUp(parked[bin], fine_columns, x, step, reach);
      }
      fine += fine_columns[x + reach];
      out[x] = bin * kBins + fine.BinOfRank(rank - below[bin]);
      fine -= fine_columns[x];
    }
  }

 private:
  static constexpr size_t kNever = SIZE_MAX;

  // The sum of all but the last column of the window at `x`.
  struct Parked {
    Histogram sum;
    size_t x = kNever;
  };

  static HWY_INLINE Histogram CatchUp(const Parked& parked, const Histogram* columns, size_t x,
                                      size_t step, size_t reach) {
    Histogram sum = Histogram::Empty();
    // For a narrow window, a loop that is always as long beats one whose end is mispredicted.
    if (reach <= 32 * step || parked.x == kNever || 2 * (x - parked.x) >= reach) {
      for (size_t i = x; i < x + reach; i += step) sum += columns[i];
      return sum;
    }
    sum = parked.sum;
    for (size_t i = parked.x; i < x; i += step) {
      sum += columns[i + reach];
      sum -= columns[i];
    }
    return sum;
  }

  const size_t columns_, pitch_;
  Scratch<Histogram> coarse_, fine_;
};

void RankOfTile(const ImageView& source, const ImageView& target, const Tile& tile, Window window,
                size_t rank) {
  RowRing<Keys<uint8_t>> ring(source, tile, window, Keys<uint8_t>(Depth::kU8), 1);
  ColumnHistograms histograms(ring.samples());
  const size_t channels = source.channels;
  for (size_t i = 0; i < window.height; ++i) histograms.Add(ring.Advance());
  for (size_t y = 0; y < tile.height; ++y) {
    if (y > 0) {
      const uint8_t* const newest = ring.Advance();
      histograms.Replace(ring.rows()[0], newest);
    }
    for (size_t channel = 0; channel < channels; ++channel) {
      histograms.Sweep(channel, tile.width * channels, channels, window.width, rank,
                       TileRow<uint8_t>(target, tile, y));
    }
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(RankTable, filtering::RankOfTile);

void filters::RankByHistograms(const ImageView& source, const ImageView& target, Window window,
                               size_t rank) {
  // Narrow enough that the histograms in use stay in the cache.
  const Window most{std::max(320 / source.channels, 2 * window.width),
                    std::max<size_t>(256, 4 * window.height)};
  ForEachTile(source, most, 1, [&](const Tile& tile) {
    HWY_DYNAMIC_DISPATCH_T(RankTable)(source, target, tile, window, rank);
  });
}

}  // namespace graticule
#endif
