#include "kernels/filters/morphology.h"

#include <functional>
#include <map>
#include <vector>

#include "kernels/core/targets.h"
#include "kernels/filters/small.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/morphology.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/keys-inl.h"
#include "kernels/filters/reduce-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

using filters::Element;

// Where the element's horizontal stretches of cells start, by their length, longest first.
struct Cell {
  size_t x, y;
};
using Chords = std::map<size_t, std::vector<Cell>, std::greater<>>;

Chords FindChords(const uint8_t* cells, Window window) {
  Chords chords;
  for (size_t y = 0; y < window.height; ++y, cells += window.width) {
    for (size_t x = 0; x < window.width; ++x) {
      const size_t start = x;
      while (x < window.width && cells[x]) ++x;
      if (x > start) chords[x - start].push_back({start, y});
    }
  }
  return chords;
}

// Takes the minimum under any element as Horner's rule evaluates a polynomial: the rows with the
// longest chords are combined, widened by the step to the next length, joined by that length's
// rows, and so on. A disc then costs its diameter, not its area.
template <class Lane>
class ChordReducer {
 public:
  ChordReducer(const Chords& chords, size_t channels, size_t count)
      : chords_(chords), channels_(channels), count_(count) {
    for (auto chord = chords.begin(); chord != chords.end();) {
      const size_t length = chord->first;
      const size_t next = ++chord == chords.end() ? 1 : chord->first;
      stages_.emplace_back(length - next + 1, channels, Samples(length));
    }
  }

  void Reduce(const Lane* const* rows, const IntoSamples<Lane>& sink) {
    terms_.clear();
    auto stage = stages_.begin();
    for (const auto& [length, starts] : chords_) {
      for (const Cell& start : starts) terms_.push_back(rows[start.y] + start.x * channels_);
      if (length == 1) break;
      CombineInto<Least, Lane>(terms_.data(), terms_.size(), Samples(length), stage->input());
      terms_ = stage++->Terms();
    }
    CombineLines<Least, Lane>(terms_.data(), terms_.size(), count_, sink);
  }

 private:
  size_t Samples(size_t length) const { return count_ + (length - 1) * channels_; }

  const Chords& chords_;
  const size_t channels_, count_;
  std::vector<AcrossReducer<Least, Lane>> stages_;
  std::vector<const Lane*> terms_;
};

template <class Lane>
void LeastUnderRectangle(const ImageView& source, const ImageView& target, Window window,
                         Keys<Lane> keys) {
  filters::ForEachBand(source, window, [&](const Tile& tile) {
    WindowReducer<Least, Keys<Lane>> reducer(source, tile, window, keys, keys.kHighest);
    for (size_t y = 0; y < tile.height; ++y) {
      reducer.Next(
          IntoSamples<Lane>{keys, TileRow<Lane>(target, tile, y), tile.width * source.channels});
    }
  });
}

template <class Lane>
void LeastUnderCells(const ImageView& source, const ImageView& target, const Element& element,
                     Keys<Lane> keys, Lane fill) {
  const Window window = element.window;
  const Chords even = FindChords(element.cells.data, window);
  const Chords odd = FindChords(element.cells.data + window.Area(), window);
  filters::ForEachBand(source, window, [&](const Tile& tile) {
    const size_t count = tile.width * source.channels;
    RowRing<Keys<Lane>> ring(source, tile, window, keys, 0, fill);
    ChordReducer<Lane> reducers[] = {{even, source.channels, count}, {odd, source.channels, count}};
    ring.Advance(window.height - 1);
    for (size_t y = 0; y < tile.height; ++y) {
      ring.Advance();
      reducers[(tile.y + y) % 2].Reduce(ring.rows(), {keys, TileRow<Lane>(target, tile, y), count});
    }
  });
}

// The greatest sample is the one whose reversed key is least.
void ExtremeOfImage(const ImageView& source, const ImageView& target, const Element& element,
                    bool is_greatest, bool is_binary) {
  VisitKeyType(source.depth, [&](auto lane) {
    using Lane = decltype(lane);
    const Keys<Lane> keys(source.depth, is_greatest, is_binary);
    if (element.cells.size == 0) return LeastUnderRectangle(source, target, element.window, keys);
    // An element without its centre may lie wholly off the image, and then the fill shows.
    const Lane fill = is_binary && !is_greatest ? 1 : keys.kHighest;
    LeastUnderCells(source, target, element, keys, fill);
  });
}

template <class T, class Op>
void MapTwoRows(const ImageView& a, const ImageView& b, const ImageView& target, size_t y,
                const Op op) {
  const hn::ScalableTag<T> d;
  const T *const first = a.Row<T>(y), *const second = b.Row<T>(y);
  T* const out = target.Row<T>(y);
  const size_t count = a.RowSamples(), n = hn::Lanes(d);
  size_t x = 0;
  for (; x + n <= count; x += n) {
    hn::StoreU(op(hn::LoadU(d, first + x), hn::LoadU(d, second + x)), d, out + x);
  }
  const size_t rest = count - x;
  hn::StoreN(op(hn::LoadN(d, first + x, rest), hn::LoadN(d, second + x, rest)), d, out + x, rest);
}

void SubtractRows(const ImageView& a, const ImageView& b, const ImageView& target, size_t y) {
  VisitDepth(a.depth, [&](auto sample) {
    using T = decltype(sample);
    MapTwoRows<T>(a, b, target, y, [](auto u, auto v) HWY_ATTR {
      if constexpr (hwy::IsFloat<T>()) {
        return hn::Sub(u, v);
      } else {
        return hn::SaturatedSub(u, v);
      }
    });
  });
}

void ExtremeOfRows(const ImageView& a, const ImageView& b, const ImageView& target, size_t y,
                   bool is_greatest) {
  VisitKeyType(a.depth, [&](auto lane) {
    const Keys<decltype(lane)> keys(a.depth, is_greatest);
    MapTwoRows<decltype(lane)>(a, b, target, y, [keys](auto u, auto v) HWY_ATTR {
      return keys.Decode(hn::Min(keys.Encode(u), keys.Encode(v)));
    });
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(ExtremeTable, filtering::ExtremeOfImage);
HWY_EXPORT_T(SubtractTable, filtering::SubtractRows);
HWY_EXPORT_T(ExtremeOfTwoTable, filtering::ExtremeOfRows);

void filters::ExtremeUnder(const ImageView& source, const ImageView& target, const Element& element,
                           Extreme extreme, bool is_binary) {
  const bool is_greatest = extreme == Extreme::kGreatest;
  const bool is_small =
      element.cells.size == 0 && element.window.width == 3 && element.window.height == 3;
  if (is_small && source.depth == Depth::kU8) {
    const auto least = is_binary ? SmallFilter::kLeastBinary : SmallFilter::kLeast;
    const auto greatest = is_binary ? SmallFilter::kGreatestBinary : SmallFilter::kGreatest;
    return FilterSmall(source, target, is_greatest ? greatest : least);
  }
  HWY_DYNAMIC_DISPATCH_T(ExtremeTable)(source, target, element, is_greatest, is_binary);
}

void filters::SubtractSaturated(const ImageView& a, const ImageView& b, const ImageView& target) {
  ParallelRows(a.height, a.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH_T(SubtractTable)(a, b, target, y);
  });
}

void filters::ExtremeOfTwo(const ImageView& a, const ImageView& b, const ImageView& target,
                           Extreme extreme) {
  ParallelRows(a.height, a.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH_T(ExtremeOfTwoTable)(a, b, target, y, extreme == Extreme::kGreatest);
  });
}

}  // namespace graticule
#endif
