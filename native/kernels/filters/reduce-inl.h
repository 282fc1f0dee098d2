// Sums and minima over a rectangle, at a cost that hardly grows with its size.
#if defined(GRATICULE_FILTERS_REDUCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_FILTERS_REDUCE_INL_H
#undef GRATICULE_FILTERS_REDUCE_INL_H
#else
#define GRATICULE_FILTERS_REDUCE_INL_H
#endif

#include "kernels/filters/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {

struct Sum {
  static constexpr bool kAllowsOverlap = false;
  template <class V>
  static HWY_INLINE V Of(V a, V b) {
    return hn::Add(a, b);
  }
};

struct Least {
  static constexpr bool kAllowsOverlap = true;
  template <class V>
  static HWY_INLINE V Of(V a, V b) {
    return hn::Min(a, b);
  }
};

// Combines `terms` lines, sample by sample, and calls sink(quad, x).
template <class Op, class Lane, class Sink>
HWY_INLINE void CombineLines(const Lane* const* lines, size_t terms, size_t count,
                             const Sink sink) {
  const hn::ScalableTag<Lane> d;
  const size_t n = hn::Lanes(d);
  const Lane* const first = lines[0];
  for (size_t x = 0; x < count; x += 4 * n) {
    Quad<Lane> quad;
    for (size_t j = 0; j < 4; ++j) quad[j] = hn::LoadU(d, first + x + j * n);
    for (size_t i = 1; i < terms; ++i) {
      const Lane* const line = lines[i] + x;
      for (size_t j = 0; j < 4; ++j) quad[j] = Op::Of(quad[j], hn::LoadU(d, line + j * n));
    }
    sink(quad, x);
  }
}

template <class Op, class Lane>
HWY_NOINLINE void CombineInto(const Lane* const* lines, size_t terms, size_t count, Lane* out) {
  CombineLines<Op, Lane>(lines, terms, count, IntoLine<Lane>{out});
}

// Combines each `width` neighbouring pixels of a line. It builds lines for spans of 4, 16, 64 and
// so on, and the window is then a few of those spans.
template <class Op, class Lane>
class AcrossReducer {
 public:
  AcrossReducer(size_t width, size_t channels, size_t samples)
      : channels_(channels), samples_(samples) {
    size_t span = 1;
    levels_.push_back(MakeLine<Lane>(samples));
    for (; 5 * span < width; span *= 4) levels_.push_back(MakeLine<Lane>(samples));
    size_t covered = 0;
    for (size_t level = levels_.size(); covered < width; span /= 4) {
      const Lane* const line = levels_[--level].data();
      for (; covered + span <= width; covered += span) terms_.push_back(line + covered * channels);
      if (Op::kAllowsOverlap && covered < width) {
        terms_.push_back(line + (width - span) * channels);
        break;
      }
    }
  }

  // Where the line goes before each call of Terms.
  Lane* input() const { return levels_[0].data(); }

  // Lines that, combined, give the result.
  const std::vector<const Lane*>& Terms() const {
    for (size_t level = 1, step = channels_; level < levels_.size(); ++level, step *= 4) {
      const Lane* const in = levels_[level - 1].data();
      const Lane* const parts[] = {in, in + step, in + 2 * step, in + 3 * step};
      CombineInto<Op, Lane>(parts, 4, samples_ - (4 * step - channels_), levels_[level].data());
    }
    return terms_;
  }

 private:
  size_t channels_, samples_;
  std::vector<Scratch<Lane>> levels_;
  std::vector<const Lane*> terms_;
};

// Yields one row of a tile at a time. Down the columns it follows van Herk (1992): a window is the
// end of one block of rows and the start of the next. Nothing is ever subtracted, so a NaN or a
// huge value affects only the windows that hold it.
template <class Op, class Reader>
class WindowReducer {
 public:
  using Lane = typename Reader::Lane;

  WindowReducer(const ImageView& source, const Tile& tile, Window window, Reader read,
                std::optional<Lane> fill = {})
      : height_(window.height),
        count_(tile.width * source.channels),
        ring_(source, tile, window, read, 0, fill),
        across_(window.width, source.channels, ring_.samples()),
        start_(MakeLine<Lane>(ring_.samples())) {
    ring_.Advance(height_ - 1);
  }

  template <class Sink>
  void Next(const Sink& sink) {
    ReduceColumns();
    const auto& terms = across_.Terms();
    CombineLines<Op, Lane>(terms.data(), terms.size(), count_, sink);
  }

 private:
  static constexpr size_t kMostPlainRows = 7;

  void ReduceColumns() {
    const Lane* const newest = ring_.Advance();
    Lane* const* const rows = ring_.rows();
    const size_t samples = ring_.samples();
    if (height_ <= kMostPlainRows) {
      return CombineInto<Op, Lane>(rows, height_, samples, across_.input());
    }
    const size_t phase = next_row_++ % height_;
    if (phase > 0) return JoinBlocks(rows[0], phase == 1 ? nullptr : start_.data(), newest);
    for (size_t i = height_ - 1; i-- > 0;) {
      CombineInto<Op, Lane>(rows + i, 2, samples, i == 0 ? across_.input() : rows[i]);
    }
  }

  void JoinBlocks(const Lane* end, const Lane* start_so_far, const Lane* newest) {
    const hn::ScalableTag<Lane> d;
    Lane *const start = start_.data(), *const out = across_.input();
    for (size_t x = 0, samples = ring_.samples(); x < samples; x += hn::Lanes(d)) {
      auto v = hn::Load(d, newest + x);
      if (start_so_far) v = Op::Of(v, hn::Load(d, start_so_far + x));
      hn::Store(v, d, start + x);
      hn::Store(Op::Of(v, hn::Load(d, end + x)), d, out + x);
    }
  }

  const size_t height_, count_;
  size_t next_row_ = 0;
  RowRing<Reader> ring_;
  AcrossReducer<Op, Lane> across_;
  Scratch<Lane> start_;
};

}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#endif
