#include "kernels/match/sample.h"

#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/core/targets.h"
#include "kernels/match/pyramid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/sample.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using namespace match;
using Ints = hn::ScalableTag<int32_t>;
using Floats = hn::ScalableTag<float>;
using IntVec = hn::Vec<Ints>;
using FloatVec = hn::Vec<Floats>;

// Single-precision sums are emptied into double ones after this many samples.
constexpr size_t kBlock = 2048;

// Reads a window whose every tap, and the bytes that a gather takes along, lie inside the image.
template <class T>
struct Window {
  const uint8_t* centre;
  int32_t stride;

  HWY_INLINE IntVec Gather(IntVec offsets, ptrdiff_t x, ptrdiff_t y) const {
    const uint8_t* base = centre + y * stride + x * static_cast<ptrdiff_t>(sizeof(T));
    return hn::GatherOffset(Ints(), reinterpret_cast<const int32_t*>(base), offsets);
  }

  template <int kIndex>
  static HWY_INLINE FloatVec Unpack(IntVec packed) {
    const auto shifted = hn::ShiftRight<8 * sizeof(T) * kIndex>(packed);
    return hn::ConvertTo(Floats(), hn::And(shifted, hn::Set(Ints(), hwy::LimitsMax<T>())));
  }

  static HWY_INLINE FloatVec Mix(FloatVec a, FloatVec b, FloatVec t) {
    return hn::MulAdd(hn::Sub(b, a), t, a);
  }

  // The cubic through four samples, between the middle two.
  static HWY_INLINE FloatVec Mix(FloatVec a, FloatVec b, FloatVec c, FloatVec e, FloatVec t) {
    const Floats d;
    const auto rise = hn::Sub(c, b), one = hn::Set(d, 1);
    const auto bend_b = hn::Sub(rise, hn::Sub(b, a)), bend_c = hn::Sub(hn::Sub(e, c), rise);
    const auto bend = Mix(bend_b, bend_c, hn::Mul(hn::Add(t, one), hn::Set(d, 1 / 3.0f)));
    return hn::MulAdd(hn::MulAdd(bend, hn::Mul(hn::Sub(t, one), hn::Set(d, 0.5f)), rise), t, b);
  }

  template <bool kCubic>
  HWY_INLINE FloatVec Read(FloatVec x, FloatVec y) const {
    const Ints d;
    const auto column = hn::Floor(x), row = hn::Floor(y);
    const auto across = hn::Sub(x, column), down = hn::Sub(y, row);
    const auto offsets = hn::MulAdd(hn::ConvertInRangeTo(d, row), hn::Set(d, stride),
                                    hn::ShiftLeft<sizeof(T) - 1>(hn::ConvertInRangeTo(d, column)));
    const auto line = [&](int dy) HWY_ATTR {
      const auto first = Gather(offsets, kCubic ? -1 : 0, dy);
      if constexpr (!kCubic) {
        return Mix(Unpack<0>(first), Unpack<1>(first), across);
      } else if constexpr (sizeof(T) == 1) {
        return Mix(Unpack<0>(first), Unpack<1>(first), Unpack<2>(first), Unpack<3>(first), across);
      } else {
        const auto second = Gather(offsets, 1, dy);
        return Mix(Unpack<0>(first), Unpack<1>(first), Unpack<0>(second), Unpack<1>(second),
                   across);
      }
    };
    if constexpr (kCubic) {
      return Mix(line(-1), line(0), line(1), line(2), down);
    } else {
      return Mix(line(0), line(1), down);
    }
  }
};

template <class T, bool kCubic>
Comparison CompareWindow(const Window<T>& window, const Level& level, Offset phase,
                         const Turn& turn) {
  const Floats d;
  const auto cos = hn::Set(d, turn.cos), sin = hn::Set(d, turn.sin);
  const auto phase_x = hn::Set(d, phase.x), phase_y = hn::Set(d, phase.y);
  const auto read = [&](size_t i) HWY_ATTR {
    const auto u = hn::LoadU(d, &level.u[i]), v = hn::LoadU(d, &level.v[i]);
    return window.template Read<kCubic>(hn::MulAdd(u, cos, hn::MulAdd(v, sin, phase_x)),
                                        hn::NegMulAdd(u, sin, hn::MulAdd(v, cos, phase_y)));
  };
  // Sums are taken about one of the samples, or a faint part on a bright ground would drown.
  FloatVec value = read(0);
  const auto base = hn::BroadcastLane<0>(value);
  auto low = hn::Zero(d), high = low;
  double totals[6] = {};
  for (size_t begin = 0; begin < level.count; begin += kBlock) {
    const size_t end = std::min(level.count, begin + kBlock);
    FloatVec sums[6];
    for (auto& sum : sums) sum = hn::Zero(d);
    for (size_t i = begin; i < end; i += hn::Lanes(d)) {
      if (i > 0) value = read(i);
      value = hn::Sub(value, base);
      if (end - i < hn::Lanes(d)) value = hn::IfThenElseZero(hn::FirstN(d, end - i), value);
      low = hn::Min(low, value);
      high = hn::Max(high, value);
      for (int k = 0; k < 3; ++k)
        sums[k] = hn::MulAdd(value, hn::LoadU(d, &level.slopes[k][i]), sums[k]);
      sums[3] = hn::MulAdd(value, hn::LoadU(d, &level.value[i]), sums[3]);
      sums[4] = hn::Add(value, sums[4]);
      sums[5] = hn::MulAdd(value, value, sums[5]);
    }
    for (int k = 0; k < 6; ++k) totals[k] += hn::ReduceSum(d, sums[k]);
  }
  const double contrast = hn::ReduceMax(d, high) - hn::ReduceMin(d, low);
  const double scatter = totals[5] - totals[4] * totals[4] / level.count;
  if (contrast < 0.01 || scatter <= 0) return {0, 0, {}};
  const double unit = 1 / std::sqrt(scatter);
  return {std::min(totals[3] * unit, 1.0),
          contrast,
          {totals[0] * unit, totals[1] * unit, totals[2] * unit}};
}

template <class T>
Comparison CompareSamples(const ImageView& image, const Level& level, const Pose& pose,
                          bool cubic) {
  const Turn turn(pose.angle);
  const Offset reach = turn.Reach(level.half);
  const ptrdiff_t x = std::floor(pose.x), y = std::floor(pose.y);
  const ptrdiff_t width = image.width, height = image.height;
  const ptrdiff_t margin_x = reach.x + 5, margin_y = reach.y + (cubic ? 4 : 3);
  const bool is_inside =
      x >= margin_x && y >= margin_y && x + margin_x < width && y + margin_y < height;
  Window<T> window;
  Scratch<T> copy;
  if (is_inside && image.stride * margin_y < (1u << 30)) {
    window = {reinterpret_cast<const uint8_t*>(image.Row<T>(y) + x),
              static_cast<int32_t>(image.stride)};
  } else {
    const ptrdiff_t pitch = 2 * margin_x + 1, left = x - margin_x;
    if (pitch * margin_y >= 1 << 29) throw std::length_error("the template is too long to turn");
    copy = Scratch<T>(pitch * (2 * margin_y + 1));
    for (ptrdiff_t row = 0; row <= 2 * margin_y; ++row) {
      const T* source = image.Row<T>(std::clamp<ptrdiff_t>(y - margin_y + row, 0, height - 1));
      CopyWithEdges(source, width, left, &copy[row * pitch], pitch);
    }
    window = {reinterpret_cast<const uint8_t*>(&copy[margin_y * pitch + margin_x]),
              static_cast<int32_t>(pitch * sizeof(T))};
  }
  const Offset phase{pose.x - x, pose.y - y};
  return cubic ? CompareWindow<T, true>(window, level, phase, turn)
               : CompareWindow<T, false>(window, level, phase, turn);
}

Comparison ComparePose(const ImageView& image, const Level& level, const Pose& pose, bool cubic) {
  return image.depth == Depth::kU8 ? CompareSamples<uint8_t>(image, level, pose, cubic)
                                   : CompareSamples<uint16_t>(image, level, pose, cubic);
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ComparePose);

match::Comparison match::Compare(const ImageView& image, const Level& level, const Pose& pose,
                                 Interpolation interpolation) {
  ThrowIfInterrupted();
  return HWY_DYNAMIC_DISPATCH(ComparePose)(image, level, pose,
                                           interpolation == Interpolation::kCubic);
}

}  // namespace graticule
#endif
