#include "kernels/color/hue.h"

#include "kernels/core/targets.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/hue.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"
#include "kernels/image/luminance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Bytes = hn::ScalableTag<uint8_t>;
using Floats = hn::ScalableTag<float>;
using Ints = hn::RebindToSigned<Floats>;
using ByteVec = hn::Vec<Bytes>;

// Working on byte kByte of each 32-bit lane needs no shuffles between lanes.
template <int kByte>
HWY_INLINE hn::Vec<Floats> ByteAsFloat(ByteVec bytes) {
  const auto shifted = hn::ShiftRight<8 * kByte>(hn::BitCast(Ints(), bytes));
  return hn::ConvertTo(Floats(), hn::And(shifted, hn::Set(Ints(), 255)));
}

template <int kByte>
HWY_INLINE void TruncateToByte(hn::Vec<Floats> values, ByteVec& bytes) {
  const auto placed = hn::ShiftLeft<8 * kByte>(hn::ConvertInRangeTo(Ints(), values));
  bytes = hn::Or(bytes, hn::BitCast(Bytes(), placed));
}

// A pixel within its sixth of the hue circle.
struct Sextant {
  ByteVec low, chroma;
  ByteVec progress;  // from 0 at the sixth's start to `chroma` at its end
  ByteVec rise;      // of the middle channel over the lowest, where saturation counts it
  ByteVec thirds;    // the fraction of the hue at the sixth's centre
};

// `turn` is the hue's distance from the sixth's centre, plus 32. It is (128 / pi) atan(u / sqrt 3),
// and the polynomial's error is below the least distance of any 8-bit colour from a rounding tie.
template <int kByte>
HWY_INLINE void TurnAndSaturation(const Sextant& pixel, float low_weight, ByteVec& turn,
                                  ByteVec& saturation) {
  const auto k = [](float value) HWY_ATTR { return hn::Set(Floats(), value); };
  const auto chroma = ByteAsFloat<kByte>(pixel.chroma);
  const auto excess = hn::Add(chroma, ByteAsFloat<kByte>(pixel.rise));
  const auto total = hn::MulAdd(ByteAsFloat<kByte>(pixel.low), k(low_weight), excess);
  const auto reciprocal = hn::Div(k(1), hn::Max(hn::Mul(chroma, total), k(1)));
  const auto share = hn::Mul(hn::Mul(excess, chroma), reciprocal);
  TruncateToByte<kByte>(hn::MulAdd(share, k(255), k(0.5002f)), saturation);

  const auto centred = hn::MulSub(ByteAsFloat<kByte>(pixel.progress), k(2), chroma);
  const auto u = hn::Mul(hn::Mul(centred, total), reciprocal), square = hn::Mul(u, u);
  auto series = k(-0.00387715357f);
  for (const float term : {0.0271651846f, -0.121676009f, 0.521972832f, -2.61361471f, 23.523363f}) {
    series = hn::MulAdd(series, square, k(term));
  }
  const auto centre = hn::MulAdd(ByteAsFloat<kByte>(pixel.thirds), k(1 / 3.0f), k(32.5f));
  TruncateToByte<kByte>(hn::MulAdd(series, u, centre), turn);
}

HWY_INLINE ByteVec MeanOfBytes(ByteVec r, ByteVec g, ByteVec b) {
  const hn::RepartitionToWide<Bytes> d;
  const auto third = [&](auto x, auto y, auto z) HWY_ATTR {
    return hn::MulHigh(hn::Add(hn::Add(x, y), hn::Add(z, hn::Set(d, 1))), hn::Set(d, 21846));
  };
  const auto even =
      third(hn::PromoteEvenTo(d, r), hn::PromoteEvenTo(d, g), hn::PromoteEvenTo(d, b));
  const auto odd = third(hn::PromoteOddTo(d, r), hn::PromoteOddTo(d, g), hn::PromoteOddTo(d, b));
  return hn::BitCast(Bytes(), hn::Or(even, hn::ShiftLeft<8>(odd)));
}

void ToHueSpace(const uint8_t* rgb, uint8_t* target, size_t count, HueSpace space,
                uint8_t hue_offset) {
  const Bytes d;
  const bool is_hsv = space == HueSpace::kHsv;
  MapPixels<3, 3>(rgb, target, count, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    const auto k = [&](int value) HWY_ATTR { return hn::Set(d, static_cast<uint8_t>(value)); };
    ByteVec r, g, b;
    hn::LoadInterleaved3(d, in, r, g, b);
    const auto high = hn::Max(hn::Max(r, g), b), low = hn::Min(hn::Min(r, g), b);
    const auto middle = hn::Xor(hn::Xor3(r, g, b), hn::Xor(high, low));
    const auto r_over_g = hn::Gt(r, g), g_over_b = hn::Gt(g, b), r_over_b = hn::Gt(r, b);
    const auto g_at_an_end = hn::Xor(r_over_g, g_over_b), r_in_middle = hn::Xor(r_over_g, r_over_b);
    const auto by_middle = [&](auto if_g, auto if_r, auto if_b) HWY_ATTR {
      return hn::IfThenElse(g_at_an_end, hn::IfThenElse(r_in_middle, if_r, if_b), if_g);
    };
    const auto centre = by_middle(hn::IfThenElse(r_over_b, k(21 - 32), k(149 - 32)),
                                  hn::IfThenElse(g_over_b, k(64 - 32), k(192 - 32)),
                                  hn::IfThenElse(r_over_g, k(234 - 32), k(106 - 32)));
    const auto rise = hn::Sub(middle, low), chroma = hn::Sub(high, low);
    const auto rising = hn::Xor(g_at_an_end, r_over_b);
    const Sextant pixel{low, chroma, hn::IfThenElse(rising, rise, hn::Sub(high, middle)),
                        is_hsv ? k(0) : rise, by_middle(k(1), k(0), k(2))};
    ByteVec turn = k(0), saturation = k(0);
    const float low_weight = is_hsv ? 1 : 3;
    TurnAndSaturation<0>(pixel, low_weight, turn, saturation);
    TurnAndSaturation<1>(pixel, low_weight, turn, saturation);
    TurnAndSaturation<2>(pixel, low_weight, turn, saturation);
    TurnAndSaturation<3>(pixel, low_weight, turn, saturation);
    const auto hue = hn::IfThenZeroElse(hn::Eq(high, low), hn::Add(centre, turn));
    auto brightness = high;
    if (space == HueSpace::kHsl) brightness = LuminanceOfBytes(d, r, g, b);
    if (space == HueSpace::kHsi) brightness = MeanOfBytes(r, g, b);
    hn::StoreInterleaved3(hn::Add(hue, k(hue_offset)), saturation, brightness, d, out);
  });
}

// With s the saturation's share, channel c is brightness (1 + s slopes[c]) / (1 + s slopes[3]).
void FromHueSpace(const uint8_t* source, uint8_t* rgb, size_t count, const float (*slopes)[256]) {
  const Floats df;
  const hn::Rebind<uint8_t, Floats> d;
  MapPixels<3, 3>(source, rgb, count, hn::Lanes(d), [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
    hn::Vec<decltype(d)> hue, saturation, brightness;
    hn::LoadInterleaved3(d, in, hue, saturation, brightness);
    const auto weight = [&](size_t c) HWY_ATTR {
      const auto slope = hn::GatherIndex(df, slopes[c], hn::PromoteTo(Ints(), hue));
      return hn::MulAdd(ToFloat(df, saturation), slope, hn::Set(df, 255));
    };
    const auto scale = hn::Div(ToFloat(df, brightness), weight(3));
    const auto channel = [&](size_t c)
                             HWY_ATTR { return FromFloat<uint8_t>(df, hn::Mul(weight(c), scale)); };
    hn::StoreInterleaved3(channel(0), channel(1), channel(2), d, out);
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ToHueSpace);
HWY_EXPORT(FromHueSpace);

void RgbToHueSpace(const ImageView& rgb, const ImageView& target, HueSpace space,
                   uint8_t hue_offset) {
  ParallelPixels(rgb, [&](size_t first, size_t count) {
    uint8_t* out = PixelAt(target, first);
    HWY_DYNAMIC_DISPATCH(ToHueSpace)(PixelAt(rgb, first), out, count, space, hue_offset);
  });
}

void HueSpaceToRgb(const ImageView& source, const ImageView& rgb, HueSpace space,
                   uint8_t hue_offset) {
  constexpr double kTurn = 6.283185307179586;
  float slopes[4][256];
  for (int hue = 0; hue < 256; ++hue) {
    double u[3];
    for (int c = 0; c < 3; ++c) u[c] = std::cos(kTurn * ((hue - hue_offset) / 256.0 - c / 3.0));
    const auto [low, high] = std::minmax({u[0], u[1], u[2]});
    for (int c = 0; c < 3; ++c) {
      slopes[c][hue] = space == HueSpace::kHsv ? (u[c] - high) / (high - low) : -u[c] / low;
    }
    const double luminance = -(0.299 * u[0] + 0.587 * u[1] + 0.114 * u[2]) / low;
    slopes[3][hue] = space == HueSpace::kHsl ? luminance : 0;
  }
  ParallelPixels(source, [&](size_t first, size_t count) {
    HWY_DYNAMIC_DISPATCH(FromHueSpace)(PixelAt(source, first), PixelAt(rgb, first), count, slopes);
  });
}

}  // namespace graticule
#endif
