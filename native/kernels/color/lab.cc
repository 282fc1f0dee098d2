#include "kernels/color/lab.h"

#include <vector>

#include "kernels/core/targets.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color/lab.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/color/difference-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

constexpr size_t kBlock = 256;

struct LabBlock {
  alignas(64) float planes[3][kBlock];

  HWY_INLINE Triple At(size_t i) const {
    const Floats d;
    return {hn::Load(d, planes[0] + i), hn::Load(d, planes[1] + i), hn::Load(d, planes[2] + i)};
  }
  HWY_INLINE void Put(size_t i, const Triple& lab) {
    hn::Store(lab.first, Floats(), planes[0] + i);
    hn::Store(lab.second, Floats(), planes[1] + i);
    hn::Store(lab.third, Floats(), planes[2] + i);
  }
};

// Linear sRGB to XYZ, each as a share of white's, and back.
constexpr float kToXyz[3][3] = {{0.4339499f, 0.3762098f, 0.1898403f},
                                {0.2126729f, 0.7151521f, 0.0721750f},
                                {0.0177566f, 0.1094680f, 0.8727754f}};
constexpr float kToRgb[3][3] = {{3.0799551f, -1.5371390f, -0.5428161f},
                                {-0.9212586f, 1.8760111f, 0.0452475f},
                                {0.0528874f, -0.2040259f, 1.1511385f}};
// Lab's cube root gives way to a straight line below this value of its own.
constexpr float kKnee = 6 / 29.0f, kToe = 4 / 29.0f, kToeSlope = 3 * kKnee * kKnee;

// Each row sums to 1, so working from the middle value keeps a gray exactly gray.
HWY_INLINE FloatVec Mix(const float* row, const Triple& v) {
  const auto partial = hn::MulAdd(hn::Sub(v.first, v.second), Splat(row[0]), v.second);
  return hn::MulAdd(hn::Sub(v.third, v.second), Splat(row[2]), partial);
}

// Newton's steps towards the reciprocal of the cube root need no division.
HWY_INLINE FloatVec Compress(FloatVec t) {
  const hn::RebindToSigned<Floats> di;
  const auto bits = hn::ConvertTo(Floats(), hn::BitCast(di, t));
  const auto guess = hn::NegMulAdd(bits, Splat(1 / 3.0f), Splat(1419915300.0f));
  auto r = hn::BitCast(Floats(), hn::ConvertInRangeTo(di, guess));
  const auto third = hn::Mul(t, Splat(1 / 3.0f));
  for (int i = 0; i < 3; ++i) {
    r = hn::Mul(r, hn::NegMulAdd(hn::Mul(third, r), hn::Mul(r, r), Splat(4 / 3.0f)));
  }
  return hn::IfThenElse(hn::Gt(t, Splat(kKnee * kKnee * kKnee)), hn::Mul(hn::Mul(t, r), r),
                        hn::MulAdd(t, Splat(1 / kToeSlope), Splat(kToe)));
}

HWY_INLINE FloatVec Expand(FloatVec f) {
  return hn::IfThenElse(hn::Gt(f, Splat(kKnee)), hn::Mul(hn::Mul(f, f), f),
                        hn::Mul(hn::Sub(f, Splat(kToe)), Splat(kToeSlope)));
}

HWY_INLINE FloatVec EncodeSrgb(FloatVec light) {
  const auto safe =
      hn::Min(hn::IfThenElse(hn::Gt(light, Splat(0.003f)), light, Splat(0.003f)), Splat(1));
  const auto power = Exponential(Floats(), hn::Mul(NaturalLog(Floats(), safe), Splat(1 / 2.4f)));
  return hn::IfThenElse(hn::Gt(light, Splat(0.0031308f)),
                        hn::MulSub(power, Splat(1.055f), Splat(0.055f)),
                        hn::Mul(light, Splat(12.92f)));
}

// The light that each sRGB value stands for.
template <class T>
const float* LinearLight() {
  static const std::vector<float> table = [] {
    std::vector<float> light(size_t{std::numeric_limits<T>::max()} + 1);
    for (size_t i = 0; i < light.size(); ++i) {
      const double v = i / (light.size() - 1.0);
      light[i] = v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4);
    }
    return light;
  }();
  return table.data();
}

// Parting the channels takes a load for each sample anyway, so the table costs nothing more.
template <class T>
void SplitLight(const T* in, size_t count, LabBlock& block) {
  const float* light = LinearLight<T>();
  for (size_t i = 0; i < count; ++i) {
    for (size_t c = 0; c < 3; ++c) block.planes[c][i] = light[in[3 * i + c]];
  }
}

void LoadLab(const ImageView& image, size_t first, size_t count, LabBlock& block) {
  const size_t lanes = hn::Lanes(Floats());
  for (auto& plane : block.planes)
    std::fill(plane + count, plane + hwy::RoundUpTo(count, lanes), 0);
  if (image.depth == Depth::kF32) {
    const float* in = PixelAt<float>(image, first);
    for (size_t i = 0; i < 3 * count; ++i) block.planes[i % 3][i / 3] = in[i];
    return;
  }
  if (image.depth == Depth::kU8)
    SplitLight(PixelAt(image, first), count, block);
  else
    SplitLight(PixelAt<uint16_t>(image, first), count, block);
  for (size_t i = 0; i < count; i += lanes) {
    const Triple rgb = block.At(i);
    const auto x = Compress(Mix(kToXyz[0], rgb)), y = Compress(Mix(kToXyz[1], rgb));
    const auto z = Compress(Mix(kToXyz[2], rgb));
    const auto lightness = hn::Mul(hn::Sub(y, Splat(kToe)), Splat(116));
    block.Put(i, {hn::Min(lightness, Splat(100)), hn::Mul(hn::Sub(x, y), Splat(500)),
                  hn::Mul(hn::Sub(y, z), Splat(200))});
  }
}

template <class T>
void StoreColors(const LabBlock& block, size_t count, T* out) {
  const hn::Rebind<T, Floats> d;
  T samples[3 * kBlock];
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const Triple lab = block.At(i);
    if constexpr (hwy::IsFloat<T>()) {
      hn::StoreInterleaved3(lab.first, lab.second, lab.third, d, samples + 3 * i);
    } else {
      const auto y = hn::MulAdd(lab.first, Splat(1 / 116.0f), Splat(kToe));
      const Triple xyz{Expand(hn::MulAdd(lab.second, Splat(1 / 500.0f), y)), Expand(y),
                       Expand(hn::NegMulAdd(lab.third, Splat(1 / 200.0f), y))};
      const auto channel = [&](size_t c) HWY_ATTR {
        const auto full = Splat(std::numeric_limits<T>::max());
        return FromFloat<T>(Floats(), hn::Mul(EncodeSrgb(Mix(kToRgb[c], xyz)), full));
      };
      hn::StoreInterleaved3(channel(0), channel(1), channel(2), d, samples + 3 * i);
    }
  }
  std::copy_n(samples, 3 * count, out);
}

void ConvertColors(const ImageView& source, const ImageView& target) {
  ParallelBlocks(source, kBlock, [&](size_t first, size_t count) {
    LabBlock block;
    LoadLab(source, first, count, block);
    if (target.depth == Depth::kU8) return StoreColors(block, count, PixelAt(target, first));
    if (target.depth == Depth::kU16)
      return StoreColors(block, count, PixelAt<uint16_t>(target, first));
    StoreColors(block, count, PixelAt<float>(target, first));
  });
}

void MeasureDifferences(const ImageView& sample, const ImageView& reference,
                        DifferenceFormula formula, const ImageView& target) {
  LabBlock constant;
  LoadLab(reference, 0, 1, constant);
  for (auto& plane : constant.planes) std::fill(plane + 1, plane + kBlock, plane[0]);
  ParallelBlocks(sample, kBlock, [&](size_t first, size_t count) HWY_ATTR {
    LabBlock samples, own;
    LoadLab(sample, first, count, samples);
    if (PixelCount(reference) > 1) LoadLab(reference, first, count, own);
    const LabBlock& references = PixelCount(reference) > 1 ? own : constant;
    float distances[kBlock];
    for (size_t i = 0; i < count; i += hn::Lanes(Floats())) {
      hn::StoreU(Difference(formula, references.At(i), samples.At(i)), Floats(), distances + i);
    }
    std::copy_n(distances, count, PixelAt<float>(target, first));
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ConvertColors);
HWY_EXPORT(MeasureDifferences);

void ConvertLab(const ImageView& source, const ImageView& target) {
  HWY_DYNAMIC_DISPATCH(ConvertColors)(source, target);
}

void ColorDifference(const ImageView& sample, const ImageView& reference, DifferenceFormula formula,
                     const ImageView& target) {
  HWY_DYNAMIC_DISPATCH(MeasureDifferences)(sample, reference, formula, target);
}

}  // namespace graticule
#endif
