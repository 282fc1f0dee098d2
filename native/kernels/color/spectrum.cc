#include "kernels/color/spectrum.h"

#include <mutex>

#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/spectrum.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"
#include "kernels/image/luminance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Bytes = hn::ScalableTag<uint8_t>;
using Words = hn::RepartitionToWide<Bytes>;
using ByteVec = hn::Vec<Bytes>;
using WordVec = hn::Vec<Words>;

// The even and the odd bytes of a vector, each in a 16-bit lane of its own.
struct Widened {
  WordVec even, odd;
};

HWY_INLINE Widened Widen(ByteVec bytes) {
  return {hn::PromoteEvenTo(Words(), bytes), hn::PromoteOddTo(Words(), bytes)};
}

HWY_INLINE ByteVec Narrow(WordVec even, WordVec odd) {
  return hn::BitCast(Bytes(), hn::Or(even, hn::ShiftLeft<8>(odd)));
}

// 1 where a > b, and otherwise 0.
template <class V>
HWY_INLINE V Exceeds(V a, V b) {
  return hn::Min(hn::SaturatedSub(a, b), hn::Set(hn::DFromV<V>(), 1));
}

class SaturationTest {
 public:
  // No excess is over 510, so holding the product there keeps it in 16 bits and changes no answer.
  explicit SaturationTest(RatioBound bound)
      : whole_(std::min<RatioBound>(bound >> 16, 510)),
        fraction_(bound & 0xFFFF),
        most_(std::min(255, 65535 / (whole_ + 1))) {}

  // 1 where excess / low reaches the bound.
  HWY_INLINE ByteVec operator()(const Widened& excess, ByteVec low) const {
    const auto passes = [&](WordVec n, WordVec m) HWY_ATTR {
      const auto part = hn::MulHigh(m, hn::Set(Words(), fraction_));
      return Exceeds(n, hn::MulAdd(m, hn::Set(Words(), whole_), part));
    };
    const Widened held = Widen(hn::Min(low, hn::Set(Bytes(), most_)));
    return Narrow(passes(excess.even, held.even), passes(excess.odd, held.odd));
  }

 private:
  const uint16_t whole_, fraction_;
  const uint8_t most_;
};

HWY_INLINE ByteVec SectorOf(ByteVec entry, ByteVec progress, ByteVec chroma,
                            const ColorBinning& binning) {
  const Words dw;
  const auto bytes_of = [&](WordVec index) HWY_ATTR {
    return hn::MulAdd(index, hn::Set(dw, 0x0202), hn::Set(dw, 0x0100));
  };
  const Widened entries = Widen(entry), chromas = Widen(chroma);
  const Widened picks{bytes_of(entries.even), bytes_of(entries.odd)};
  auto sector = hn::TableLookupBytes(hn::LoadDup128(Bytes(), binning.first_sector), entry);
  for (size_t i = 0; i < binning.start_count; ++i) {
    const auto starts = hn::LoadDup128(dw, binning.starts[i]);
    const auto limit = Narrow(hn::MulHigh(chromas.even, hn::TableLookupBytes(starts, picks.even)),
                              hn::MulHigh(chromas.odd, hn::TableLookupBytes(starts, picks.odd)));
    sector = hn::Add(sector, Exceeds(progress, limit));
  }
  sector =
      hn::Min(sector, hn::TableLookupBytes(hn::LoadDup128(Bytes(), binning.last_sector), entry));
  return hn::IfThenZeroElse(hn::Eq(sector, hn::Set(Bytes(), binning.sectors)), sector);
}

void BinColorRow(const uint8_t* rgb, size_t width, const ColorBinning& rules, uint8_t* bins) {
  const Bytes d;
  // A copy, which no store of a bin can be taken to change.
  const ColorBinning binning = rules;
  const SaturationTest is_colored(binning.colored), is_vivid(binning.vivid);
  const auto k = [&](size_t value) HWY_ATTR { return hn::Set(d, static_cast<uint8_t>(value)); };
  const auto black = k(2 * binning.sectors);
  MapPixels<3, 1>(rgb, bins, width, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    ByteVec r, g, b;
    hn::LoadInterleaved3(d, in, r, g, b);
    const auto high = hn::Max(hn::Max(r, g), b), low = hn::Min(hn::Min(r, g), b);
    const auto middle = hn::Xor(hn::Xor3(r, g, b), hn::Xor(high, low));
    const auto rise = hn::Sub(middle, low), chroma = hn::Sub(high, low);
    const auto r_over_g = Exceeds(r, g), g_over_b = Exceeds(g, b), r_over_b = Exceeds(r, b);
    const auto upper_bits = hn::Add(g_over_b, hn::Add(r_over_b, r_over_b));
    const auto entry = hn::Add(r_over_g, hn::Add(upper_bits, upper_bits));
    const auto falls = hn::Eq(hn::Xor3(r_over_g, g_over_b, r_over_b), k(0));
    const auto sector =
        SectorOf(entry, hn::IfThenElse(falls, hn::Sub(high, middle), rise), chroma, binning);

    const Widened chromas = Widen(chroma), rises = Widen(rise);
    const Widened excess{hn::Add(chromas.even, rises.even), hn::Add(chromas.odd, rises.odd)};
    const auto hued = hn::Add(hn::Add(sector, sector), hn::Xor(is_vivid(excess, low), k(1)));
    const auto gray = hn::Add(black, Exceeds(LuminanceOfBytes(d, r, g, b), k(127)));
    const auto bin = hn::IfThenElse(hn::Eq(is_colored(excess, low), k(0)), gray, hued);
    hn::StoreU(hn::IfThenElse(hn::Lt(high, k(40)), black, bin), d, out);
  });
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
