#include "kernels/io/bayer.h"

#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/io/bayer.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

// A neighbour two away at most. Mirroring about the edge pixel keeps each position's colour.
size_t MirrorKeepingColor(ptrdiff_t index, size_t length) {
  const size_t period = 2 * (length - 1), phase = (index + period) % period;
  return phase < length ? phase : period - phase;
}

template <class T>
void PadRow(const ImageView& mosaic, ptrdiff_t y, T* padded) {
  const T* row = mosaic.Row<T>(MirrorKeepingColor(y, mosaic.height));
  const ptrdiff_t width = mosaic.width;
  std::copy_n(row, width, padded);
  for (ptrdiff_t x : {ptrdiff_t{-2}, ptrdiff_t{-1}, width, width + 1}) {
    padded[x] = row[MirrorKeepingColor(x, width)];
  }
}

// (a + b + c + d + 2) / 4 without widening. Averaging two rounded-up averages gives one too many
// if either lost a half and their own sum is odd.
template <class D, class V>
HWY_INLINE V MeanOfFour(D d, V a, V b, V c, V e) {
  const V first = hn::AverageRound(a, b), second = hn::AverageRound(c, e);
  const V excess = hn::And(hn::Or(hn::Xor(a, b), hn::Xor(c, e)), hn::Xor(first, second));
  return hn::Sub(hn::AverageRound(first, second), hn::And(excess, hn::Set(d, 1)));
}

// `rows` are the five padded rows around row y.
template <class T>
void BilinearRow(const T* const* rows, size_t width, size_t y, const DemosaicSettings& settings,
                 T* rgb) {
  const hn::ScalableTag<T> d;
  const bool is_red_row = y % 2 == settings.red_y;
  const auto is_green =
      hn::Eq(hn::And(hn::Iota(d, settings.red_x + is_red_row), hn::Set(d, 1)), hn::Zero(d));
  const T *above = rows[1], *row = rows[2], *below = rows[3];
  const size_t lanes = hn::Lanes(d);
  T tail[3 * HWY_MAX_BYTES];
  for (size_t x = 0; x < width; x += lanes) {
    const auto at = [&](const T* line, int dx) HWY_ATTR { return hn::LoadU(d, line + x + dx); };
    const auto center = at(row, 0), left = at(row, -1), right = at(row, 1);
    const auto up = at(above, 0), down = at(below, 0);
    const auto corners = MeanOfFour(d, at(above, -1), at(above, 1), at(below, -1), at(below, 1));
    const auto green = hn::IfThenElse(is_green, center, MeanOfFour(d, left, right, up, down));
    const auto of_row = hn::IfThenElse(is_green, hn::AverageRound(left, right), center);
    const auto of_other_rows = hn::IfThenElse(is_green, hn::AverageRound(up, down), corners);
    const bool is_whole = x + lanes <= width;
    hn::StoreInterleaved3(is_red_row ? of_row : of_other_rows, green,
                          is_red_row ? of_other_rows : of_row, d, is_whole ? rgb + 3 * x : tail);
    if (!is_whole) std::copy_n(tail, 3 * (width - x), rgb + 3 * x);
  }
}

template <class T>
void SharpRow(const T* const* rows, size_t width, size_t y, const DemosaicSettings& settings,
              T* rgb) {
  using Wide = hwy::MakeSigned<hwy::MakeWide<T>>;
  const hn::ScalableTag<Wide> d;
  const hn::Rebind<T, decltype(d)> narrow;
  using V = hn::Vec<decltype(d)>;
  const bool is_red_row = y % 2 == settings.red_y;
  const Wide green_x = static_cast<Wide>(settings.red_x ^ is_red_row);
  const auto is_green = hn::Eq(hn::And(hn::Iota(d, 0), hn::Set(d, 1)), hn::Set(d, green_x));
  const V top = hn::Set(d, static_cast<Wide>(settings.max_value));
  const size_t lanes = hn::Lanes(d);
  T tail[3 * HWY_MAX_BYTES];
  for (size_t x = 0; x < width; x += lanes) {
    const auto at = [&](int dx, int dy) HWY_ATTR {
      return hn::PromoteTo(d, hn::LoadU(narrow, rows[2 + dy] + x + dx));
    };
    const V center = at(0, 0);
    const V sides = hn::Add(at(-1, 0), at(1, 0)), ends = hn::Add(at(0, -1), at(0, 1));
    const V corners = hn::Add(hn::Add(at(-1, -1), at(1, -1)), hn::Add(at(-1, 1), at(1, 1)));
    // Each estimate is in sixteenths.
    V across = hn::ShiftLeft<3>(sides), down = hn::ShiftLeft<3>(ends);
    V cross = hn::ShiftLeft<2>(hn::Add(sides, ends)), diagonal = hn::ShiftLeft<2>(corners);
    const V far_sides = hn::Add(at(-2, 0), at(2, 0)), far_ends = hn::Add(at(0, -2), at(0, 2));
    const V peak = hn::Sub(hn::ShiftLeft<2>(center), hn::Add(far_sides, far_ends));
    const V base = hn::Sub(hn::Mul(center, hn::Set(d, 10)), hn::Add(corners, corners));
    across = hn::Add(across, hn::Sub(hn::Add(base, far_ends), hn::Add(far_sides, far_sides)));
    down = hn::Add(down, hn::Sub(hn::Add(base, far_sides), hn::Add(far_ends, far_ends)));
    cross = hn::Add(cross, hn::Add(peak, peak));
    diagonal = hn::Add(diagonal, hn::Add(peak, hn::Add(peak, peak)));
    const auto choose = [&](V on_green, V elsewhere) HWY_ATTR {
      const V sum = hn::Add(hn::IfThenElse(is_green, on_green, elsewhere), hn::Set(d, 8));
      const V value = hn::ShiftRight<4>(sum);
      return hn::DemoteTo(narrow, hn::Min(value, top));
    };
    const V own = hn::ShiftLeft<4>(center);
    const auto of_row = choose(across, own), of_other_rows = choose(down, diagonal);
    const bool is_whole = x + lanes <= width;
    hn::StoreInterleaved3(is_red_row ? of_row : of_other_rows, choose(own, cross),
                          is_red_row ? of_other_rows : of_row, narrow,
                          is_whole ? rgb + 3 * x : tail);
    if (!is_whole) std::copy_n(tail, 3 * (width - x), rgb + 3 * x);
  }
}

template <class T>
void DemosaicRows(const ImageView& mosaic, const DemosaicSettings& settings, const ImageView& rgb,
                  size_t begin, size_t end) {
  const size_t pitch = mosaic.width + 4 + HWY_MAX_BYTES;
  const Scratch<T> ring(5 * pitch, 0);
  T* rows[5];
  for (size_t i = 0; i < 5; ++i) rows[i] = ring.data() + i * pitch + 2;
  for (ptrdiff_t i = 1; i < 5; ++i) PadRow(mosaic, static_cast<ptrdiff_t>(begin) + i - 3, rows[i]);
  const auto fill = settings.sharp ? SharpRow<T> : BilinearRow<T>;
  for (size_t y = begin; y < end; ++y) {
    std::rotate(rows, rows + 1, rows + 5);
    PadRow(mosaic, y + 2, rows[4]);
    fill(rows, mosaic.width, y, settings, rgb.Row<T>(y));
  }
}

void DemosaicStrip(const ImageView& mosaic, const DemosaicSettings& settings, const ImageView& rgb,
                   size_t begin, size_t end) {
  const auto run = mosaic.depth == Depth::kU8 ? DemosaicRows<uint8_t> : DemosaicRows<uint16_t>;
  run(mosaic, settings, rgb, begin, end);
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(DemosaicStrip);

void Demosaic(const ImageView& mosaic, const DemosaicSettings& settings, const ImageView& rgb) {
  ParallelFor(mosaic.height, 32 + RowGrain(rgb.RowBytes()), [&](size_t begin, size_t end) {
    HWY_DYNAMIC_DISPATCH(DemosaicStrip)(mosaic, settings, rgb, begin, end);
  });
}

}  // namespace graticule
#endif
