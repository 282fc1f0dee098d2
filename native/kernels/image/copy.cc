#include "kernels/image/copy.h"

#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"
#include "kernels/pixels/doubles.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/image/copy.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

void ScaleDown(double* block, size_t count, double factor, bool floors) {
  const hn::ScalableTag<double> d;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto scaled = hn::Mul(hn::LoadU(d, block + i), hn::Set(d, factor));
    hn::StoreU(floors ? hn::Floor(scaled) : scaled, d, block + i);
  }
}

// The common case: a camera's 10 to 16 bits, narrowed to 8.
void ShiftWords(const uint16_t* words, uint8_t* bytes, size_t count, int bits) {
  const hn::ScalableTag<uint16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  MapPixels<1, 1>(
      words, bytes, count, hn::Lanes(d), [&](const uint16_t* in, uint8_t* out) HWY_ATTR {
        hn::StoreU(hn::DemoteTo(d8, hn::ShiftRightSame(hn::LoadU(d, in), bits)), d8, out);
      });
}

template <class T>
void ReversePixels(const T* row, T* reversed, size_t width, size_t channels) {
  const hn::ScalableTag<T> d;
  const size_t lanes = hn::Lanes(d);
  size_t x = 0;
  for (; channels == 1 && x + lanes <= width; x += lanes) {
    hn::StoreU(hn::Reverse(d, hn::LoadU(d, row + width - lanes - x)), d, reversed + x);
  }
  for (; channels == 3 && x + lanes <= width; x += lanes) {
    hn::Vec<decltype(d)> a, b, c;
    hn::LoadInterleaved3(d, row + 3 * (width - lanes - x), a, b, c);
    hn::StoreInterleaved3(hn::Reverse(d, a), hn::Reverse(d, b), hn::Reverse(d, c), d,
                          reversed + 3 * x);
  }
  for (; x < width; ++x) {
    for (size_t c = 0; c < channels; ++c)
      reversed[x * channels + c] = row[(width - 1 - x) * channels + c];
  }
}

void ReverseAnyRow(const ImageView& format, const uint8_t* row, uint8_t* reversed) {
  VisitSampleBits(format.depth, [&](auto sample) {
    using T = decltype(sample);
    ReversePixels(reinterpret_cast<const T*>(row), reinterpret_cast<T*>(reversed), format.width,
                  format.channels);
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ScaleDown);
HWY_EXPORT(ShiftWords);
HWY_EXPORT(ReverseAnyRow);

void ReverseRow(const ImageView& format, const uint8_t* row, uint8_t* reversed) {
  HWY_DYNAMIC_DISPATCH(ReverseAnyRow)(format, row, reversed);
}

void CopyShifted(const ImageView& source, const ImageView& target, int64_t x, int64_t y) {
  const int64_t left = std::max<int64_t>(x, 0), top = std::max<int64_t>(y, 0);
  const int64_t width = std::min<int64_t>(x + source.width, target.width) - left;
  const int64_t height = std::min<int64_t>(y + source.height, target.height) - top;
  if (width <= 0 || height <= 0) return;
  const ImageView from = source.Crop(left - x, top - y, width, height);
  const ImageView to = target.Crop(left, top, width, height);
  ParallelRows(height, from.RowBytes(), [&](size_t row) {
    std::memcpy(to.Row<uint8_t>(row), from.Row<uint8_t>(row), from.RowBytes());
  });
}

void FillOutsideRuns(const ImageView& image, Span<const Run> runs, const uint8_t* pixel) {
  const size_t size = image.PixelBytes();
  std::vector<uint8_t> full_row(image.RowBytes());
  for (size_t x = 0; x < image.width; ++x) std::memcpy(&full_row[x * size], pixel, size);
  ParallelRows(image.height, image.RowBytes(), [&](size_t y) {
    const auto fill = [&](size_t begin, size_t end) {
      std::memcpy(image.Row<uint8_t>(y) + begin * size, full_row.data(), (end - begin) * size);
    };
    const auto above = [&](const Run& run) { return static_cast<size_t>(run.y) < y; };
    size_t x = 0;
    for (const Run* run = std::partition_point(runs.begin(), runs.end(), above);
         run != runs.end() && static_cast<size_t>(run->y) == y; x = run++->end) {
      fill(x, run->begin);
    }
    fill(x, image.width);
  });
}

void ShiftDepth(const ImageView& source, const ImageView& target, int bits) {
  ParallelPixels(source, [&](size_t first, size_t pixels) {
    const uint8_t* in = PixelAt(source, first);
    uint8_t* out = PixelAt(target, first);
    const size_t samples = pixels * source.channels;
    if (source.depth == Depth::kU16 && target.depth == Depth::kU8 && bits < 16) {
      return HWY_DYNAMIC_DISPATCH(ShiftWords)(PixelAt<uint16_t>(source, first), out, samples, bits);
    }
    alignas(64) double block[kDoubleBlock];
    for (size_t at = 0; at < samples; at += kDoubleBlock) {
      const size_t count = std::min(kDoubleBlock, samples - at);
      const bool floors = source.depth != Depth::kF32;
      LoadDoubles(source.depth, in + at * SampleBytes(source.depth), count, block);
      HWY_DYNAMIC_DISPATCH(ScaleDown)(block, count, std::ldexp(1.0, -bits), floors);
      StoreDoubles(block, count, target.depth, out + at * SampleBytes(target.depth));
    }
  });
}

}  // namespace graticule
#endif
