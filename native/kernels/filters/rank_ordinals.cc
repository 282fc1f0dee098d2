#include "kernels/filters/rank.h"

#include <array>
#include <numeric>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/rank_ordinals.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/keys-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

// A tile is sorted once, which gives each sample a distinct ordinal. A window is then a set of
// bits, and moving it by one pixel changes one row or column of them, whatever the depth.

// A key in the high half and the sample's place in the low one.
using Entry = uint64_t;

// A stable radix sort on the lowest `key_bytes` of the keys. It gives the buffer that holds them.
Entry* SortByKey(Entry* entries, Entry* spare, size_t count, size_t key_bytes) {
  for (size_t shift = 32; shift < 32 + 8 * key_bytes; shift += 8) {
    std::array<uint32_t, 257> starts{};
    for (size_t i = 0; i < count; ++i) ++starts[(entries[i] >> shift & 255) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (size_t i = 0; i < count; ++i) spare[starts[entries[i] >> shift & 255]++] = entries[i];
    std::swap(entries, spare);
  }
  return entries;
}

// The place of the set bit that has `rank` others below it.
HWY_INLINE size_t NthSetBit(uint64_t word, size_t rank) {
  size_t place = 0;
  for (size_t half = 32; half > 0; half /= 2) {
    const size_t low = hwy::PopCount(word >> place & ((uint64_t{1} << half) - 1));
    const size_t is_above = -static_cast<size_t>(rank >= low);
    rank -= low & is_above;
    place += half & is_above;
  }
  return place;
}

class OrdinalSet {
 public:
  explicit OrdinalSet(size_t capacity) : words_(filters::DivideUp(capacity, 64), 0) {}

  HWY_INLINE void Insert(uint32_t ordinal) {
    words_[ordinal / 64] |= uint64_t{1} << ordinal % 64;
    below_ += ordinal / 64 < cursor_;
  }

  // Exchanges `count` members, `step` apart, for as many others.
  HWY_INLINE void Exchange(const uint32_t* gone, const uint32_t* come, size_t count, size_t step) {
    uint64_t* const words = words_.data();
    const size_t cursor = cursor_;
    size_t below = below_;
    for (size_t i = 0; i < count * step; i += step) {
      const size_t out = gone[i], in = come[i];
      words[out / 64] ^= uint64_t{1} << out % 64;
      words[in / 64] ^= uint64_t{1} << in % 64;
      below += (in / 64 < cursor) - (out / 64 < cursor);
    }
    below_ = below;
  }

  // The search starts where the last one ended, which is nearly always close.
  HWY_INLINE size_t OfRank(size_t rank) {
    const uint64_t* const words = words_.data();
    size_t cursor = cursor_, below = below_;
    while (below > rank) below -= hwy::PopCount(words[--cursor]);
    for (size_t here; below + (here = hwy::PopCount(words[cursor])) <= rank; ++cursor)
      below += here;
    cursor_ = cursor;
    below_ = below;
    return 64 * cursor + NthSetBit(words[cursor], rank - below);
  }

 private:
  Scratch<uint64_t> words_;
  size_t cursor_ = 0;
  size_t below_ = 0;  // members in the words before the cursor
};

// Winds the window down and up a tile, so that it exchanges rows, which lie together in memory. It
// gives each pixel's ordinal of the rank.
void Meander(const uint32_t* ordinals, Window padded, Window window, size_t rank, uint32_t* out) {
  const size_t width = padded.width - window.width + 1, height = padded.height - window.height + 1;
  OrdinalSet set(padded.Area());
  for (size_t y = 0; y < window.height; ++y) {
    for (size_t x = 0; x < window.width; ++x) set.Insert(ordinals[y * padded.width + x]);
  }
  const size_t span = window.height * padded.width;
  for (size_t x = 0, y = 0; x < width; ++x) {
    ThrowIfInterrupted();
    const uint32_t* const left = ordinals + x;
    if (x > 0) {
      const uint32_t* const gone = left + y * padded.width - 1;
      set.Exchange(gone, gone + window.width, window.height, padded.width);
    }
    out[y * width + x] = set.OfRank(rank);
    const bool goes_down = x % 2 == 0;
    for (size_t moves = 1; moves < height; ++moves) {
      const uint32_t* const top = left + (goes_down ? y++ : --y) * padded.width;
      set.Exchange(goes_down ? top : top + span, goes_down ? top + span : top, window.width, 1);
      out[y * width + x] = set.OfRank(rank);
    }
  }
}

template <class Lane>
void RankOfKeys(const ImageView& source, const ImageView& target, const Tile& tile, Window window,
                size_t rank) {
  constexpr uint32_t kLowest = std::numeric_limits<Lane>::min();
  const Window padded{tile.width + window.width - 1, tile.height + window.height - 1};
  const size_t channels = source.channels, count = tile.width * channels;
  const Keys<Lane> keys(source.depth);
  const Scratch<Entry> entries(2 * padded.Area());
  const Scratch<uint32_t> ordinals(padded.Area()), chosen(tile.width * tile.height);
  const auto results = MakeLine<Lane>(count * tile.height);
  const Tile rows{tile.x, tile.y - static_cast<ptrdiff_t>(window.height / 2), tile.width, 0};
  for (size_t channel = 0; channel < channels; ++channel) {
    RowRing<Keys<Lane>> ring(source, rows, {window.width, 1}, keys);
    for (size_t y = 0, i = 0; y < padded.height; ++y) {
      const Lane* const row = ring.Advance() + channel;
      for (size_t x = 0; x < padded.width; ++x, ++i) {
        entries[i] = Entry{static_cast<uint32_t>(row[x * channels]) - kLowest} << 32 | i;
      }
    }
    const Entry* const sorted =
        SortByKey(entries.data(), entries.data() + padded.Area(), padded.Area(), sizeof(Lane));
    for (size_t i = 0; i < padded.Area(); ++i) ordinals[static_cast<uint32_t>(sorted[i])] = i;
    Meander(ordinals.data(), padded, window, rank, chosen.data());
    for (size_t i = 0; i < chosen.size(); ++i) {
      results[i * channels + channel] = static_cast<Lane>((sorted[chosen[i]] >> 32) + kLowest);
    }
  }
  const hn::ScalableTag<Lane> d;
  for (size_t y = 0; y < tile.height; ++y) {
    for (size_t x = 0; x < count; x += hn::Lanes(d)) {
      const auto samples = keys.Decode(hn::LoadU(d, results.data() + y * count + x));
      StoreWithin(d, samples, TileRow<Lane>(target, tile, y), x, count);
    }
  }
}

void OrdinalRankOfTile(const ImageView& source, const ImageView& target, const Tile& tile,
                       Window window, size_t rank) {
  VisitKeyType(source.depth,
               [&](auto lane) { RankOfKeys<decltype(lane)>(source, target, tile, window, rank); });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(OrdinalTable, filtering::OrdinalRankOfTile);

void filters::RankByOrdinals(const ImageView& source, const ImageView& target, Window window,
                             size_t rank) {
  // A larger tile sorts fewer samples twice, but thins out the window's bits.
  const Window most{std::max<size_t>(24, 3 * window.width),
                    std::max<size_t>(24, 3 * window.height)};
  ForEachTile(source, most, 1, [&](const Tile& tile) {
    HWY_DYNAMIC_DISPATCH_T(OrdinalTable)(source, target, tile, window, rank);
  });
}

}  // namespace graticule
#endif
