#include "kernels/io/samples.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/io/samples.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

// Shuffles as many whole pixels as fit in 16 bytes at a time. Gives the number of pixels done.
size_t PickInBlocks(const uint8_t* in, size_t stored_bytes, Span<const uint8_t> picks, uint8_t* out,
                    size_t width) {
  const hn::Full128<uint8_t> d;
  const size_t step = 16 / std::max(stored_bytes, picks.size);
  const size_t reach = hwy::DivCeil(size_t{16}, std::min(stored_bytes, picks.size));
  if (step == 0) return 0;
  uint8_t order[16] = {};
  for (size_t i = 0; i < step * picks.size; ++i) {
    order[i] = static_cast<uint8_t>(i / picks.size * stored_bytes + picks[i % picks.size]);
  }
  const auto shuffle = hn::LoadU(d, order);
  size_t x = 0;
  for (; x + reach <= width; x += step) {
    const auto stored = hn::LoadU(d, in + x * stored_bytes);
    hn::StoreU(hn::TableLookupBytes(stored, shuffle), d, out + x * picks.size);
  }
  return x;
}

template <class T>
void ShiftAndFlipSamples(T* samples, size_t count, int shift, T flip) {
  const hn::ScalableTag<T> d;
  MapPixels<1, 1>(samples, samples, count, hn::Lanes(d), [&](const T* in, T* out) HWY_ATTR {
    hn::StoreU(hn::Xor(hn::ShiftRightSame(hn::LoadU(d, in), shift), hn::Set(d, flip)), d, out);
  });
}

void ShiftAndFlipRow(const ImageView& image, size_t y, int shift, uint16_t flip) {
  if (image.depth == Depth::kU8) {
    ShiftAndFlipSamples<uint8_t>(image.Row<uint8_t>(y), image.RowSamples(), shift, flip & 255);
  } else {
    ShiftAndFlipSamples(image.Row<uint16_t>(y), image.RowSamples(), shift, flip);
  }
}

void DecodeYuvRow(const uint8_t* yuv, bool luma_first, uint8_t* rgb, size_t width) {
  const hn::ScalableTag<int16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  MapPixels<2, 3>(yuv, rgb, width, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    hn::Vec<decltype(d8)> first, second;
    hn::LoadInterleaved2(d8, in, first, second);
    // Six fractional bits, and half a level for rounding.
    const auto luma =
        hn::Add(hn::ShiftLeft<6>(hn::PromoteTo(d, luma_first ? first : second)), hn::Set(d, 32));
    const auto chroma =
        hn::ShiftLeft<8>(hn::Sub(hn::PromoteTo(d, luma_first ? second : first), hn::Set(d, 128)));
    const auto u = hn::DupEven(chroma), v = hn::DupOdd(chroma);
    const auto times = [&](hn::Vec<decltype(d)> value, double weight) HWY_ATTR {
      return hn::MulHigh(value, hn::Set(d, static_cast<int16_t>(weight * 16384)));
    };
    const auto level = [&](hn::Vec<decltype(d)> offset) HWY_ATTR {
      return hn::DemoteTo(d8, hn::ShiftRight<6>(hn::Add(luma, offset)));
    };
    hn::StoreInterleaved3(level(times(v, 1.402)),
                          level(hn::Add(times(u, -0.344136), times(v, -0.714136))),
                          level(times(u, 1.772)), d8, out);
  });
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(PickInBlocks);
HWY_EXPORT(ShiftAndFlipRow);
HWY_EXPORT(DecodeYuvRow);

void PickBytes(ByteRows source, size_t stored_bytes, Span<const uint8_t> picks,
               const ImageView& target) {
  bool is_copy = picks.size == stored_bytes;
  for (size_t i = 0; i < picks.size; ++i) is_copy = is_copy && picks[i] == i;
  ParallelRows(target.height, target.RowBytes(), [&](size_t y) {
    const uint8_t* in = source.Row(y);
    uint8_t* out = target.Row<uint8_t>(y);
    if (is_copy) {
      std::memmove(out, in, target.RowBytes());
      return;
    }
    size_t x = HWY_DYNAMIC_DISPATCH(PickInBlocks)(in, stored_bytes, picks, out, target.width);
    for (; x < target.width; ++x) {
      for (size_t i = 0; i < picks.size; ++i) {
        out[x * picks.size + i] = in[x * stored_bytes + picks[i]];
      }
    }
  });
}

void ShiftAndFlip(const ImageView& image, int shift, uint16_t flip) {
  ParallelRows(image.height, image.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(ShiftAndFlipRow)(image, y, shift, flip);
  });
}

void DecodeYuv422(ByteRows source, bool luma_first, const ImageView& rgb) {
  ParallelRows(rgb.height, rgb.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(DecodeYuvRow)(source.Row(y), luma_first, rgb.Row<uint8_t>(y), rgb.width);
  });
}

}  // namespace graticule
#endif
