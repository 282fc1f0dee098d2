// The CIE's colour differences, on vectors of Lab colours. Include after hwy/highway.h.
#if defined(GRATICULE_DIFFERENCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_DIFFERENCE_INL_H
#undef GRATICULE_DIFFERENCE_INL_H
#else
#define GRATICULE_DIFFERENCE_INL_H
#endif

#include "kernels/color/lab.h"
#include "kernels/pixels/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Floats = hn::ScalableTag<float>;
using FloatVec = hn::Vec<Floats>;

struct Triple {
  FloatVec first, second, third;
};

HWY_INLINE FloatVec Splat(float value) { return hn::Set(Floats(), value); }
HWY_INLINE FloatVec Square(FloatVec v) { return hn::Mul(v, v); }

// Hues are kept as unit vectors, which spares the formulas their trigonometry.
struct Planar {
  FloatVec x, y;

  HWY_INLINE FloatVec Length() const { return hn::Sqrt(hn::MulAdd(x, x, Square(y))); }
  // Of a vector of that length. A null vector stays null.
  HWY_INLINE Planar Unit(FloatVec length) const {
    const auto scale = hn::Div(Splat(1), hn::Max(length, Splat(1e-20f)));
    return {hn::Mul(x, scale), hn::Mul(y, scale)};
  }
  HWY_INLINE Planar TurnedBy(const Planar& by) const {
    return {hn::MulSub(x, by.x, hn::Mul(y, by.y)), hn::MulAdd(x, by.y, hn::Mul(y, by.x))};
  }
  HWY_INLINE FloatVec Dot(float along_x, float along_y) const {
    return hn::MulAdd(x, Splat(along_x), hn::Mul(y, Splat(along_y)));
  }
};

// From the first colour to the second.
struct ChromaticStep {
  FloatVec first_chroma, second_chroma;
  FloatVec hue_difference;  // the signed distance across the hues
  Planar mean_hue;

  HWY_INLINE ChromaticStep(const Planar& from, const Planar& to)
      : first_chroma(from.Length()), second_chroma(to.Length()) {
    const Planar u = from.Unit(first_chroma), v = to.Unit(second_chroma);
    const Planar chord{hn::Sub(v.x, u.x), hn::Sub(v.y, u.y)};
    const auto ahead = hn::Mul(from.x, to.y), behind = hn::Mul(from.y, to.x);
    // Between opposite hues the way that does not pass 0 degrees is taken.
    const auto tie = hn::IfThenElse(hn::Eq(u.y, Splat(0)), u.x, u.y);
    const auto sense = hn::IfThenElse(hn::Eq(ahead, behind), tie, hn::Sub(ahead, behind));
    const auto sign = hn::CopySignToAbs(Splat(1), sense);
    const auto radius = hn::Sqrt(hn::Mul(first_chroma, second_chroma));
    hue_difference = hn::Mul(hn::Mul(sign, radius), chord.Length());
    // The sum and the chord's normal both point at the mean, and they never vanish together.
    const Planar middle{hn::MulAdd(sign, chord.y, hn::Add(u.x, v.x)),
                        hn::NegMulAdd(sign, chord.x, hn::Add(u.y, v.y))};
    mean_hue = middle.Unit(middle.Length());
  }
};

// sqrt(C^7 / (C^7 + 25^7))
HWY_INLINE FloatVec Vividness(FloatVec chroma) {
  const auto c = hn::Mul(chroma, Splat(1 / 25.0f)),
             seventh = hn::Mul(Square(hn::Mul(Square(c), c)), c);
  return hn::Sqrt(hn::Div(seventh, hn::Add(seventh, Splat(1))));
}

// 1 - 0.17 cos(h - 30) + 0.24 cos(2h) + 0.32 cos(3h + 6) - 0.20 cos(4h - 63)
HWY_INLINE FloatVec HueWeight(const Planar& hue) {
  const Planar twice = hue.TurnedBy(hue), thrice = twice.TurnedBy(hue),
               four = twice.TurnedBy(twice);
  const auto low =
      hn::Add(hue.Dot(-0.14722432f, -0.085f), hn::MulAdd(twice.x, Splat(0.24f), Splat(1)));
  const auto high =
      hn::Add(thrice.Dot(0.31824701f, -0.03344911f), four.Dot(-0.0907981f, -0.1782013f));
  return hn::Add(low, high);
}

// sin(60 exp(-((h - 275) / 25)^2)), in degrees. It is nothing a right angle away from 275.
HWY_INLINE FloatVec BlueRotation(const Planar& hue) {
  const auto cosine = hue.Dot(0.08715574f, -0.9961947f), sine = hue.Dot(0.9961947f, 0.08715574f);
  const auto rise = hn::Add(hn::Max(cosine, Splat(0)), Splat(1));
  const auto quarter_tangent = hn::Div(sine, hn::Add(rise, hn::Sqrt(hn::Add(rise, rise))));
  auto arc = Splat(0);
  for (const float term : {-1 / 11.0f, 1 / 9.0f, -1 / 7.0f, 1 / 5.0f, -1 / 3.0f, 1.0f}) {
    arc = hn::MulAdd(arc, Square(quarter_tangent), Splat(term));
  }
  const auto widths = hn::Mul(hn::Mul(arc, quarter_tangent), Splat(4 * 57.29578f / 25));
  const auto angle = hn::Mul(Exponential(Floats(), hn::Neg(Square(widths))), Splat(1.0471976f));
  auto series = Splat(0);
  for (const float term : {1 / 362880.0f, -1 / 5040.0f, 1 / 120.0f, -1 / 6.0f, 1.0f}) {
    series = hn::MulAdd(series, Square(angle), Splat(term));
  }
  return hn::IfThenElseZero(hn::Gt(cosine, Splat(0)), hn::Mul(series, angle));
}

HWY_INLINE FloatVec Ciede2000(const Triple& from, const Triple& to) {
  const auto mean = [](FloatVec a, FloatVec b)
                        HWY_ATTR { return hn::Mul(hn::Add(a, b), Splat(0.5f)); };
  const auto plain_chroma =
      mean(Planar{from.second, from.third}.Length(), Planar{to.second, to.third}.Length());
  const auto stretch = hn::NegMulAdd(Vividness(plain_chroma), Splat(0.5f), Splat(1.5f));
  const ChromaticStep step({hn::Mul(from.second, stretch), from.third},
                           {hn::Mul(to.second, stretch), to.third});
  const auto chroma = mean(step.first_chroma, step.second_chroma);
  const auto off_middle = Square(hn::Sub(mean(from.first, to.first), Splat(50)));
  const auto scaled = [](FloatVec difference, float slope, FloatVec by) HWY_ATTR {
    return hn::Div(difference, hn::MulAdd(by, Splat(slope), Splat(1)));
  };
  const auto l = scaled(hn::Sub(to.first, from.first), 0.015f,
                        hn::Div(off_middle, hn::Sqrt(hn::Add(off_middle, Splat(20)))));
  const auto c = scaled(hn::Sub(step.second_chroma, step.first_chroma), 0.045f, chroma);
  const auto h = scaled(step.hue_difference, 0.015f, hn::Mul(chroma, HueWeight(step.mean_hue)));
  const auto rotation = hn::Mul(hn::Mul(Vividness(chroma), Splat(2)), BlueRotation(step.mean_hue));
  const auto squares = hn::MulAdd(l, l, hn::MulAdd(c, c, Square(h)));
  return hn::Sqrt(hn::NegMulAdd(rotation, hn::Mul(c, h), squares));
}

// CIE94 has the weights of the graphic arts, and takes them from the reference.
HWY_INLINE FloatVec Difference(DifferenceFormula formula, const Triple& reference,
                               const Triple& sample) {
  if (formula == DifferenceFormula::kCiede2000) return Ciede2000(reference, sample);
  Planar gap{hn::Sub(sample.second, reference.second), hn::Sub(sample.third, reference.third)};
  if (formula == DifferenceFormula::kCie94) {
    const ChromaticStep step({reference.second, reference.third}, {sample.second, sample.third});
    const auto chroma = step.first_chroma;
    gap = {
        hn::Div(hn::Sub(step.second_chroma, chroma), hn::MulAdd(chroma, Splat(0.045f), Splat(1))),
        hn::Div(step.hue_difference, hn::MulAdd(chroma, Splat(0.015f), Splat(1)))};
  }
  const auto lightness = hn::Sub(sample.first, reference.first);
  return hn::Sqrt(hn::MulAdd(lightness, lightness, hn::MulAdd(gap.x, gap.x, Square(gap.y))));
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
