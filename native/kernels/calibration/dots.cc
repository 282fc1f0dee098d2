#include "kernels/calibration/dots.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"
#include "kernels/particles/components.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/calibration/dots.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using calibration::Dot;
using calibration::Ellipse;
using calibration::Guess;

// Dots are small, so wider vectors would mostly be padding.
using DF = hn::CappedTag<float, 8>;
using VF = hn::Vec<DF>;

// The levels around an ellipse, with dots dark. They count from the level at its centre, so that
// floats keep their digits, and are NaN off the image.
class Patch {
 public:
  void Read(const ImageView& image, const Ellipse& shape, double radii, bool dark) {
    shape_ = shape;
    const double reach_x = 2 * radii * std::sqrt(shape.xx),
                 reach_y = 2 * radii * std::sqrt(shape.yy);
    left_ = std::max(0.0, std::ceil(shape.x - reach_x));
    top_ = std::max(0.0, std::ceil(shape.y - reach_y));
    width_ = std::min<double>(image.width - 1, shape.x + reach_x) + 1 - left_;
    height_ = std::min<double>(image.height - 1, shape.y + reach_y) + 1 - top_;
    stride_ = (width_ + 7) / 8 * 8;
    levels_.assign(stride_ * height_, NAN);
    VisitDepth(image.depth, [&](auto sample) HWY_ATTR {
      using T = decltype(sample);
      const float centre = image.Row<T>(shape.y)[static_cast<size_t>(shape.x)];
      const float sign = dark ? 1 : -1;
      for (size_t y = 0; y < height_; ++y) {
        const T* in = image.Row<T>(top_ + y) + left_;
        float* out = levels_.data() + y * stride_;
        for (size_t x = 0; x < width_; ++x) out[x] = sign * (in[x] - centre);
      }
      base_ = sign * centre;
    });
  }

  // Blurs by 1, 2, 1 each way, repeating the outermost levels.
  void Smooth() {
    const DF df;
    const auto blend = [&](const float* a, const float* b, const float* c, float* out) HWY_ATTR {
      for (size_t x = 0; x < stride_; x += hn::Lanes(df)) {
        const VF sides =
            hn::Mul(hn::Add(hn::LoadU(df, a + x), hn::LoadU(df, c + x)), hn::Set(df, 0.25f));
        hn::StoreU(hn::MulAdd(hn::LoadU(df, b + x), hn::Set(df, 0.5f), sides), df, out + x);
      }
    };
    const size_t wide = stride_ + 2;
    spare_.resize(wide * height_);
    const auto row = [&](size_t y) { return &levels_[std::min(y, height_ - 1) * stride_]; };
    for (size_t y = 0; y < height_; ++y) {
      float* out = &spare_[y * wide + 1];
      blend(row(y ? y - 1 : 0), row(y), row(y + 1), out);
      out[-1] = out[0], out[width_] = out[width_ - 1];
    }
    for (size_t y = 0; y < height_; ++y) {
      const float* in = &spare_[y * wide];
      blend(in, in + 1, in + 2, row(y));
      if (width_ < stride_) row(y)[width_] = NAN;
    }
  }

  // The level that the others count from.
  double Base() const { return base_; }

  // Calls visit(x, y, squared distance in radii, level). Positions count from the centre, and a
  // missing pixel is infinitely far.
  template <class Visit>
  HWY_INLINE void ForEach(const Visit& visit) const {
    const DF df;
    const double scale = 0.25 / (shape_.xx * shape_.yy - shape_.xy * shape_.xy);
    for (size_t row = 0; row < height_; ++row) {
      const double y = top_ + row - shape_.y;
      const VF square = hn::Set(df, scale * shape_.yy),
               linear = hn::Set(df, -2 * scale * shape_.xy * y);
      const VF constant = hn::Set(df, scale * shape_.xx * y * y);
      for (size_t column = 0; column < stride_; column += hn::Lanes(df)) {
        const VF x = hn::Add(hn::Iota(df, 0), hn::Set(df, left_ + column - shape_.x));
        const VF level = hn::LoadU(df, levels_.data() + row * stride_ + column);
        const VF distance = hn::MulAdd(hn::MulAdd(square, x, linear), x, constant);
        visit(x, hn::Set(df, y), hn::IfThenElse(hn::IsFinite(level), distance, hn::Inf(df)), level);
      }
    }
  }

 private:
  Ellipse shape_;
  size_t left_, top_, width_, height_, stride_;
  double base_;
  std::vector<float> levels_, spare_;
};

HWY_INLINE double Total(VF lanes) { return hn::ReduceSum(DF(), lanes); }

// Weighted moments up to the second.
struct Moments {
  VF n, x, y, xx, xy, yy;

  HWY_INLINE Moments() { n = x = y = xx = xy = yy = hn::Zero(DF()); }

  HWY_INLINE void Add(VF at_x, VF at_y, VF weight) {
    const VF wx = hn::Mul(weight, at_x), wy = hn::Mul(weight, at_y);
    n = hn::Add(n, weight), x = hn::Add(x, wx), y = hn::Add(y, wy);
    xx = hn::MulAdd(wx, at_x, xx), xy = hn::MulAdd(wx, at_y, xy), yy = hn::MulAdd(wy, at_y, yy);
  }

  HWY_INLINE Ellipse Central() const {
    const double count = Total(n), cx = Total(x) / count, cy = Total(y) / count;
    return {cx, cy, Total(xx) / count - cx * cx, Total(xy) / count - cx * cy,
            Total(yy) / count - cy * cy};
  }
};

// The plane through the ring around a dot, and the dot's own level.
struct Lighting {
  double ground, slope_x, slope_y, noise, core, darkest;
};

Lighting MeasureLighting(const Patch& patch, double core, double inner, double outer) {
  const DF df;
  Moments ring;
  VF sum = hn::Zero(df), sum_x = sum, sum_y = sum, squares = sum, core_sum = sum, core_count = sum;
  VF darkest = hn::Zero(df);
  const VF one = hn::Set(df, 1);
  patch.ForEach([&](VF x, VF y, VF distance, VF level) HWY_ATTR {
    const auto within = [&](double radii)
                            HWY_ATTR { return hn::Lt(distance, hn::Set(df, radii * radii)); };
    const auto on_ring = hn::AndNot(within(inner), within(outer));
    const VF value = hn::IfThenElseZero(on_ring, level);
    ring.Add(x, y, hn::IfThenElseZero(on_ring, one));
    sum = hn::Add(sum, value), squares = hn::MulAdd(value, value, squares);
    sum_x = hn::MulAdd(value, x, sum_x), sum_y = hn::MulAdd(value, y, sum_y);
    core_sum = hn::Add(core_sum, hn::IfThenElseZero(within(core), level));
    core_count = hn::Add(core_count, hn::IfThenElseZero(within(core), one));
    darkest = hn::Min(darkest, hn::IfThenElseZero(within(inner), level));
  });
  const Ellipse e = ring.Central();
  const double count = Total(ring.n), mean = Total(sum) / count;
  const double with_x = Total(sum_x) / count - mean * e.x,
               with_y = Total(sum_y) / count - mean * e.y;
  const double determinant = e.xx * e.yy - e.xy * e.xy;
  const double slope_x = (with_x * e.yy - with_y * e.xy) / determinant;
  const double slope_y = (with_y * e.xx - with_x * e.xy) / determinant;
  const double variance =
      Total(squares) / count - mean * mean - slope_x * with_x - slope_y * with_y;
  return {mean - slope_x * e.x - slope_y * e.y,
          slope_x,
          slope_y,
          std::sqrt(std::max(variance, 0.0)),
          Total(core_sum) / Total(core_count),
          hn::ReduceMin(df, darkest)};
}

// A pixel weighs what the dot covers of it. Levels near the ground's or the dot's own count as
// those, which silences their noise and any sheen on the ink.
Dot Weigh(const Patch& patch, const Lighting& light, double core, double inner) {
  const DF df;
  Moments moments;
  // Gray ink shows its share of a slope in the light.
  const double ground = patch.Base() + light.ground;
  const double ink = ground > 0 ? std::clamp((patch.Base() + core) / ground, 0.0, 1.0) : 0;
  const VF slope_x = hn::Set(df, light.slope_x), slope_y = hn::Set(df, light.slope_y);
  patch.ForEach([&](VF x, VF y, VF distance, VF level) HWY_ATTR {
    const VF rise = hn::MulAdd(slope_x, x, hn::Mul(slope_y, y));
    const VF floor = hn::MulAdd(rise, hn::Set(df, ink), hn::Set(df, core));
    const VF depth = hn::Sub(hn::Add(rise, hn::Set(df, light.ground)), floor);
    const VF lit = hn::Div(hn::Sub(level, floor), depth);
    const VF cover = hn::NegMulAdd(lit, hn::Set(df, 1 / 0.7), hn::Set(df, 0.85 / 0.7));
    const auto counts =
        hn::And(hn::Lt(distance, hn::Set(df, inner * inner)), hn::Gt(depth, hn::Zero(df)));
    moments.Add(x, y, hn::IfThenElseZero(counts, hn::Clamp(cover, hn::Zero(df), hn::Set(df, 1))));
  });
  return {moments.Central(), Total(moments.n), light.ground - core, light.noise};
}

double MinorRadius(const Ellipse& e) {
  return std::sqrt(2 * (e.xx + e.yy - std::hypot(e.xx - e.yy, 2 * e.xy)));
}

bool IsOnImage(const ImageView& image, const Ellipse& e, double radii) {
  const double reach_x = 2 * radii * std::sqrt(e.xx), reach_y = 2 * radii * std::sqrt(e.yy);
  return e.x - reach_x >= 0.5 && e.x + reach_x <= image.width - 1.5 && e.y - reach_y >= 0.5 &&
         e.y + reach_y <= image.height - 1.5;
}

// The first round looks widely, as the guess may be off. Later ones close in.
Dot MeasureDot(const ImageView& image, const Guess& guess, bool dark, Patch& patch) {
  Ellipse shape = guess.shape;
  const double gap = std::max(guess.room - 2, 0.3), pixel = 1 / MinorRadius(shape);
  for (int round = 0; round < 8; ++round) {
    if (!IsOnImage(image, shape, 0) || !(MinorRadius(shape) > 0.8)) break;
    const double margin = std::min(0.42 * gap, round == 0 ? 2 : std::max(2.5 * pixel, 0.3));
    const double outer =
        1 + margin + std::max(pixel, std::min(0.2 * gap, std::max(2 * pixel, 0.15)));
    patch.Read(image, shape, outer, dark);
    const auto measure = [&] {
      return MeasureLighting(patch, std::max(0.5, pixel), 1 + margin, outer);
    };
    Lighting light = measure();
    // A faint dot in a grainy picture has no outline until the grain is blurred.
    if (light.ground - light.core < 12 * light.noise) {
      for (double pass = 1; pass <= std::min(0.7 / pixel, 4.0); ++pass) patch.Smooth();
      light = measure();
    }
    Dot dot = Weigh(patch, light, round == 0 ? light.darkest : light.core, 1 + margin);
    const double move = std::hypot(dot.shape.x, dot.shape.y);
    const double growth = (dot.shape.xx + dot.shape.yy) / (guess.shape.xx + guess.shape.yy);
    if (!(dot.contrast > 0 && std::isfinite(move))) break;
    dot.shape.x += shape.x, dot.shape.y += shape.y;
    const double drift = std::hypot(dot.shape.x - guess.shape.x, dot.shape.y - guess.shape.y);
    if (drift > guess.room * std::sqrt(guess.shape.xx + guess.shape.yy) * 0.6) break;
    if (dot.contrast < 3 * dot.noise) break;
    if (round > 0 && move < 0.1) return IsOnImage(image, dot.shape, 1) ? dot : Dot{};
    shape.x = dot.shape.x, shape.y = dot.shape.y;
    if (growth > 0.6 && growth < 1.6) shape = dot.shape;
  }
  return {};
}

void MeasureSome(const ImageView& image, const Guess* guesses, size_t count, bool dark, Dot* dots) {
  Patch patch;
  for (size_t i = 0; i < count; ++i) dots[i] = MeasureDot(image, guesses[i], dark, patch);
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(MeasureSome);

namespace calibration {

std::vector<Ellipse> FindRoundBlobs(const ImageView& mask, Span<const Run> area) {
  const particles::Components found = particles::FindComponents(mask, area, false, false);
  std::vector<Ellipse> blobs;
  for (size_t i = 0; i < found.spans.size(); i += 2) {
    const Run first = found.runs[found.spans[i]];
    double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (size_t k = found.spans[i]; k < found.spans[i + 1]; ++k) {
      const Run run = found.runs[k];
      const double length = run.end - run.begin, row = run.y - first.y;
      const double middle = run.begin - first.begin + (length - 1) / 2;
      n += length, x += length * middle, y += length * row;
      xx += length * (middle * middle + length * length / 12);
      xy += length * middle * row;
      yy += length * (row * row + 1.0 / 12);
    }
    x /= n, y /= n;
    const Ellipse e{first.begin + x, first.y + y, xx / n - x * x, xy / n - x * y, yy / n - y * y};
    const double size = std::sqrt(e.xx * e.yy - e.xy * e.xy);
    // No shape fills its ellipse of inertia as an ellipse does. The last test allows axes of 4
    // to 1.
    constexpr double kFourPi = 12.566370614359172;
    if (n >= 7 && n > 0.9 * kFourPi * size && e.xx + e.yy < 4.25 * size) blobs.push_back(e);
  }
  return blobs;
}

std::vector<Dot> MeasureDots(const ImageView& gray, Span<const Guess> guesses, bool dark) {
  std::vector<Dot> dots(guesses.size);
  ParallelFor(guesses.size, 16, [&](size_t begin, size_t end) {
    HWY_DYNAMIC_DISPATCH(MeasureSome)(gray, guesses.data + begin, end - begin, dark, &dots[begin]);
  });
  return dots;
}

}  // namespace calibration
}  // namespace graticule
#endif
