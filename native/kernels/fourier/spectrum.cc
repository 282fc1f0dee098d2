#include "kernels/fourier/spectrum.h"

#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fourier/spectrum.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::spectral {
namespace {

using fourier::Gain;
using Floats = hn::Vec<hn::ScalableTag<float>>;
constexpr float kPi = 3.14159265f;

// Twice the square of a frequency in cycles per pixel, so that rho^2 is the sum of two of these.
double SquaredFrequency(size_t index, size_t length, bool is_centred) {
  const double steps = is_centred ? 1.0 * index - length / 2 : std::min(index, length - index);
  return 2 * (steps / length) * (steps / length);
}

void GainOfImage(const ImageView& source, const ImageView& target, Gain gain, double limit,
                 bool is_centred) {
  const size_t count = source.RowSamples();
  std::vector<float> columns(count + HWY_MAX_BYTES);
  for (size_t i = 0; i < count; ++i) columns[i] = SquaredFrequency(i / 2, source.width, is_centred);
  ParallelRows(source.height, source.RowBytes(), [&](size_t y) HWY_ATTR {
    const hn::ScalableTag<float> d;
    const double row = SquaredFrequency(y, source.height, is_centred);
    // A frequency exactly on the limit must not be lost to rounding.
    const auto most = hn::Set(d, limit * limit * (1 + 2e-7));
    const float* column = columns.data();
    MapPixels<1, 1>(source.Row<float>(y), target.Row<float>(y), count, hn::Lanes(d),
                    [&](const float* in, float* out) HWY_ATTR {
                      const auto squared = hn::Add(hn::LoadU(d, column), hn::Set(d, row));
                      column += hn::Lanes(d);
                      auto v = hn::LoadU(d, in);
                      if (gain == Gain::kUpTo) v = hn::IfThenElseZero(hn::Le(squared, most), v);
                      if (gain == Gain::kAbove) v = hn::IfThenElseZero(hn::Gt(squared, most), v);
                      if (gain == Gain::kRising) v = hn::Mul(v, hn::Sqrt(squared));
                      if (gain == Gain::kFalling) v = hn::NegMulAdd(v, hn::Sqrt(squared), v);
                      hn::StoreU(v, d, out);
                    });
  });
}

void ConjugateRow(const float* source, float* target, size_t width) {
  const hn::ScalableTag<float> d;
  MapPixels<1, 1>(source, target, 2 * width, hn::Lanes(d),
                  [d](const float* in, float* out) HWY_ATTR {
                    hn::StoreU(hn::OddEven(hn::Neg(hn::LoadU(d, in)), hn::LoadU(d, in)), d, out);
                  });
}

// Folds the angle to within pi / 8 of zero, where eight terms of the series are exact in floats.
HWY_INLINE Floats Atan2(Floats y, Floats x) {
  const hn::ScalableTag<float> d;
  const auto is_steep = hn::Gt(hn::Abs(y), hn::Abs(x));
  const auto less = hn::Abs(hn::IfThenElse(is_steep, x, y));
  const auto more = hn::Abs(hn::IfThenElse(is_steep, y, x));
  const auto is_diagonal = hn::Gt(less, hn::Mul(more, hn::Set(d, 0.41421356f)));
  const auto t = hn::Div(hn::IfThenElse(is_diagonal, hn::Sub(less, more), less),
                         hn::IfThenElse(is_diagonal, hn::Add(less, more), more));
  auto series = hn::Zero(d);
  for (int n = 15; n > 0; n -= 2)
    series = hn::NegMulAdd(series, hn::Mul(t, t), hn::Set(d, 1.0f / n));
  auto angle = hn::MulAdd(series, t, hn::IfThenElseZero(is_diagonal, hn::Set(d, kPi / 4)));
  angle = hn::IfThenElse(is_steep, hn::Sub(hn::Set(d, kPi / 2), angle), angle);
  angle = hn::IfThenElse(hn::Lt(x, hn::Zero(d)), hn::Sub(hn::Set(d, kPi), angle), angle);
  angle = hn::IfThenElse(hn::Lt(y, hn::Zero(d)), hn::Neg(angle), angle);
  return hn::IfThenZeroElse(hn::Eq(hn::Add(less, more), hn::Zero(d)), angle);
}

void PhaseRow(const float* source, float* phases, size_t width) {
  const hn::ScalableTag<float> d;
  MapPixels<2, 1>(source, phases, width, hn::Lanes(d), [d](const float* in, float* out) HWY_ATTR {
    Floats re, im;
    hn::LoadInterleaved2(d, in, re, im);
    hn::StoreU(Atan2(im, re), d, out);
  });
}

// The series for half of the angle, which is within pi / 2 of zero, and then the angle doubled.
HWY_INLINE void CosineAndSine(Floats angle, Floats& cosine, Floats& sine) {
  const hn::ScalableTag<float> d;
  const auto turns = hn::Round(hn::Mul(angle, hn::Set(d, 0.5f / kPi)));
  // Pi in two parts, the first so short that its product is exact.
  auto half = hn::NegMulAdd(turns, hn::Set(d, 3.140625f), hn::Mul(angle, hn::Set(d, 0.5f)));
  half = hn::NegMulAdd(turns, hn::Set(d, 9.6765359e-4f), half);
  const auto one = hn::Set(d, 1), squared = hn::Mul(half, half);
  auto c = one, s = one;
  for (int n = 12; n > 0; n -= 2) {
    c = hn::NegMulAdd(c, hn::Mul(squared, hn::Set(d, 1.0f / (n * (n - 1)))), one);
    s = hn::NegMulAdd(s, hn::Mul(squared, hn::Set(d, 1.0f / (n * (n + 1)))), one);
  }
  s = hn::Mul(s, half);
  cosine = hn::Mul(hn::Sub(c, s), hn::Add(c, s));
  sine = hn::Mul(hn::Add(s, s), c);
}

void PolarRow(const float* magnitudes, const float* phases, float* target, size_t width) {
  const hn::ScalableTag<float> d;
  size_t x = 0;
  MapPixels<1, 2>(phases, target, width, hn::Lanes(d), [&](const float* in, float* out) HWY_ATTR {
    const auto magnitude = hn::LoadN(d, magnitudes + x, width - x);
    x += hn::Lanes(d);
    Floats cosine, sine;
    CosineAndSine(hn::LoadU(d, in), cosine, sine);
    hn::StoreInterleaved2(hn::Mul(magnitude, cosine), hn::Mul(magnitude, sine), d, out);
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::spectral
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(GainTable, spectral::GainOfImage);
HWY_EXPORT_T(ConjugateTable, spectral::ConjugateRow);
HWY_EXPORT_T(PhaseTable, spectral::PhaseRow);
HWY_EXPORT_T(PolarTable, spectral::PolarRow);

void fourier::ApplyGain(const ImageView& source, const ImageView& target, Gain gain, double limit,
                        bool is_centred) {
  HWY_DYNAMIC_DISPATCH_T(GainTable)(source, target, gain, limit, is_centred);
}

void fourier::Conjugate(const ImageView& source, const ImageView& target) {
  ParallelRows(source.height, source.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH_T(ConjugateTable)
    (source.Row<float>(y), target.Row<float>(y), source.width);
  });
}

void fourier::PhaseOf(const ImageView& source, const ImageView& phases) {
  ParallelRows(source.height, source.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH_T(PhaseTable)(source.Row<float>(y), phases.Row<float>(y), source.width);
  });
}

void fourier::FromPolar(const ImageView& magnitudes, const ImageView& phases,
                        const ImageView& target) {
  ParallelRows(target.height, target.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH_T(PolarTable)
    (magnitudes.Row<float>(y), phases.Row<float>(y), target.Row<float>(y), target.width);
  });
}

}  // namespace graticule
#endif
