// Rows with margins, converted to the lane type that a filter computes in.
#if defined(GRATICULE_FILTERS_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_FILTERS_ROWS_INL_H
#undef GRATICULE_FILTERS_ROWS_INL_H
#else
#define GRATICULE_FILTERS_ROWS_INL_H
#endif

#include <optional>
#include <vector>

#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"
#include "kernels/core/scratch.h"
#include "kernels/filters/tiles.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
using filters::RoundUp;
using filters::Tile;
using filters::TileRow;
using filters::Window;

// Loops over lines take up to four vectors at a time and have no tail, so lines have this much
// room after their last sample.
constexpr size_t kSlackBytes = 4 * 64;

// An odd number of cache lines, so that a column of lines spreads over the cache's sets.
template <class Lane>
size_t LineLength(size_t samples) {
  return (RoundUp(samples * sizeof(Lane) + kSlackBytes, 64) | 64) / sizeof(Lane);
}

template <class Lane>
Scratch<Lane> MakeLine(size_t samples) {
  return Scratch<Lane>(LineLength<Lane>(samples), 0);
}

// MapPixels for rows that are apart. The first and last steps overlap their neighbours, so that
// nothing is copied and the stores between them are aligned.
template <class In, class Out, class Step>
HWY_INLINE void MapRow(const In* in, Out* out, size_t count, size_t lanes, const Step& step) {
  if (HWY_UNLIKELY(count < lanes)) return MapPixels<1, 1>(in, out, count, lanes, step);
  step(in, out);
  const size_t skew = reinterpret_cast<uintptr_t>(out) / sizeof(Out) % lanes;
  for (size_t x = lanes - skew; x < count - lanes; x += lanes) step(in + x, out + x);
  step(in + count - lanes, out + count - lanes);
}

// Stores the lanes that fall inside a row of `count` samples.
template <class D>
HWY_INLINE void StoreWithin(D d, hn::Vec<D> v, hn::TFromD<D>* row, size_t x, size_t count) {
  if (HWY_LIKELY(x + hn::Lanes(d) <= count)) return hn::StoreU(v, d, row + x);
  if (x < count) hn::StoreN(v, d, row + x, count - x);
}

// Reads samples of any depth as float or double, or bytes as wider integers.
template <class LaneType>
struct NumberReader {
  using Lane = LaneType;
  Depth depth;

  void operator()(const uint8_t* samples, Lane* line, size_t count) const {
    if constexpr (hwy::IsFloat<Lane>()) {
      VisitDepth(depth, [&](auto sample) HWY_ATTR {
        Read(reinterpret_cast<const decltype(sample)*>(samples), line, count);
      });
    } else {
      Read(samples, line, count);
    }
  }

 private:
  template <class T>
  static void Read(const T* samples, Lane* line, size_t count) {
    const hn::ScalableTag<Lane> d;
    MapRow(samples, line, count, hn::Lanes(d), [&](const T* in, Lane* out) HWY_ATTR {
      if constexpr (std::is_same_v<Lane, float>) {
        hn::StoreU(LoadAsFloat(d, in), d, out);
      } else if constexpr (std::is_same_v<Lane, double>) {
        hn::StoreU(hn::PromoteTo(d, LoadAsFloat(hn::Rebind<float, decltype(d)>(), in)), d, out);
      } else {
        hn::StoreU(hn::PromoteTo(d, hn::LoadU(hn::Rebind<T, decltype(d)>(), in)), d, out);
      }
    });
  }
};

// Rounds and saturates finish(vector) of a line into one row of a tile.
template <class Lane, class Finish>
void WriteFinished(const Lane* line, const ImageView& target, const Tile& tile, size_t row,
                   const Finish finish) {
  VisitDepth(target.depth, [&](auto sample) HWY_ATTR {
    using T = decltype(sample);
    const hn::ScalableTag<float> d;
    MapRow(line, TileRow<T>(target, tile, row), tile.width * target.channels, hn::Lanes(d),
           [finish, d](const Lane* in, T* out)
               HWY_ATTR { StoreFromFloat(d, finish(LoadAsFloat(d, in)), out); });
  });
}

inline void WriteRow(const float* line, const ImageView& target, const Tile& tile, size_t row) {
  WriteFinished(line, target, tile, row, [](auto v) HWY_ATTR { return v; });
}

inline void WriteRow(const int16_t* line, const ImageView& target, const Tile& tile, size_t row) {
  const size_t count = tile.width * target.channels;
  uint8_t* samples = TileRow<uint8_t>(target, tile, row);
  if (target.depth == Depth::kI16) return void(std::memcpy(samples, line, count * 2));
  if (target.depth != Depth::kU8) {
    return WriteFinished(line, target, tile, row, [](auto v) HWY_ATTR { return v; });
  }
  const hn::ScalableTag<int16_t> d;
  const hn::ScalableTag<uint8_t> d8;
  MapRow(line, samples, count, hn::Lanes(d8), [&](const int16_t* in, uint8_t* out) HWY_ATTR {
    const auto low = hn::LoadU(d, in), high = hn::LoadU(d, in + hn::Lanes(d));
    hn::StoreU(hn::OrderedDemote2To(d8, low, high), d8, out);
  });
}

// A true division, because a reciprocal would round some exact halves the wrong way.
template <class Lane>
void WriteQuotients(const Lane* line, float divisor, const ImageView& target, const Tile& tile,
                    size_t row) {
  if (divisor == 1) return WriteRow(line, target, tile, row);
  WriteFinished(line, target, tile, row, [divisor](auto v) HWY_ATTR {
    return hn::Div(v, hn::Set(hn::ScalableTag<float>(), divisor));
  });
}

// The last few rows under a window that moves down a tile. Each starts at the window's left edge
// for the tile's first pixel. Off the image they are mirrored, unless a `fill` is given.
template <class Reader>
class RowRing {
 public:
  using Lane = typename Reader::Lane;

  // `spare` more rows are kept than the window is high.
  RowRing(const ImageView& source, const Tile& tile, Window window, Reader read, size_t spare = 0,
          std::optional<Lane> fill = {})
      : source_(source),
        read_(read),
        fill_(fill),
        left_(tile.x - window.width / 2),
        right_(left_ + tile.width + window.width - 1),
        next_y_(tile.y - window.height / 2),
        count_(window.height + spare),
        lines_(count_ * LineLength<Lane>(samples())),
        rows_(2 * count_) {
    const size_t length = LineLength<Lane>(samples());
    for (size_t i = 0; i < count_; ++i) {
      rows_[i] = rows_[i + count_] = lines_.data() + i * length;
      std::fill(rows_[i] + samples(), rows_[i] + length, 0);
    }
  }

  // Samples in a row, margins included.
  size_t samples() const { return (right_ - left_) * source_.channels; }

  // Oldest first.
  Lane* const* rows() const { return rows_.data() + oldest_; }

  // Replaces the oldest rows with the next ones of the image, and gives the newest.
  Lane* Advance(size_t count = 1) {
    ThrowIfInterrupted();
    for (size_t i = 0; i < count; ++i) {
      Read(next_y_++, rows_[oldest_]);
      if (++oldest_ == count_) oldest_ = 0;
    }
    return rows()[count_ - 1];
  }

 private:
  void Read(ptrdiff_t y, Lane* line) const {
    if (fill_ && static_cast<size_t>(y) >= source_.height) {
      return void(std::fill_n(line, samples(), *fill_));
    }
    const size_t channels = source_.channels;
    const ptrdiff_t begin = std::max<ptrdiff_t>(left_, 0);
    const ptrdiff_t end = std::min<ptrdiff_t>(right_, source_.width);
    read_(source_.Row<uint8_t>(Mirror(y, source_.height)) + begin * source_.PixelBytes(),
          line + (begin - left_) * channels, (end - begin) * channels);
    Extend(line, left_, begin);
    Extend(line, end, right_);
  }

  HWY_INLINE void Extend(Lane* line, ptrdiff_t begin, ptrdiff_t end) const {
    const size_t channels = source_.channels;
    Lane* out = line + (begin - left_) * channels;
    if (fill_) return void(std::fill_n(out, (end - begin) * channels, *fill_));
    const ptrdiff_t width = source_.width;
    for (ptrdiff_t x = begin; x < end; ++x) {
      // Reflecting once first spares Mirror its divisions.
      const size_t twin = Mirror(x < 0 ? -1 - x : 2 * width - 1 - x, width);
      const Lane* in = line + (twin - left_) * channels;
      *out++ = *in;
      for (size_t c = 1; c < channels; ++c) *out++ = in[c];
    }
  }

  const ImageView source_;
  const Reader read_;
  const std::optional<Lane> fill_;
  const ptrdiff_t left_, right_;
  ptrdiff_t next_y_;
  const size_t count_;
  size_t oldest_ = 0;
  Scratch<Lane> lines_;
  std::vector<Lane*> rows_;
};

// Four consecutive vectors: what a loop over lines hands to its sink, with the first one's place.
template <class Lane>
using Quad = hn::Vec<hn::ScalableTag<Lane>>[4];

// A sink that stores what it is given in a line.
template <class Lane>
struct IntoLine {
  Lane* line;

  HWY_INLINE void operator()(const Quad<Lane>& quad, size_t x) const {
    const hn::ScalableTag<Lane> d;
    for (size_t j = 0; j < 4; ++j) hn::StoreU(quad[j], d, line + x + j * hn::Lanes(d));
  }
};

}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#endif
