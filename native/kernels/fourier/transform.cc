#include "kernels/fourier/transform.h"

#include "kernels/core/owned.h"
#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fourier/transform.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/fourier/batch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::spectral {
namespace {

using fourier::HalfHeight;

// Up to kLanes complex pixels of one row.
HWY_INLINE Complex LoadPixels(const float* pixels, size_t count) {
  Complex value;
  if (HWY_LIKELY(count >= kLanes)) {
    hn::LoadInterleaved2(Tag(), pixels, value.re, value.im);
  } else {
    float padded[2 * kLanes] = {};
    std::copy_n(pixels, 2 * count, padded);
    hn::LoadInterleaved2(Tag(), padded, value.re, value.im);
  }
  return value;
}

HWY_INLINE void StorePixels(const Complex& value, float* pixels, size_t count) {
  if (HWY_LIKELY(count >= kLanes)) return hn::StoreInterleaved2(value.re, value.im, Tag(), pixels);
  float padded[2 * kLanes];
  hn::StoreInterleaved2(value.re, value.im, Tag(), padded);
  std::copy_n(padded, 2 * count, pixels);
}

// Calls body(batch, first) for each group of `group` lines, in parallel.
template <class Body>
void ForEachBatch(size_t lines, size_t group, size_t length, const Body& body) {
  const auto plan = fourier::PlanFor(length);
  const size_t groups = (lines + group - 1) / group;
  const size_t grain = std::max(std::min<size_t>(groups / 8, 8), 1024 / length);
  ParallelFor(groups, grain, [&](size_t begin, size_t end) {
    const Batch batch(*plan);
    for (size_t i = begin; i < end; ++i) body(batch, i * group);
  });
}

// Four floats from each of the rows `row`, `row + 4` and so on, one row to each 128-bit block.
template <class D>
HWY_INLINE hn::Vec<D> LoadBlocks(D d, float* const* rows, size_t at) {
  if constexpr (hn::MaxLanes(D()) == 4) {
    return hn::LoadU(d, rows[0] + at);
  } else {
    return hn::Combine(d, LoadBlocks(hn::Half<D>(), rows + 4, at),
                       LoadBlocks(hn::Half<D>(), rows, at));
  }
}

template <class D>
HWY_INLINE void StoreBlocks(D d, hn::Vec<D> v, float* const* rows, size_t at) {
  if constexpr (hn::MaxLanes(D()) == 4) {
    hn::StoreU(v, d, rows[0] + at);
  } else {
    StoreBlocks(hn::Half<D>(), hn::LowerHalf(hn::Half<D>(), v), rows, at);
    StoreBlocks(hn::Half<D>(), hn::UpperHalf(hn::Half<D>(), v), rows + 4, at);
  }
}

HWY_INLINE void TransposeBlocks(Floats (&v)[4]) {
  for (size_t round = 0; round < 2; ++round) {
    const Floats a = v[0], b = v[1], c = v[2], d = v[3];
    v[0] = hn::InterleaveLower(Tag(), a, c);
    v[1] = hn::InterleaveUpper(Tag(), a, c);
    v[2] = hn::InterleaveLower(Tag(), b, d);
    v[3] = hn::InterleaveUpper(Tag(), b, d);
  }
}

// Transforms rows of a complex image in place, kLanes of them from `first`.
HWY_NOINLINE void TransformRows(const Batch& batch, const ImageView image, size_t first,
                                bool is_inverse) {
  float* rows[kLanes];
  for (size_t i = 0; i < kLanes; ++i)
    rows[i] = image.Row<float>(std::min(first + i, image.height - 1));
  const auto turn = [is_inverse](const Complex& value)
                        HWY_ATTR { return SwappedIf(is_inverse, value); };
  const size_t paired = image.width & ~size_t{1};
  float last[2 * kLanes];
  const Batch::Slots inputs = batch.inputs();
  for (size_t x = 0; x < paired; x += 2) {
    Floats v[4];
    for (size_t i = 0; i < 4; ++i) v[i] = LoadBlocks(Tag(), rows + i, 2 * x);
    TransposeBlocks(v);
    inputs.Set(x, turn({v[0], v[1]}));
    inputs.Set(x + 1, turn({v[2], v[3]}));
  }
  if (paired < image.width) {
    for (size_t i = 0; i < kLanes; ++i) std::copy_n(rows[i] + 2 * paired, 2, last + 2 * i);
    inputs.Set(paired, turn(LoadPixels(last, kLanes)));
  }
  const Complex* const outputs = batch.Transform();
  for (size_t x = 0; x < paired; x += 2) {
    const Complex a = turn(outputs[x]), b = turn(outputs[x + 1]);
    Floats v[] = {a.re, a.im, b.re, b.im};
    TransposeBlocks(v);
    for (size_t i = 0; i < 4; ++i) StoreBlocks(Tag(), v[i], rows + i, 2 * x);
  }
  if (paired < image.width) {
    StorePixels(turn(outputs[paired]), last, kLanes);
    for (size_t i = 0; i < kLanes; ++i) std::copy_n(last + 2 * i, 2, rows[i] + 2 * paired);
  }
}

// Calls write(x, count, value) with the conjugates of the opposite frequencies in another row.
template <class Write>
HWY_INLINE void ForOpposites(const float* row, size_t width, const Write& write) {
  write(0, 1, Conjugate(LoadPixels(row, 1)));
  size_t x = 1;
  for (; x + kLanes <= width; x += kLanes) {
    const Complex value = LoadPixels(row + 2 * (width - x - (kLanes - 1)), kLanes);
    write(x, kLanes, Conjugate({hn::Reverse(Tag(), value.re), hn::Reverse(Tag(), value.im)}));
  }
  for (; x < width; ++x) write(x, 1, Conjugate(LoadPixels(row + 2 * (width - x), 1)));
}

template <class T>
HWY_INLINE Complex LoadTwoReals(const T* samples, size_t count) {
  T padded[2 * kLanes];
  if (HWY_UNLIKELY(count < 2 * kLanes)) {
    std::fill(std::copy_n(samples, count, padded), std::end(padded), 0);
    samples = padded;
  }
  return {LoadAsFloat(Tag(), samples), LoadAsFloat(Tag(), samples + kLanes)};
}

template <class T>
HWY_INLINE void StoreTwoReals(const Complex& value, T* samples, size_t count) {
  T padded[2 * kLanes];
  T* const out = count < 2 * kLanes ? padded : samples;
  StoreFromFloat(Tag(), value.re, out);
  StoreFromFloat(Tag(), value.im, out + kLanes);
  if (HWY_UNLIKELY(out == padded)) std::copy_n(padded, count, samples);
}

// Two real columns travel as the parts of one complex column, and their symmetry parts them again.
HWY_NOINLINE void ForwardRealColumns(const Batch& batch, const ImageView real, const ImageView half,
                                     size_t x) {
  const size_t count = real.width - x, height = real.height;
  VisitDepth(real.depth, [=, inputs = batch.inputs()](auto sample) HWY_ATTR {
    for (size_t y = 0; y < height; ++y) {
      const auto* const samples = real.Row<decltype(sample)>(y) + x;
      PrefetchBelow(samples, real.stride, 2 * kLanes * sizeof(sample));
      inputs.Set(y, LoadTwoReals(samples, count));
    }
  });
  const Complex* const outputs = batch.Transform();
  const float scale = 0.5 / real.width / height;
  for (size_t v = 0; v < HalfHeight(height); ++v) {
    const Complex own = Read(outputs[v]), opposite = Conjugate(outputs[v == 0 ? 0 : height - v]);
    float* const pixels = half.Row<float>(v) + 2 * x;
    PrefetchBelow(pixels, half.stride, 2 * sizeof(Complex));
    StorePixels(Scaled(Plus(own, opposite), scale), pixels, count);
    if (count <= kLanes) continue;
    const Complex second = Conjugate(Swapped(Scaled(Minus(own, opposite), scale)));
    StorePixels(second, pixels + 2 * kLanes, count - kLanes);
  }
}

HWY_NOINLINE void InverseRealColumns(const Batch& batch, const ImageView half, const ImageView real,
                                     size_t x) {
  const size_t count = real.width - x, height = real.height;
  const Batch::Slots inputs = batch.inputs();
  for (size_t v = 0; v < HalfHeight(height); ++v) {
    const float* const pixels = half.Row<float>(v) + 2 * x;
    PrefetchBelow(pixels, half.stride, 2 * sizeof(Complex));
    const Complex a = LoadPixels(pixels, count);
    const Complex b = count > kLanes ? LoadPixels(pixels + 2 * kLanes, count - kLanes) : Zero();
    if (v > 0) inputs.Set(height - v, Swapped(Conjugate(MinusTurned(a, b))));
    inputs.Set(v, Swapped(PlusTurned(a, b)));
  }
  VisitDepth(real.depth, [=, outputs = batch.Transform()](auto sample) HWY_ATTR {
    for (size_t y = 0; y < height; ++y) {
      auto* const samples = real.Row<decltype(sample)>(y) + x;
      PrefetchBelow(samples, real.stride, 2 * kLanes * sizeof(sample));
      StoreTwoReals(Swapped(outputs[y]), samples, count);
    }
  });
}

// With `mirrors`, `spectrum` is whole, and its other rows are filled in while these are cached.
void ForwardReal(const ImageView& real, const ImageView& spectrum, bool mirrors) {
  const ImageView half = spectrum.Crop(0, 0, real.width, HalfHeight(real.height));
  ForEachBatch(real.width, 2 * kLanes, real.height,
               [&](const Batch& batch, size_t x) { ForwardRealColumns(batch, real, half, x); });
  ForEachBatch(half.height, kLanes, half.width, [&](const Batch& batch, size_t first) HWY_ATTR {
    TransformRows(batch, half, first, false);
    for (size_t v = first; mirrors && v < first + kLanes && 2 * v < real.height; ++v) {
      if (v == 0) continue;
      float* const out = spectrum.Row<float>(real.height - v);
      ForOpposites(half.Row<float>(v), half.width,
                   [out](size_t x, size_t count, const Complex& value)
                       HWY_ATTR { StorePixels(value, out + 2 * x, count); });
    }
  });
}

// The real part of an inverse comes from the part of the spectrum that mirrors itself. With `whole`
// given, that is what `half` is first set to.
void InverseReal(const ImageView* whole, const ImageView& half, const ImageView& real) {
  ForEachBatch(half.height, kLanes, half.width, [&](const Batch& batch, size_t first) HWY_ATTR {
    for (size_t v = first; whole && v < std::min(first + kLanes, half.height); ++v) {
      const float* const own = whole->Row<float>(v);
      float* const out = half.Row<float>(v);
      ForOpposites(whole->Row<float>((real.height - v) % real.height), half.width,
                   [own, out](size_t x, size_t count, const Complex& value) HWY_ATTR {
                     const Complex sum = Plus(LoadPixels(own + 2 * x, count), value);
                     StorePixels(Scaled(sum, 0.5f), out + 2 * x, count);
                   });
    }
    TransformRows(batch, half, first, true);
  });
  ForEachBatch(real.width, 2 * kLanes, real.height,
               [&](const Batch& batch, size_t x) { InverseRealColumns(batch, half, real, x); });
}

HWY_NOINLINE void TransformColumns(const Batch& batch, const ImageView source,
                                   const ImageView target, size_t x, bool is_inverse) {
  const Batch::Slots inputs = batch.inputs();
  for (size_t y = 0; y < source.height; ++y) {
    const float* const pixels = source.Row<float>(y) + 2 * x;
    PrefetchBelow(pixels, source.stride, sizeof(Complex));
    const Complex value = LoadPixels(pixels, source.width - x);
    inputs.Set(y, SwappedIf(is_inverse, value));
  }
  const Complex* const outputs = batch.Transform();
  const float scale = 1.0 / source.width / source.height;
  for (size_t y = 0; y < source.height; ++y) {
    float* const pixels = target.Row<float>(y) + 2 * x;
    PrefetchBelow(pixels, target.stride, sizeof(Complex));
    const Complex value = is_inverse ? Swapped(outputs[y]) : Scaled(outputs[y], scale);
    StorePixels(value, pixels, source.width - x);
  }
}

void TransformComplex(const ImageView& source, const ImageView& target, bool is_inverse) {
  ForEachBatch(source.width, kLanes, source.height, [&](const Batch& batch, size_t x) {
    TransformColumns(batch, source, target, x, is_inverse);
  });
  ForEachBatch(source.height, kLanes, source.width,
               [&](const Batch& batch, size_t y) { TransformRows(batch, target, y, is_inverse); });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::spectral
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(ForwardRealTable, spectral::ForwardReal);
HWY_EXPORT_T(InverseRealTable, spectral::InverseReal);
HWY_EXPORT_T(ComplexTable, spectral::TransformComplex);

void fourier::Forward(const ImageView& source, const ImageView& spectrum) {
  if (source.channels == 2) return HWY_DYNAMIC_DISPATCH_T(ComplexTable)(source, spectrum, false);
  HWY_DYNAMIC_DISPATCH_T(ForwardRealTable)(source, spectrum, true);
}

void fourier::Inverse(const ImageView& spectrum, const ImageView& target) {
  if (target.channels == 2) return HWY_DYNAMIC_DISPATCH_T(ComplexTable)(spectrum, target, true);
  const OwnedImage half(spectrum.width, HalfHeight(spectrum.height), 2, Depth::kF32);
  HWY_DYNAMIC_DISPATCH_T(InverseRealTable)(&spectrum, half, target);
}

void fourier::ForwardToHalf(const ImageView& real, const ImageView& half) {
  HWY_DYNAMIC_DISPATCH_T(ForwardRealTable)(real, half, false);
}

void fourier::InverseFromHalf(const ImageView& half, const ImageView& real) {
  HWY_DYNAMIC_DISPATCH_T(InverseRealTable)(nullptr, half, real);
}

}  // namespace graticule
#endif
