#include "kernels/match/pyramid.h"

#include <optional>
#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/pyramid.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Words = hn::ScalableTag<uint16_t>;
using Floats = hn::ScalableTag<float>;

// 1 3 3 1 by averages, which cannot overflow.
template <class V>
HWY_INLINE V Smooth(V a, V b, V c, V d) {
  const V inner = hn::AverageRound(b, c);
  return hn::AverageRound(inner, hn::AverageRound(inner, hn::AverageRound(a, d)));
}

template <class D>
HWY_INLINE hn::Vec<D> LoadWords(D d, const uint8_t* samples) {
  return hn::ShiftLeft<8>(hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint8_t, D>(), samples)));
}

template <class D>
HWY_INLINE hn::Vec<D> LoadWords(D d, const uint16_t* samples) {
  return hn::LoadU(d, samples);
}

template <class T>
void SmoothColumns(const ImageView& source, ptrdiff_t first_row, uint16_t* out) {
  const T* rows[4];
  for (int i = 0; i < 4; ++i) {
    rows[i] = source.Row<T>(std::clamp<ptrdiff_t>(first_row + i, 0, source.height - 1));
  }
  const auto step = [&](auto d, size_t x) HWY_ATTR {
    hn::StoreU(Smooth(LoadWords(d, rows[0] + x), LoadWords(d, rows[1] + x),
                      LoadWords(d, rows[2] + x), LoadWords(d, rows[3] + x)),
               d, out + x);
  };
  const size_t lanes = hn::Lanes(Words()), width = source.width;
  if (width < lanes) {
    for (size_t x = 0; x < width; ++x) step(hn::CappedTag<uint16_t, 1>(), x);
    return;
  }
  for (size_t x = 0; x < width; x += lanes) step(Words(), std::min(x, width - lanes));
}

// The rows of `target` are padded to whole vectors.
void HalveRows(const ImageView& source, const ImageView& target, size_t begin, size_t end) {
  const Words d;
  const size_t lanes = hn::Lanes(d);
  const Scratch<uint16_t> buffer(source.width + 4 * lanes + 4, 0);
  uint16_t* line = buffer.data() + lanes;
  for (size_t y = begin; y < end; ++y) {
    const ptrdiff_t first_row = 2 * static_cast<ptrdiff_t>(y) - 1;
    if (source.depth == Depth::kU8) {
      SmoothColumns<uint8_t>(source, first_row, line);
    } else {
      SmoothColumns<uint16_t>(source, first_row, line);
    }
    line[-1] = line[0];
    line[source.width] = line[source.width + 1] = line[source.width - 1];
    for (size_t x = 0; x < target.width; x += lanes) {
      hn::Vec<Words> a, b, c, e;
      hn::LoadInterleaved2(d, line + 2 * x - 1, a, b);
      hn::LoadInterleaved2(d, line + 2 * x + 1, c, e);
      hn::StoreU(Smooth(a, b, c, e), d, target.Row<uint16_t>(y) + x);
    }
  }
}

template <class Visit>
HWY_INLINE void VisitDeepRow(const ImageView& image, size_t y, const Visit& visit) {
  if (image.depth == Depth::kI16) return visit(image.Row<int16_t>(y));
  if (image.depth == Depth::kU32) return visit(image.Row<uint32_t>(y));
  visit(image.Row<float>(y));
}

void FiniteRangeOfRow(const ImageView& image, size_t y, float* least, float* greatest) {
  const Floats d;
  auto low = hn::Set(d, *least), high = hn::Set(d, *greatest);
  VisitDeepRow(image, y, [&](const auto* row) HWY_ATTR {
    const hn::Rebind<std::decay_t<decltype(*row)>, Floats> samples;
    for (size_t x = 0; x < image.width; x += hn::Lanes(d)) {
      const size_t count = std::min(hn::Lanes(d), image.width - x);
      const auto value = ToFloat(d, hn::LoadN(samples, row + x, count));
      const auto counts = hn::And(hn::IsFinite(value), hn::FirstN(d, count));
      low = hn::IfThenElse(counts, hn::Min(low, value), low);
      high = hn::IfThenElse(counts, hn::Max(high, value), high);
    }
  });
  *least = hn::ReduceMin(d, low);
  *greatest = hn::ReduceMax(d, high);
}

void StretchRow(const ImageView& image, size_t y, float low, float gain, uint16_t* out) {
  const Floats d;
  VisitDeepRow(image, y, [&](const auto* row) HWY_ATTR {
    MapPixels<1, 1>(row, out, image.width, hn::Lanes(d), [&](auto in, uint16_t* to) HWY_ATTR {
      StoreFromFloat(d, hn::Mul(hn::Sub(LoadAsFloat(d, in), hn::Set(d, low)), hn::Set(d, gain)),
                     to);
    });
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(HalveRows);
HWY_EXPORT(FiniteRangeOfRow);
HWY_EXPORT(StretchRow);

namespace {

// One hot pixel of 1e9 would leave the rest of an image a single level. So the stretch ends this
// many times the range of most pixels beyond that range, which leaves them at least 500 levels.
constexpr double kOutlierRanges = 64;

// From the 1st to the 99th percentile of a sample of the finite pixels.
std::optional<std::pair<double, double>> RangeOfMost(const ImageView& gray) {
  constexpr uint64_t kCount = 4096;
  std::vector<double> values;
  VisitDepth(gray.depth, [&](auto type) {
    for (uint64_t k = 0; k < kCount; ++k) {
      const double value =
          gray.Row<decltype(type)>(k * gray.height / kCount)[k * 2654435761 % gray.width];
      if (std::isfinite(value)) values.push_back(value);
    }
  });
  if (values.empty()) return std::nullopt;
  std::sort(values.begin(), values.end());
  const size_t tail = values.size() / 100;
  return std::pair(values[tail], values[values.size() - 1 - tail]);
}

}  // namespace

match::Pyramid::Pyramid(const ImageView& gray, double contrast)
    : is_bytes_(gray.depth == Depth::kU8) {
  if (is_bytes_ || gray.depth == Depth::kU16) {
    levels_.push_back(gray);
    return;
  }
  std::vector<float> lows(gray.height, 3e38f), highs(gray.height, -3e38f);
  ParallelRows(gray.height, gray.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(FiniteRangeOfRow)(gray, y, &lows[y], &highs[y]);
  });
  double low = *std::min_element(lows.begin(), lows.end());
  double high = *std::max_element(highs.begin(), highs.end());
  // 16 bits hold every i16 value.
  if (const auto most = gray.depth == Depth::kI16 ? std::nullopt : RangeOfMost(gray)) {
    const double reach = kOutlierRanges * std::max(most->second - most->first, contrast);
    low = std::max(low, most->first - reach);
    high = std::min(high, most->second + reach);
  }
  if (high > low) gain_ = std::min(65535 / (high - low), 1e38);
  const ImageView& stretched = Append(gray.width, gray.height);
  ParallelRows(gray.height, gray.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(StretchRow)(gray, y, low, gain_, stretched.Row<uint16_t>(y));
  });
}

const ImageView& match::Pyramid::Append(size_t width, size_t height) {
  const size_t pitch = (width + 31) / 32 * 32;
  auto* bytes = reinterpret_cast<uint8_t*>(storage_.emplace_back(pitch * height).data());
  return levels_.emplace_back(ImageView{bytes, width, height, 1, Depth::kU16, 2 * pitch});
}

void match::Pyramid::BuildUpTo(size_t level) {
  while (levels_.size() <= level) {
    const ImageView source = levels_.back();
    const ImageView& target = Append((source.width + 1) / 2, (source.height + 1) / 2);
    ParallelFor(target.height, RowGrain(source.RowBytes()), [&](size_t begin, size_t end) {
      HWY_DYNAMIC_DISPATCH(HalveRows)(source, target, begin, end);
    });
  }
}

}  // namespace graticule
#endif
