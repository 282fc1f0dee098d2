#include "kernels/edges/paths.h"

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/edges/paths.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

// Paths are short, so wider vectors would mostly be padding.
using DF = hn::CappedTag<float, 16>;
using DI = hn::RebindToSigned<DF>;
using VF = hn::Vec<DF>;
using VI = hn::Vec<DI>;

// The cubic through four samples, at t past the second. Unlike linear and Catmull-Rom
// interpolation it has no skew, which would move an edge by an amount that depends on t.
HWY_INLINE VF Cubic(VF a, VF b, VF c, VF d, VF t) {
  const DF df;
  const VF second = hn::MulSub(hn::Add(a, c), hn::Set(df, 0.5f), b);
  const VF third =
      hn::Mul(hn::MulAdd(hn::Sub(b, c), hn::Set(df, 3), hn::Sub(d, a)), hn::Set(df, 1.0f / 6));
  const VF first = hn::Sub(hn::Sub(c, b), hn::Add(second, third));
  return hn::MulAdd(hn::MulAdd(hn::MulAdd(third, t, second), t, first), t, b);
}

// One gather brings the four bytes of each row.
HWY_INLINE VF CubicOfBytes(const ImageView& image, VI left, VI top, VF tx, VF ty) {
  const DF df;
  const DI di;
  const VI corner = hn::MulAdd(top, hn::Set(di, image.stride), left);
  const auto row = [&](size_t y) HWY_ATTR {
    const VI word = hn::GatherOffset(di, image.Row<const int32_t>(y), corner);
    const auto low = [&](VI bytes)
                         HWY_ATTR { return hn::ConvertTo(df, hn::And(bytes, hn::Set(di, 255))); };
    return Cubic(low(word), low(hn::ShiftRight<8>(word)), low(hn::ShiftRight<16>(word)),
                 low(hn::ShiftRight<24>(word)), tx);
  };
  return Cubic(row(0), row(1), row(2), row(3), ty);
}

// Copies the 4x4 pixels of each lane to taps[16 * tap + lane], repeating the image's border.
template <class T>
void CollectTaps(const edges::Source& source, const int32_t* lefts, const int32_t* tops,
                 size_t lanes, float* taps) {
  const ImageView& image = source.image;
  for (size_t lane = 0; lane < lanes; ++lane) {
    for (int row = 0; row < 4; ++row) {
      const T* pixels = image.Row<T>(std::clamp<int>(tops[lane] + row, 0, image.height - 1));
      for (int column = 0; column < 4; ++column) {
        const T* p =
            pixels + std::clamp<int>(lefts[lane] + column, 0, image.width - 1) * image.channels;
        float level = p[0];
        if (image.channels == 3) {
          const float green = p[1];
          level = green + 0.299f * (level - green) + 0.114f * (p[2] - green);
        }
        taps[16 * (4 * row + column) + lane] = source.binary && level != 0 ? 255 : level;
      }
    }
  }
}

HWY_NOINLINE VF CubicOfAny(const edges::Source& source, VI left, VI top, VF tx, VF ty) {
  const DF df;
  int32_t lefts[16], tops[16];
  float taps[16 * 16];
  hn::StoreU(left, DI(), lefts);
  hn::StoreU(top, DI(), tops);
  VisitDepth(source.image.depth, [&](auto sample) {
    CollectTaps<decltype(sample)>(source, lefts, tops, hn::Lanes(df), taps);
  });
  const auto row = [&](const float* p) HWY_ATTR {
    return Cubic(hn::LoadU(df, p), hn::LoadU(df, p + 16), hn::LoadU(df, p + 32),
                 hn::LoadU(df, p + 48), tx);
  };
  return Cubic(row(taps), row(taps + 64), row(taps + 128), row(taps + 192), ty);
}

// Positions count from a pixel near them, which keeps them exact in a large image. The arrays are
// padded to a multiple of 16.
void SampleCubic(const edges::Source& source, int32_t origin_x, int32_t origin_y, const float* xs,
                 const float* ys, size_t count, float* levels) {
  const DF df;
  const DI di;
  const ImageView& image = source.image;
  const int32_t width = image.width, height = image.height;
  const bool gathers = image.depth == Depth::kU8 && image.channels == 1 && !source.binary &&
                       image.stride * image.height < (size_t{1} << 31);
  const auto on_image = [&](VF position, int32_t origin, int32_t size) HWY_ATTR {
    return hn::And(hn::Ge(position, hn::Set(df, -0.501 - origin)),
                   hn::Le(position, hn::Set(df, size - 0.499 - origin)));
  };
  const auto has_four = [&](VI first, int32_t size) HWY_ATTR {
    return hn::And(hn::Ge(first, hn::Zero(di)), hn::Le(first, hn::Set(di, size - 4)));
  };
  for (size_t i = 0; i < count; i += hn::Lanes(df)) {
    const VF x = hn::LoadU(df, xs + i), y = hn::LoadU(df, ys + i);
    const auto valid = hn::And(on_image(x, origin_x, width), on_image(y, origin_y, height));
    VF level = hn::NaN(df);
    if (!hn::AllFalse(df, valid)) {
      const VF whole_x = hn::Floor(x), whole_y = hn::Floor(y);
      const VI left = hn::Add(hn::ConvertTo(di, whole_x), hn::Set(di, origin_x - 1));
      const VI top = hn::Add(hn::ConvertTo(di, whole_y), hn::Set(di, origin_y - 1));
      const VF tx = hn::Sub(x, whole_x), ty = hn::Sub(y, whole_y);
      const bool inside = hn::AllTrue(di, hn::And(has_four(left, width), has_four(top, height)));
      level = hn::IfThenElse(valid,
                             gathers && inside ? CubicOfBytes(image, left, top, tx, ty)
                                               : CubicOfAny(source, left, top, tx, ty),
                             level);
    }
    hn::StoreU(level, df, levels + i);
  }
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(SampleCubic);

namespace edges {
namespace {

double Gap(Position a, Position b) {
  return std::sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
}

}  // namespace

double Path::Length() const {
  double length = 0;
  for (size_t i = 1; i < vertices.size; ++i) length += Gap(vertices[i - 1], vertices[i]);
  return length;
}

bool Path::IsClosed() const {
  return vertices.size > 3 && Gap(vertices[0], vertices[vertices.size - 1]) < 1e-6;
}

Position Path::At(double distance) const {
  for (size_t i = 1; i < vertices.size; ++i) {
    const Position a = vertices[i - 1], b = vertices[i];
    const double gap = Gap(a, b);
    if (gap > 0 && distance <= gap) {
      return {a.x + (b.x - a.x) / gap * distance, a.y + (b.y - a.y) / gap * distance};
    }
    distance -= gap;
  }
  return vertices[vertices.size - 1];
}

void Profile::Walk(const Path& path, double length) {
  const Span<const Position> vertices = path.vertices;
  const double origin_x = std::floor(vertices[0].x), origin_y = std::floor(vertices[0].y);
  // The distance of the next sample from the start of the segment.
  double along = lead_ ? length - std::fmod(lead_, length) : 0;
  size_t done = 0;
  for (size_t i = 1; done < count_; i = i + 1 < vertices.size ? i + 1 : 1) {
    const Position a = vertices[i - 1], b = vertices[i];
    const double gap = Gap(a, b);
    const bool is_last = !lead_ && i + 1 == vertices.size;
    const size_t left = count_ - done;
    const int steps = is_last ? left : std::clamp<double>(std::ceil(gap - along), 0, left);
    const double dx = gap > 0 ? (b.x - a.x) / gap : 0, dy = gap > 0 ? (b.y - a.y) / gap : 0;
    const double x = a.x - origin_x + dx * along, y = a.y - origin_y + dy * along;
    for (int step = 0; step < steps; ++step) {
      xs_[done + step] = x + dx * step;
      ys_[done + step] = y + dy * step;
    }
    done += steps;
    along += steps - gap;
  }
}

void Profile::Read(const Source& source, const Path& path, size_t overlap) {
  const double length = path.Length();
  lead_ = path.IsClosed() && length >= 1 ? overlap : 0;
  count_ = static_cast<size_t>(length + 1e-6) + 1 + 2 * lead_;
  const size_t padded = (count_ + 15) / 16 * 16;
  if (levels_.size() < padded) {
    for (auto* array : {&xs_, &ys_, &levels_}) array->resize(padded);
  }
  Walk(path, length);
  std::fill(xs_.begin() + count_, xs_.begin() + padded, xs_[count_ - 1]);
  std::fill(ys_.begin() + count_, ys_.begin() + padded, ys_[count_ - 1]);
  const Position start = path.vertices[0];
  HWY_DYNAMIC_DISPATCH(SampleCubic)
  (source, std::floor(start.x), std::floor(start.y), xs_.data(), ys_.data(), count_,
   levels_.data());
}

}  // namespace edges
}  // namespace graticule
#endif
