// A pixel and the eight around it, as vectors.
#if defined(GRATICULE_FILTERS_NEIGHBOURS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_FILTERS_NEIGHBOURS_INL_H
#undef GRATICULE_FILTERS_NEIGHBOURS_INL_H
#else
#define GRATICULE_FILTERS_NEIGHBOURS_INL_H
#endif

#include "kernels/filters/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {

// Loads that a formula does not use are dropped by the compiler.
template <class Lane>
struct Neighbours {
  using V = hn::Vec<hn::ScalableTag<Lane>>;

  // The rows start one pixel, of `step` samples, to the left of the first centre.
  HWY_INLINE Neighbours(const Lane* above, const Lane* row, const Lane* below, size_t step)
      : nw(At(above)),
        n(At(above + step)),
        ne(At(above + 2 * step)),
        w(At(row)),
        centre(At(row + step)),
        e(At(row + 2 * step)),
        sw(At(below)),
        s(At(below + step)),
        se(At(below + 2 * step)) {}

  // The undivided derivatives to the right and down: Sobel's, or Prewitt's.
  template <bool kIsSobel>
  HWY_INLINE void Gradient(V& across, V& down) const {
    const V falling = hn::Sub(se, nw), rising = hn::Sub(ne, sw);
    const V level = hn::Sub(e, w), upright = hn::Sub(s, n);
    across = hn::Add(hn::Add(falling, rising), kIsSobel ? hn::Add(level, level) : level);
    down = hn::Add(hn::Sub(falling, rising), kIsSobel ? hn::Add(upright, upright) : upright);
  }

  const V nw, n, ne, w, centre, e, sw, s, se;

 private:
  static HWY_INLINE V At(const Lane* samples) {
    return hn::LoadU(hn::ScalableTag<Lane>(), samples);
  }
};

}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#endif
