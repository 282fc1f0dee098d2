#include "kernels/color/spectrum.h"

#include <mutex>

#include "kernels/color/hue.h"
#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/spectrum.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

void BinColorRow(const uint8_t* rgb, size_t width, const ColorBinning& binning, uint8_t* bins) {
  constexpr size_t kStrip = 512;
  const hn::ScalableTag<uint8_t> d;
  const hn::RepartitionToWide<decltype(d)> dw;
  const auto k = [&](size_t value) HWY_ATTR { return hn::Set(d, static_cast<uint8_t>(value)); };
  const auto sector_of = [&](auto hue) HWY_ATTR {
    const auto sectors = hn::Set(dw, static_cast<uint16_t>(binning.sectors));
    return hn::ShiftRight<8>(hn::MulAdd(hue, sectors, hn::Set(dw, 128)));
  };
  const auto black = k(2 * binning.sectors), white = k(2 * binning.sectors + 1);
  uint8_t hsl[3 * kStrip] = {};
  for (size_t x = 0; x < width; x += kStrip) {
    const size_t count = std::min(kStrip, width - x);
    RgbRowToHsl(rgb + 3 * x, hsl, count);
    const uint8_t* next_hsl = hsl;
    MapPixels<3, 1>(
        rgb + 3 * x, bins + x, count, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
          hn::Vec<decltype(d)> r, g, b, hue, saturation, luminance;
          hn::LoadInterleaved3(d, in, r, g, b);
          hn::LoadInterleaved3(d, next_hsl, hue, saturation, luminance);
          next_hsl += 3 * hn::Lanes(d);
          const auto sector =
              hn::BitCast(d, hn::Or(sector_of(hn::PromoteEvenTo(dw, hue)),
                                    hn::ShiftLeft<8>(sector_of(hn::PromoteOddTo(dw, hue)))));
          const auto vivid =
              hn::IfThenZeroElse(hn::Eq(sector, k(binning.sectors)), hn::Add(sector, sector));
          auto bin = hn::IfThenElse(hn::Lt(saturation, k(binning.vivid_from)), hn::Add(vivid, k(1)),
                                    vivid);
          bin = hn::IfThenElse(hn::Lt(saturation, k(25)),
                               hn::IfThenElse(hn::Lt(luminance, k(128)), black, white), bin);
          hn::StoreU(hn::IfThenElse(hn::Lt(hn::Max(hn::Max(r, g), b), k(40)), black, bin), d, out);
        });
  }
}

void MixRow(const uint8_t* rgb, size_t width, const std::array<float, 4>& weights, uint8_t* gray) {
  const hn::ScalableTag<uint8_t> d;
  const hn::ScalableTag<int32_t> di;
  const hn::ScalableTag<float> df;
  const auto red = hn::Set(df, weights[0]), green = hn::Set(df, weights[1]);
  const auto blue = hn::Set(df, weights[2]), offset = hn::Set(df, weights[3] + 0.5f);
  MapPixels<3, 1>(rgb, gray, width, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    hn::Vec<decltype(d)> r, g, b;
    hn::LoadInterleaved3(d, in, r, g, b);
    // One byte of every 32-bit lane at a time, so that no pixel has to change lanes.
    auto mixed = hn::Zero(di);
    HWY_UNROLL(4)
    for (int shift = 0; shift < 32; shift += 8) {
      const auto byte = [&](auto channel) HWY_ATTR {
        const auto shifted = hn::ShiftRightSame(hn::BitCast(di, channel), shift);
        return hn::ConvertTo(df, hn::And(shifted, hn::Set(di, 255)));
      };
      const auto sum =
          hn::MulAdd(byte(b), blue, hn::MulAdd(byte(g), green, hn::MulAdd(byte(r), red, offset)));
      const auto value = hn::ConvertInRangeTo(di, hn::Clamp(sum, hn::Zero(df), hn::Set(df, 255)));
      mixed = hn::Or(mixed, hn::ShiftLeftSame(value, shift));
    }
    hn::StoreU(hn::BitCast(d, mixed), d, out);
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(BinColorRow);
HWY_EXPORT(MixRow);

namespace {

// Four bytes are one move, so all but the last pixel take a byte along that the next overwrites.
void PickPixels(const uint8_t* row, size_t stride, size_t count, uint8_t* picked) {
  HWY_UNROLL(4)
  for (size_t i = 1; i < count; ++i, row += 3 * stride, picked += 3) hwy::CopyBytes<4>(row, picked);
  hwy::CopyBytes<3>(row, picked);
}

}  // namespace

void BinColors(const ImageView& rgb, const ColorBinning& binning, size_t stride,
               const ImageView& bins) {
  ParallelFor(bins.height, RowGrain(3 * bins.width), [&](size_t begin, size_t end) {
    const Scratch<uint8_t> picked(3 * bins.width);
    for (size_t y = begin; y < end; ++y) {
      const uint8_t* row = rgb.Row<uint8_t>(y * stride);
      if (stride > 1) PickPixels(row, stride, bins.width, picked.data());
      HWY_DYNAMIC_DISPATCH(BinColorRow)
      (stride > 1 ? picked.data() : row, bins.width, binning, bins.Row<uint8_t>(y));
    }
  });
}

void AddColors(const uint8_t* rgb, size_t count, const ColorBinning& binning, ColorCounts& counts) {
  uint8_t bins[512];
  for (size_t first = 0; first < count; first += sizeof bins) {
    const size_t some = std::min(sizeof bins, count - first);
    HWY_DYNAMIC_DISPATCH(BinColorRow)(rgb + 3 * first, some, binning, bins);
    for (size_t i = 0; i < some; ++i) ++counts[bins[i]];
  }
}

std::array<double, kMostColorBins> CountColors(const ImageView& rgb, Span<const Run> runs,
                                               const ColorBinning& binning) {
  std::array<double, kMostColorBins> totals{};
  std::mutex mutex;
  ParallelFor(runs.size, RowGrain(rgb.RowBytes()), [&](size_t first, size_t last) {
    ColorCounts counts{};
    for (const auto [y, begin, end] : Span<const Run>{runs.data + first, last - first}) {
      AddColors(rgb.Row<uint8_t>(y) + 3 * begin, end - begin, binning, counts);
    }
    const std::lock_guard lock(mutex);
    for (size_t bin = 0; bin < kMostColorBins; ++bin) totals[bin] += counts[bin];
  });
  return totals;
}

void MixChannels(const ImageView& rgb, const std::array<float, 4>& weights, const ImageView& gray) {
  ParallelRows(rgb.height, rgb.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(MixRow)(rgb.Row<uint8_t>(y), rgb.width, weights, gray.Row<uint8_t>(y));
  });
}

}  // namespace graticule
#endif
