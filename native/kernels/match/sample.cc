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

// Samples are read this many at a time, and single-precision sums are emptied into double ones
// after kBlock.
constexpr size_t kBatch = 128, kBlock = 16 * kBatch;

// A window whose every tap, and the bytes that a 32-bit load takes along, lie inside the image.
struct Window {
  const uint8_t* centre;
  int32_t stride;
};

// The pixels around a batch of samples. Plain loads fetch them faster than gather instructions do
// on most processors.
template <class T, bool kCubic>
class Taps {
 public:
  HWY_INLINE void Fetch(const Window& window, const float* us, const float* vs, size_t count,
                        Offset phase, const Turn& turn) {
    const Floats d;
    const Ints di;
    const auto cos = hn::Set(d, turn.cos), sin = hn::Set(d, turn.sin);
    const auto phase_x = hn::Set(d, phase.x), phase_y = hn::Set(d, phase.y);
    const ptrdiff_t stride = window.stride;
    HWY_ALIGN int32_t offsets[kBatch];
    size_t end = 0;
    for (; end < count; end += hn::Lanes(d)) {
      const auto u = hn::LoadU(d, us + end), v = hn::LoadU(d, vs + end);
      const auto x = hn::MulAdd(u, cos, hn::MulAdd(v, sin, phase_x));
      const auto y = hn::NegMulAdd(u, sin, hn::MulAdd(v, cos, phase_y));
      const auto column = hn::Floor(x), row = hn::Floor(y);
      hn::Store(hn::Sub(x, column), d, across_ + end);
      hn::Store(hn::Sub(y, row), d, down_ + end);
      hn::Store(hn::MulAdd(hn::ConvertInRangeTo(di, row), hn::Set(di, stride),
                           hn::ShiftLeft<sizeof(T) - 1>(hn::ConvertInRangeTo(di, column))),
                di, offsets + end);
    }
    const uint8_t* corner = window.centre - (kCubic ? stride + sizeof(T) : 0);
    HWY_UNROLL(4)
    for (size_t i = 0; i < end; ++i) {
      HWY_UNROLL(8)
      for (size_t k = 0; k < kWords; ++k) {
        const uint8_t* word = corner + offsets[i] + k / kPerLine * stride + k % kPerLine * 4;
        hwy::CopyBytes<4>(word, &words_[k][i]);
      }
    }
  }

  HWY_INLINE FloatVec At(size_t i) const {
    const auto across = hn::Load(Floats(), across_ + i), down = hn::Load(Floats(), down_ + i);
    const auto line = [&](size_t row) HWY_ATTR {
      const auto first = hn::Load(Ints(), words_[row * kPerLine] + i);
      if constexpr (!kCubic) {
        return Mix(Unpack<0>(first), Unpack<1>(first), across);
      } else if constexpr (sizeof(T) == 1) {
        return Mix(Unpack<0>(first), Unpack<1>(first), Unpack<2>(first), Unpack<3>(first), across);
      } else {
        const auto second = hn::Load(Ints(), words_[row * kPerLine + 1] + i);
        return Mix(Unpack<0>(first), Unpack<1>(first), Unpack<0>(second), Unpack<1>(second),
                   across);
      }
    };
    if constexpr (kCubic) {
      return Mix(line(0), line(1), line(2), line(3), down);
    } else {
      return Mix(line(0), line(1), down);
    }
  }

 private:
  static constexpr size_t kPerLine = kCubic ? sizeof(T) : 1, kWords = (kCubic ? 4 : 2) * kPerLine;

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

  HWY_ALIGN float across_[kBatch];
  HWY_ALIGN float down_[kBatch];
  HWY_ALIGN int32_t words_[kWords][kBatch];
};

template <class T, bool kCubic>
Comparison CompareWindow(const Window& window, const Samples& level, Offset phase,
                         const Turn& turn) {
  const Floats d;
  Taps<T, kCubic> taps;
  auto base = hn::Zero(d), low = base, high = base;
  double totals[6] = {};
  for (size_t block = 0; block < level.count; block += kBlock) {
    FloatVec sums[6];
    for (auto& sum : sums) sum = hn::Zero(d);
    for (size_t first = block; first < std::min(level.count, block + kBlock); first += kBatch) {
      const size_t count = std::min(kBatch, level.count - first);
      taps.Fetch(window, &level.u[first], &level.v[first], count, phase, turn);
      // Sums are taken about one of the samples, or a faint part on a bright ground would drown.
      if (first == 0) base = hn::BroadcastLane<0>(taps.At(0));
      for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        auto value = hn::Sub(taps.At(i), base);
        if (count - i < hn::Lanes(d)) value = hn::IfThenElseZero(hn::FirstN(d, count - i), value);
        low = hn::Min(low, value);
        high = hn::Max(high, value);
        HWY_UNROLL(3)
        for (int k = 0; k < 3; ++k)
          sums[k] = hn::MulAdd(value, hn::LoadU(d, &level.slopes[k][first + i]), sums[k]);
        sums[3] = hn::MulAdd(value, hn::LoadU(d, &level.value[first + i]), sums[3]);
        sums[4] = hn::Add(value, sums[4]);
        sums[5] = hn::MulAdd(value, value, sums[5]);
      }
    }
    HWY_UNROLL(6)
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
Comparison CompareSamples(const ImageView& image, const Samples& level, const Pose& pose,
                          bool cubic) {
  const Turn turn(pose.angle);
  const Offset reach = turn.Reach(level.half);
  const ptrdiff_t x = std::floor(pose.x), y = std::floor(pose.y);
  const ptrdiff_t width = image.width, height = image.height;
  const ptrdiff_t margin_x = reach.x + 5, margin_y = reach.y + (cubic ? 4 : 3);
  const bool is_inside =
      x >= margin_x && y >= margin_y && x + margin_x < width && y + margin_y < height;
  Window window;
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

Comparison ComparePose(const ImageView& image, const Samples& level, const Pose& pose, bool cubic) {
  return image.depth == Depth::kU8 ? CompareSamples<uint8_t>(image, level, pose, cubic)
                                   : CompareSamples<uint16_t>(image, level, pose, cubic);
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ComparePose);

match::Comparison match::Compare(const ImageView& image, const Samples& level, const Pose& pose,
                                 Interpolation interpolation) {
  ThrowIfInterrupted();
  return HWY_DYNAMIC_DISPATCH(ComparePose)(image, level, pose,
                                           interpolation == Interpolation::kCubic);
}

}  // namespace graticule
#endif
