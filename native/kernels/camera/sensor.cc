#include "kernels/camera/sensor.h"

#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/camera/sensor.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

// Four samples always fill whole bytes. Each is gathered into a 32-bit lane, and is then two
// fields of that lane.
void UnpackSamples(const uint8_t* packed, uint16_t* samples, size_t count, int bits,
                   Packing packing) {
  const bool pairs = packing == Packing::kPairs;
  uint8_t gather[16];
  uint32_t low_shifts[4];
  for (int i = 0; i < 4; ++i) {
    for (int byte = 0; byte < 4; ++byte) gather[4 * i + byte] = i * bits / 8 + byte;
    low_shifts[i] = i * bits % 8;
    if (!pairs) continue;
    gather[4 * i] = i / 2 * 3 + 1;
    gather[4 * i + 1] = i / 2 * 3 + i % 2 * 2;
    low_shifts[i] = i % 2 * 4;
  }
  const hn::Full128<uint8_t> d8;
  const hn::Full128<uint32_t> d32;
  const hn::Full64<uint16_t> d16;
  const auto indices = hn::LoadU(d8, gather);
  const auto shifts = hn::LoadU(d32, low_shifts);
  const auto low_mask = hn::Set(d32, (1 << (pairs ? bits - 8 : bits)) - 1);
  const auto high_mask = hn::Set(d32, pairs ? 255 << (bits - 8) : 0);
  const auto step = [&](const uint8_t* in, uint16_t* out) HWY_ATTR {
    const auto lanes = hn::BitCast(d32, hn::TableLookupBytes(hn::LoadU(d8, in), indices));
    const auto high = hn::And(hn::ShiftRightSame(lanes, 16 - bits), high_mask);
    hn::StoreU(hn::TruncateTo(d16, hn::OrAnd(high, hn::Shr(lanes, shifts), low_mask)), d16, out);
  };
  const size_t stride = PackedBytes(4, bits, packing), size = PackedBytes(count, bits, packing);
  size_t x = 0, at = 0;
  for (; at + 16 <= size; x += 4, at += stride) step(packed + at, samples + x);
  for (; x < count; x += 4, at += stride) {
    uint8_t in[16] = {};
    uint16_t out[4];
    std::memcpy(in, packed + at, size - at);
    step(in, out);
    std::copy_n(out, std::min<size_t>(4, count - x), samples + x);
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

template <class T>
void DemosaicBand(const ImageView& mosaic, const ImageView& rgb, size_t red_x, size_t red_y,
                  size_t begin, size_t end) {
  const hn::ScalableTag<T> d;
  const size_t lanes = hn::Lanes(d), width = mosaic.width, pitch = width + 2 + lanes;
  const Scratch<T> rows(3 * pitch, 0);
  // Reflecting about the outermost pixel keeps the pattern's colours in step.
  const auto padded = [&](size_t y) { return rows.data() + (y + 1) % 3 * pitch + 1; };
  const auto load_row = [&](size_t y) {
    const size_t from = y == size_t(-1) ? 1 : y == mosaic.height ? y - 2 : y;
    T* row = padded(y);
    std::copy_n(mosaic.Row<T>(from), width, row);
    row[-1] = row[1];
    row[width] = row[width - 2];
  };
  load_row(begin - 1);
  load_row(begin);
  for (size_t y = begin; y < end; ++y) {
    load_row(y + 1);
    const T *above = padded(y - 1), *row = padded(y), *below = padded(y + 1);
    const bool red_row = y % 2 == red_y;
    const auto green_site =
        hn::Eq(hn::And(hn::Iota(d, red_x + red_row), hn::Set(d, 1)), hn::Zero(d));
    for (size_t x = 0; x < width; x += lanes) {
      const auto at = [&](const T* line, int dx) HWY_ATTR { return hn::LoadU(d, line + x + dx); };
      const auto centre = at(row, 0), left = at(row, -1), right = at(row, 1);
      const auto up = at(above, 0), down = at(below, 0);
      const auto corners = MeanOfFour(d, at(above, -1), at(above, 1), at(below, -1), at(below, 1));
      const auto green = hn::IfThenElse(green_site, centre, MeanOfFour(d, left, right, up, down));
      const auto own = hn::IfThenElse(green_site, hn::AverageRound(left, right), centre);
      const auto other = hn::IfThenElse(green_site, hn::AverageRound(up, down), corners);
      T tail[3 * HWY_MAX_BYTES];
      T* target = rgb.Row<T>(y) + 3 * x;
      const bool whole = x + lanes <= width;
      hn::StoreInterleaved3(red_row ? own : other, green, red_row ? other : own, d,
                            whole ? target : tail);
      if (!whole) std::copy_n(tail, 3 * (width - x), target);
    }
  }
}

void DemosaicRows(const ImageView& mosaic, const ImageView& rgb, size_t red_x, size_t red_y,
                  size_t begin, size_t end) {
  const auto band = mosaic.depth == Depth::kU8 ? DemosaicBand<uint8_t> : DemosaicBand<uint16_t>;
  band(mosaic, rgb, red_x, red_y, begin, end);
}

void ReorderRow(const uint8_t* source, size_t channels, bool blue_first, uint8_t* rgb,
                size_t width) {
  const hn::ScalableTag<uint8_t> d;
  const auto step = [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    hn::Vec<decltype(d)> first, green, third, unused;
    if (channels == 3) {
      hn::LoadInterleaved3(d, in, first, green, third);
    } else {
      hn::LoadInterleaved4(d, in, first, green, third, unused);
    }
    hn::StoreInterleaved3(blue_first ? third : first, green, blue_first ? first : third, d, out);
  };
  if (channels == 3) return MapPixels<3, 3>(source, rgb, width, hn::Lanes(d), step);
  MapPixels<4, 3>(source, rgb, width, hn::Lanes(d), step);
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(UnpackSamples);
HWY_EXPORT(DemosaicRows);
HWY_EXPORT(ReorderRow);

size_t PackedBytes(size_t count, int bits, Packing packing) {
  return (count * (packing == Packing::kPairs ? 12 : bits) + 7) / 8;
}

void Unpack(const uint8_t* packed, Span<uint16_t> samples, int bits, Packing packing) {
  ParallelFor(samples.size, 1 << 16, [&](size_t begin, size_t end) {
    const uint8_t* first = packed + PackedBytes(begin, bits, packing);
    HWY_DYNAMIC_DISPATCH(UnpackSamples)(first, samples.data + begin, end - begin, bits, packing);
  });
}

void Demosaic(const ImageView& mosaic, const ImageView& rgb, size_t red_x, size_t red_y) {
  ParallelFor(mosaic.height, 64, [&](size_t begin, size_t end) {
    HWY_DYNAMIC_DISPATCH(DemosaicRows)(mosaic, rgb, red_x, red_y, begin, end);
  });
}

void ReorderToRgb(const uint8_t* source, size_t channels, bool blue_first, const ImageView& rgb) {
  ParallelRows(rgb.height, rgb.RowBytes(), [&](size_t y) {
    const uint8_t* row = source + y * rgb.width * channels;
    HWY_DYNAMIC_DISPATCH(ReorderRow)(row, channels, blue_first, rgb.Row<uint8_t>(y), rgb.width);
  });
}

}  // namespace graticule
#endif
