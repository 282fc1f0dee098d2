// One-dimensional Fourier transforms, one in each lane of a vector.
#if defined(GRATICULE_FOURIER_BATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_FOURIER_BATCH_INL_H
#undef GRATICULE_FOURIER_BATCH_INL_H
#else
#define GRATICULE_FOURIER_BATCH_INL_H
#endif

#include "hwy/cache_control.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"
#include "kernels/core/scratch.h"
#include "kernels/fourier/plan.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::spectral {
using fourier::Factor;
using fourier::Plan;
using fourier::Stage;

// With more lanes, a batch of ordinary rows would no longer fit the cache.
using Tag = hn::CappedTag<float, 8>;
using Floats = hn::Vec<Tag>;
constexpr size_t kLanes = hn::MaxLanes(Tag());

struct Complex {
  Floats re, im;
};

HWY_INLINE Complex Plus(const Complex& a, const Complex& b) {
  return {hn::Add(a.re, b.re), hn::Add(a.im, b.im)};
}
HWY_INLINE Complex Minus(const Complex& a, const Complex& b) {
  return {hn::Sub(a.re, b.re), hn::Sub(a.im, b.im)};
}
// a + i b and a - i b
HWY_INLINE Complex PlusTurned(const Complex& a, const Complex& b) {
  return {hn::Sub(a.re, b.im), hn::Add(a.im, b.re)};
}
HWY_INLINE Complex MinusTurned(const Complex& a, const Complex& b) {
  return {hn::Add(a.re, b.im), hn::Sub(a.im, b.re)};
}
HWY_INLINE Complex Conjugate(const Complex& a) { return {a.re, hn::Neg(a.im)}; }
HWY_INLINE Complex Scaled(const Complex& a, float scale) {
  return {hn::Mul(a.re, hn::Set(Tag(), scale)), hn::Mul(a.im, hn::Set(Tag(), scale))};
}
// sum + a * scale
HWY_INLINE Complex PlusScaled(const Complex& sum, const Complex& a, float scale) {
  const Floats factor = hn::Set(Tag(), scale);
  return {hn::MulAdd(a.re, factor, sum.re), hn::MulAdd(a.im, factor, sum.im)};
}
HWY_INLINE Complex Times(const Complex& a, const Factor& factor) {
  const Floats re = hn::Set(Tag(), factor.real()), im = hn::Set(Tag(), factor.imag());
  return {hn::NegMulAdd(a.im, im, hn::Mul(a.re, re)), hn::MulAdd(a.re, im, hn::Mul(a.im, re))};
}
// Swapping the parts before and after a transform inverts its direction.
HWY_INLINE Complex Swapped(const Complex& a) { return {a.im, a.re}; }
HWY_INLINE Complex Zero() { return {hn::Zero(Tag()), hn::Zero(Tag())}; }

HWY_INLINE Complex SwappedIf(bool condition, const Complex& a) {
  const Floats re = a.re, im = a.im;
  return {condition ? im : re, condition ? re : im};
}

// GCC copies a whole Complex in 16-byte pieces, which stalls the loads that follow.
HWY_INLINE Complex Read(const Complex& from) { return {from.re, from.im}; }
HWY_INLINE void Write(const Complex& value, Complex& to) {
  to.re = value.re;
  to.im = value.im;
}

// The values that one butterfly joins.
template <bool kRotates>
struct Parts {
  Complex* first;
  size_t span;
  const Factor* twiddles;

  HWY_INLINE Complex In(size_t k) const {
    return kRotates && k > 0 ? Times(first[k * span], twiddles[k - 1]) : Read(first[k * span]);
  }
  HWY_INLINE void Out(size_t k, const Complex& value) const { Write(value, first[k * span]); }
};

struct Four {
  Complex at[4];
};

template <class Parts>
HWY_INLINE Four JoinFour(const Parts& parts, size_t first, size_t step) {
  const Complex a = parts.In(first), c = parts.In(first + 2 * step);
  const Complex sum = Plus(a, c), gap = Minus(a, c);
  const Complex b = parts.In(first + step), d = parts.In(first + 3 * step);
  const Complex odd_sum = Plus(b, d), odd_gap = Minus(b, d);
  return {{Plus(sum, odd_sum), MinusTurned(gap, odd_gap), Minus(sum, odd_sum),
           PlusTurned(gap, odd_gap)}};
}

template <class Parts>
HWY_INLINE void JoinEight(const Parts& parts) {
  const Four even = JoinFour(parts, 0, 2), odd = JoinFour(parts, 1, 2);
  constexpr float kRootHalf = 0.70710678f;
  const Complex first = MinusTurned(odd.at[1], odd.at[1]), third = PlusTurned(odd.at[3], odd.at[3]);
  parts.Out(0, Plus(even.at[0], odd.at[0]));
  parts.Out(4, Minus(even.at[0], odd.at[0]));
  parts.Out(1, PlusScaled(even.at[1], first, kRootHalf));
  parts.Out(5, PlusScaled(even.at[1], first, -kRootHalf));
  parts.Out(2, MinusTurned(even.at[2], odd.at[2]));
  parts.Out(6, PlusTurned(even.at[2], odd.at[2]));
  parts.Out(3, PlusScaled(even.at[3], third, -kRootHalf));
  parts.Out(7, PlusScaled(even.at[3], third, kRootHalf));
}

// Parts k and radix - k share their cosines and sines, and so do the outputs. A kRadix of 0 stands
// for any other odd one.
template <size_t kRadix, class Parts>
HWY_INLINE void JoinOdd(const Parts& parts, size_t any_radix, const Factor* roots) {
  constexpr size_t kMostPairs = (kRadix ? kRadix : fourier::kLargestRadix) / 2;
  const size_t radix = kRadix ? kRadix : any_radix, pairs = radix / 2;
  Complex sums[kMostPairs], gaps[kMostPairs];
  const Complex first = parts.In(0);
  Complex total = Read(first);
  for (size_t k = 0; k < pairs; ++k) {
    const Complex a = parts.In(k + 1), b = parts.In(radix - 1 - k);
    Write(Plus(a, b), sums[k]);
    Write(Minus(a, b), gaps[k]);
    Write(Plus(total, sums[k]), total);
  }
  parts.Out(0, total);
  for (size_t q = 0; q < pairs; q += 2, roots += 2 * pairs) {
    Complex even[] = {Read(first), Read(first)}, odd[] = {Zero(), Zero()};
    for (size_t k = 0; k < pairs; ++k) {
      for (size_t i = 0; i < 2; ++i) {
        Write(PlusScaled(even[i], sums[k], roots[i * pairs + k].real()), even[i]);
        Write(PlusScaled(odd[i], gaps[k], roots[i * pairs + k].imag()), odd[i]);
      }
    }
    parts.Out(q + 1, MinusTurned(even[0], odd[0]));
    parts.Out(radix - 1 - q, PlusTurned(even[0], odd[0]));
    if (q + 1 == pairs) break;
    parts.Out(q + 2, MinusTurned(even[1], odd[1]));
    parts.Out(radix - 2 - q, PlusTurned(even[1], odd[1]));
  }
}

template <size_t kRadix, class Parts>
HWY_INLINE void Join(const Parts& parts, size_t radix, const Factor* roots) {
  if constexpr (kRadix == 2) {
    const Complex a = parts.In(0), b = parts.In(1);
    parts.Out(0, Plus(a, b));
    parts.Out(1, Minus(a, b));
  } else if constexpr (kRadix == 4) {
    const Four four = JoinFour(parts, 0, 1);
    for (size_t k = 0; k < 4; ++k) parts.Out(k, four.at[k]);
  } else if constexpr (kRadix == 8) {
    JoinEight(parts);
  } else {
    JoinOdd<kRadix>(parts, radix, roots);
  }
}

template <size_t kRadix>
HWY_NOINLINE void RunStageOf(const Stage& stage, Complex* values, size_t count) {
  const size_t radix = kRadix ? kRadix : stage.radix, span = stage.span;
  const Factor *const twiddles = stage.twiddles.data(), *const roots = stage.roots.data();
  for (Complex* block = values; block < values + count; block += radix * span) {
    Join<kRadix>(Parts<false>{block, span, nullptr}, radix, roots);
    for (size_t j = 1; j < span; ++j) {
      Join<kRadix>(Parts<true>{block + j, span, twiddles + j * (radix - 1)}, radix, roots);
    }
  }
}

inline void RunStage(const Stage& stage, Complex* values, size_t count) {
  switch (stage.radix) {
    case 2:
      return RunStageOf<2>(stage, values, count);
    case 3:
      return RunStageOf<3>(stage, values, count);
    case 4:
      return RunStageOf<4>(stage, values, count);
    case 5:
      return RunStageOf<5>(stage, values, count);
    case 8:
      return RunStageOf<8>(stage, values, count);
    default:
      return RunStageOf<0>(stage, values, count);
  }
}

// Depth first, so that a part that fits the first-level cache is finished while it is there.
inline void RunStages(const Plan& plan, size_t level, Complex* values) {
  if (level == plan.stages.size()) return;
  const Stage& stage = plan.stages[level];
  const size_t count = stage.radix * stage.span;
  if (count * sizeof(Complex) <= 24 << 10) {
    for (size_t i = plan.stages.size(); i-- > level;) RunStage(plan.stages[i], values, count);
    return;
  }
  for (size_t k = 0; k < stage.radix; ++k) RunStages(plan, level + 1, values + k * stage.span);
  RunStage(stage, values, count);
}

// Walking down a column defeats the processor's own prefetcher.
HWY_INLINE void PrefetchBelow(const void* pixels, size_t stride, size_t bytes) {
  const uintptr_t ahead = reinterpret_cast<uintptr_t>(pixels) + 12 * stride;
  for (size_t i = 0; i < bytes; i += 64) hwy::Prefetch(reinterpret_cast<const char*>(ahead + i));
  hwy::Prefetch(reinterpret_cast<const char*>(ahead + bytes - 1));
}

// The unscaled forward transform of the values that were set.
class Batch {
 public:
  explicit Batch(const Plan& plan) : plan_(plan), values_(plan.length + 2 * plan.response.size()) {}

  // By value, so that stores cannot make the compiler load its pointers again.
  struct Slots {
    Complex* values;
    const uint32_t* places;

    HWY_INLINE void Set(size_t i, const Complex& value) const { Write(value, values[places[i]]); }
  };

  Slots inputs() const { return {values_.data(), plan_.places.data()}; }

  const Complex* Transform() const {
    plan_.longer ? Convolve() : RunStages(plan_, 0, values_.data());
    return values_.data();
  }

 private:
  void Convolve() const {
    const Plan& longer = *plan_.longer;
    const Slots chirped{values_.data() + plan_.length, longer.places.data()};
    const Slots product{chirped.values + longer.length, longer.places.data()};
    for (size_t i = 0; i < plan_.length; ++i) chirped.Set(i, Times(values_[i], plan_.chirp[i]));
    for (size_t i = plan_.length; i < longer.length; ++i) chirped.Set(i, Zero());
    RunStages(longer, 0, chirped.values);
    for (size_t i = 0; i < longer.length; ++i) {
      product.Set(i, Swapped(Times(chirped.values[i], plan_.response[i])));
    }
    RunStages(longer, 0, product.values);
    for (size_t i = 0; i < plan_.length; ++i) {
      Write(Times(Swapped(product.values[i]), plan_.chirp[i]), values_[i]);
    }
  }

  const Plan& plan_;
  Scratch<Complex> values_;
};

}  // namespace graticule::HWY_NAMESPACE::spectral
HWY_AFTER_NAMESPACE();

#endif
