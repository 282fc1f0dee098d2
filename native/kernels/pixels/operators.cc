// Operands of the target's depth are combined in their own lanes; all else goes through doubles.
#include "kernels/pixels/operators.h"

#include "kernels/core/targets.h"
#include "kernels/pixels/doubles.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/operators.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/pixels/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

// Whatever the processor's own rule, a NaN operand gives NaN.
template <class V>
HWY_INLINE V KeepNaN(V a, V b, V value) {
  if constexpr (hwy::IsFloat<hn::TFromV<V>>()) {
    return hn::IfThenElse(hn::IsEitherNaN(a, b), hn::Add(a, b), value);
  } else {
    return value;
  }
}

// Calls map(f) with the vector function of an operator up to kDistance.
template <class T, class Map>
HWY_INLINE void VisitSimple(Operator op, const Map& map) {
  using V = hn::Vec<hn::ScalableTag<T>>;
  const auto subtract = [](V a, V b) HWY_ATTR {
    if constexpr (hwy::IsFloat<T>())
      return hn::Sub(a, b);
    else
      return hn::SaturatedSub(a, b);
  };
  switch (op) {
    case Operator::kAdd:
      return map([](V a, V b) HWY_ATTR {
        if constexpr (hwy::IsFloat<T>())
          return hn::Add(a, b);
        else
          return hn::SaturatedAdd(a, b);
      });
    case Operator::kSubtract:
      return map(subtract);
    case Operator::kAverage:
      return map([](V a, V b) HWY_ATTR {
        const hn::ScalableTag<T> d;
        if constexpr (hwy::IsFloat<T>()) {
          return hn::MulAdd(a, hn::Set(d, 0.5), hn::Mul(b, hn::Set(d, 0.5)));
        } else {
          // AverageRound takes halves up, which for a negative mean is towards zero.
          const V up = hn::AverageRound(a, b), is_half = hn::And(hn::Xor(a, b), hn::Set(d, 1));
          if constexpr (!hwy::IsSigned<T>()) return up;
          return hn::Sub(up, hn::IfThenZeroElse(hn::Gt(up, hn::Zero(d)), is_half));
        }
      });
    case Operator::kMin:
      return map([](V a, V b) HWY_ATTR { return KeepNaN(a, b, hn::Min(a, b)); });
    case Operator::kMax:
      return map([](V a, V b) HWY_ATTR { return KeepNaN(a, b, hn::Max(a, b)); });
    default:
      return map([&](V a, V b) HWY_ATTR {
        if constexpr (hwy::IsFloat<T>())
          return hn::AbsDiff(a, b);
        else
          return subtract(hn::Max(a, b), hn::Min(a, b));
      });
  }
}

// Every bitwise operator is c0 ^ (c1 & a) ^ (c2 & b) ^ (c3 & a & b) for some four bits c.
void CombineBits(Operator op, const uint8_t* a, const uint8_t* b, uint8_t* out, size_t count,
                 bool stream) {
  constexpr int kTerms[] = {0b1000, 0b1001, 0b1110, 0b1111, 0b0110, 0b0111, 0b1010};
  const int terms = kTerms[static_cast<int>(op) - static_cast<int>(Operator::kAnd)];
  const hn::ScalableTag<uint8_t> d;
  const auto term = [&](int bit) HWY_ATTR { return hn::Set(d, (terms >> bit & 1) * 255); };
  const auto c0 = term(0), c1 = term(1), c2 = term(2), c3 = term(3);
  MapSamples(d, a, b, out, count, stream, [&](auto x, auto y) HWY_ATTR {
    return hn::Xor3(c0, hn::And(c2, y), hn::And(x, hn::Xor(c1, hn::And(c3, y))));
  });
}

void CombineAlike(Operator op, Depth depth, const uint8_t* a, const uint8_t* b, uint8_t* out,
                  size_t count, bool stream) {
  if (IsBitwise(op)) return CombineBits(op, a, b, out, count * SampleBytes(depth), stream);
  VisitDepth(depth, [&](auto sample) HWY_ATTR {
    using T = decltype(sample);
    if constexpr (!std::is_same_v<T, uint32_t>) {
      VisitSimple<T>(op, [&](const auto& f) HWY_ATTR {
        MapSamples(hn::ScalableTag<T>(), reinterpret_cast<const T*>(a),
                   reinterpret_cast<const T*>(b), reinterpret_cast<T*>(out), count, stream, f);
      });
    }
  });
}

using Doubles = hn::ScalableTag<double>;
using DoubleVec = hn::Vec<Doubles>;

// The remainder with the sign of a. Operands too far apart for a double's digits go to fmod.
HWY_INLINE DoubleVec Remainder(DoubleVec a, DoubleVec b) {
  const Doubles d;
  const auto quotient = hn::Trunc(hn::Div(a, b));
  const auto is_small_integer = [&](DoubleVec v) HWY_ATTR {
    return hn::And(hn::Eq(v, hn::Trunc(v)), hn::Lt(hn::Abs(v), hn::Set(d, 0x1p40)));
  };
  if (hn::AllTrue(d, hn::And(is_small_integer(a), is_small_integer(b)))) {
    return hn::NegMulAdd(quotient, b, a);
  }
  double x[hn::MaxLanes(d)], y[hn::MaxLanes(d)];
  hn::StoreU(a, d, x);
  hn::StoreU(b, d, y);
  for (size_t i = 0; i < hn::Lanes(d); ++i) x[i] = std::fmod(x[i], y[i]);
  return hn::LoadU(d, x);
}

// Pairs of lanes are complex numbers.
HWY_INLINE DoubleVec ComplexQuotient(DoubleVec a, DoubleVec b) {
  const auto squares = hn::Mul(b, b);
  return hn::Div(hn::MulComplexConj(a, b), hn::Add(squares, hn::Reverse2(Doubles(), squares)));
}

void CombineDoubles(Operator op, bool is_complex, double factor, const double* a, const double* b,
                    double* out, size_t count) {
  using V = DoubleVec;
  const Doubles d;
  const auto map = [&](const auto& f) HWY_ATTR {
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
      hn::Store(f(hn::Load(d, a + i), hn::Load(d, b + i)), d, out + i);
    }
  };
  const V k = hn::Set(d, factor);
  switch (op) {
    case Operator::kMultiply:
      if (is_complex) return map([](V x, V y) HWY_ATTR { return hn::MulComplex(x, y); });
      return map([](V x, V y) HWY_ATTR { return hn::Mul(x, y); });
    case Operator::kDivide:
      if (is_complex)
        return map([&](V x, V y) HWY_ATTR { return ComplexQuotient(hn::Mul(x, k), y); });
      return map([&](V x, V y) HWY_ATTR { return hn::Div(hn::Mul(x, k), y); });
    case Operator::kModulo:
      return map([](V x, V y) HWY_ATTR { return Remainder(x, y); });
    case Operator::kClearLess:
      return map([](V x, V y) HWY_ATTR { return hn::IfThenZeroElse(hn::Lt(x, y), x); });
    case Operator::kClearLessOrEqual:
      return map([](V x, V y) HWY_ATTR { return hn::IfThenZeroElse(hn::Le(x, y), x); });
    case Operator::kClearEqual:
      return map([](V x, V y) HWY_ATTR { return hn::IfThenZeroElse(hn::Eq(x, y), x); });
    case Operator::kClearGreaterOrEqual:
      return map([](V x, V y) HWY_ATTR { return hn::IfThenZeroElse(hn::Ge(x, y), x); });
    case Operator::kClearGreater:
      return map([](V x, V y) HWY_ATTR { return hn::IfThenZeroElse(hn::Gt(x, y), x); });
    default:
      return VisitSimple<double>(op, map);
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(CombineAlike);
HWY_EXPORT(CombineDoubles);

namespace {

// An operand that can be read in stretches: a constant is repeated to fill one.
class OperandReader {
 public:
  static constexpr size_t kRepeats = 8;

  OperandReader(const Operand& operand, const ImageView& target) : image_(operand.image) {
    if (image_) {
      is_alike_ = image_->depth == target.depth;
      return;
    }
    for (size_t i = 0; i < kDoubleBlock; ++i) block_[i] = operand.constant[i % target.channels];
    const size_t bytes = kDoubleBlock * SampleBytes(target.depth);
    StoreDoubles(block_, kDoubleBlock, target.depth, samples_);
    for (size_t i = 1; i < kRepeats; ++i) std::memcpy(samples_ + i * bytes, samples_, bytes);
    alignas(64) double stored[kDoubleBlock];
    LoadDoubles(target.depth, samples_, target.channels, stored);
    is_alike_ = std::equal(block_, block_ + target.channels, stored);
  }

  // Whether the target's depth holds it as it is.
  bool is_alike() const { return is_alike_; }

  const uint8_t* Samples(size_t first) const { return image_ ? PixelAt(*image_, first) : samples_; }

  const double* Doubles(size_t first, size_t count, double* block) const {
    if (!image_) return block_;
    LoadDoubles(image_->depth, PixelAt(*image_, first), count, block);
    return block;
  }

 private:
  alignas(64) double block_[kDoubleBlock];
  alignas(64) uint8_t samples_[kDoubleBlock * kRepeats * 4];
  const ImageView* image_;
  bool is_alike_;
};

}  // namespace

void Combine(Operator op, const Operand& a, const Operand& b, double factor,
             const ImageView& target) {
  const OperandReader left(a, target), right(b, target);
  const size_t channels = target.channels, block = kDoubleBlock / channels;
  const bool is_simple = op <= Operator::kDistance && target.depth != Depth::kU32;
  if (IsBitwise(op) || (is_simple && left.is_alike() && right.is_alike())) {
    const bool has_constant = !a.image || !b.image;
    const size_t stretch = has_constant ? block * OperandReader::kRepeats : PixelCount(target);
    return ParallelBlocks(target, stretch, [&](size_t first, size_t pixels) {
      HWY_DYNAMIC_DISPATCH(CombineAlike)
      (op, target.depth, left.Samples(first), right.Samples(first), PixelAt(target, first),
       pixels * channels, !has_constant && OutgrowsCache(target));
    });
  }
  ParallelBlocks(target, block, [&](size_t first, size_t pixels) {
    alignas(64) double x[kDoubleBlock], y[kDoubleBlock];
    const size_t count = pixels * channels;
    HWY_DYNAMIC_DISPATCH(CombineDoubles)
    (op, channels == 2, factor, left.Doubles(first, count, x), right.Doubles(first, count, y), x,
     count);
    StoreDoubles(x, count, target.depth, PixelAt(target, first));
  });
}

}  // namespace graticule
#endif
