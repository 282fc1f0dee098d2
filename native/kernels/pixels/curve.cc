#include "kernels/pixels/curve.h"

#include "kernels/core/targets.h"
#include "kernels/pixels/doubles.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/curve.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/pixels/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Doubles = hn::ScalableTag<double>;
using DoubleVec = hn::Vec<Doubles>;

constexpr double kLog256 = 8 * kLog2;

HWY_INLINE DoubleVec Raise(DoubleVec t, double power) {
  const Doubles d;
  if (power == 1) return t;
  if (power == 2) return hn::Mul(t, t);
  if (power == 0.5) return hn::Sqrt(t);
  const auto logarithm = NaturalLog(d, hn::Max(t, hn::Set(d, 1e-300)));
  const auto exponent = hn::Max(hn::Mul(logarithm, hn::Set(d, power)), hn::Set(d, -700));
  return hn::IfThenElseZero(hn::Gt(t, hn::Zero(d)), Exponential(d, exponent));
}

// f for samples that lie `along` above the low end of a range `span` wide.
HWY_INLINE DoubleVec Shape(const ToneCurve& curve, DoubleVec along, DoubleVec span) {
  const Doubles d;
  const auto k = [&](double value) HWY_ATTR { return hn::Set(d, value); };
  if (curve.shape == CurveShape::kSteps) {
    const auto step = hn::Div(hn::Mul(along, k(curve.steps.size)), span);
    const auto place = hn::Min(step, k(curve.steps.size - 1.0));
    const auto index = hn::DemoteInRangeTo(hn::Rebind<int32_t, Doubles>(), place);
    return hn::GatherIndex(d, curve.steps.data,
                           hn::PromoteTo(hn::RebindToSigned<Doubles>(), index));
  }
  const auto t = hn::Div(along, span);
  if (curve.shape == CurveShape::kPower) return Raise(t, curve.power);
  if (curve.shape == CurveShape::kLog) {
    return hn::Div(NaturalLog(d, hn::MulAdd(t, k(255), k(1))), k(kLog256));
  }
  return hn::Div(hn::Sub(Exponential(d, hn::Mul(t, k(kLog256))), k(1)), k(255));
}

void CurveBlock(const ToneCurve& curve, bool rounds, double* block, size_t count) {
  const Doubles d;
  const auto width = hn::Set(d, curve.high - curve.low);
  const auto span = curve.high > curve.low ? width : hn::Set(d, 1);
  const auto rise = hn::Set(d, curve.last - curve.first), first = hn::Set(d, curve.first);
  // A result that should be exactly midway between integers then rounds alike on every processor.
  const auto nudge = hn::Set(d, rounds ? 1e-9 : 0);
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto v = hn::LoadU(d, block + i), gap = hn::Sub(v, hn::Set(d, curve.low));
    const auto along = hn::IfThenElseZero(hn::Gt(gap, hn::Zero(d)), hn::Min(gap, width));
    const auto value = hn::MulAdd(Shape(curve, along, span), rise, first);
    const auto nudged = hn::Add(value, hn::CopySignToAbs(nudge, value));
    hn::StoreU(hn::IfThenElse(hn::IsNaN(v), v, nudged), d, block + i);
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(CurveBlock);

void ApplyCurve(const ImageView& source, const ImageView& target, const ToneCurve& curve) {
  ParallelBlocks(source, kDoubleBlock / source.channels, [&](size_t first, size_t pixels) {
    alignas(64) double block[kDoubleBlock];
    const size_t count = pixels * source.channels;
    LoadDoubles(source.depth, PixelAt(source, first), count, block);
    HWY_DYNAMIC_DISPATCH(CurveBlock)(curve, target.depth != Depth::kF32, block, count);
    StoreDoubles(block, count, target.depth, PixelAt(target, first));
  });
}

}  // namespace graticule
#endif
