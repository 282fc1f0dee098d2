#include "kernels/filters/hysteresis.h"

#include <cstring>
#include <vector>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/hysteresis.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

using filters::EdgeMap;

// Follows weak pixels from edges, reading and writing only the rows from `begin` to `end`.
class Tracer {
 public:
  Tracer(const EdgeMap& map, size_t width, size_t begin, size_t end)
      : map_(map), width_(width), pitch_(map.Row(1) - map.Row(0)), begin_(begin), end_(end) {}

  // Starts from each weak pixel of a row that touches an edge.
  void TraceFrom(size_t y) {
    const hn::ScalableTag<uint8_t> d;
    uint8_t* const row = map_.Row(y);
    const uint8_t* const above = y > begin_ ? row - pitch_ : row;
    const uint8_t* const below = y + 1 < end_ ? row + pitch_ : row;
    for (size_t x = 0; x < width_; x += hn::Lanes(d)) {
      const auto is_weak = hn::Eq(hn::LoadU(d, row + x), hn::Set(d, EdgeMap::kWeak));
      auto around = hn::Zero(d);
      for (const uint8_t* line : {above + x, const_cast<const uint8_t*>(row) + x, below + x}) {
        const auto sides = hn::Or(hn::LoadU(d, line - 1), hn::LoadU(d, line + 1));
        around = hn::Or3(around, sides, hn::LoadU(d, line));
      }
      const auto is_seed = hn::And(is_weak, hn::TestBit(around, hn::Set(d, EdgeMap::kEdge)));
      for (uint64_t seeds = hn::BitsFromMask(d, is_seed); seeds; seeds &= seeds - 1) {
        Flood(row + x + hwy::Num0BitsBelowLS1Bit_Nonzero64(seeds));
      }
    }
  }

 private:
  void Flood(uint8_t* seed) {
    const uint8_t *const second_row = map_.Row(begin_ + 1), *const last_row = map_.Row(end_ - 1);
    Reach(seed);
    while (!pending_.empty()) {
      uint8_t* const pixel = pending_.back();
      pending_.pop_back();
      if (pixel >= second_row) ReachThree(pixel - pitch_);
      ReachThree(pixel);
      if (pixel < last_row) ReachThree(pixel + pitch_);
    }
  }

  HWY_INLINE void ReachThree(uint8_t* middle) {
    if (((middle[-1] | middle[0] | middle[1]) & EdgeMap::kWeak) == 0) return;
    for (uint8_t* pixel = middle - 1; pixel <= middle + 1; ++pixel) Reach(pixel);
  }

  HWY_INLINE void Reach(uint8_t* pixel) {
    if (*pixel != EdgeMap::kWeak) return;
    *pixel = EdgeMap::kEdge;
    pending_.push_back(pixel);
  }

  const EdgeMap& map_;
  const size_t width_, pitch_, begin_, end_;
  std::vector<uint8_t*> pending_;
};

// Bands are traced apart, and then the edges that cross from one to the next are followed.
void TraceMap(const EdgeMap& map, const ImageView& target) {
  constexpr size_t kBand = 64;
  ParallelFor(target.height, kBand, [&](size_t begin, size_t end) {
    Tracer tracer(map, target.width, begin, end);
    for (size_t y = begin; y < end; ++y) tracer.TraceFrom(y);
  });
  Tracer tracer(map, target.width, 0, target.height);
  for (size_t y = kBand; y < target.height; y += kBand) {
    ThrowIfInterrupted();
    tracer.TraceFrom(y - 1);
    tracer.TraceFrom(y);
  }
  ParallelRows(target.height, target.width, [&](size_t y) HWY_ATTR {
    const hn::ScalableTag<uint8_t> d;
    MapRow(map.Row(y), target.Row<uint8_t>(y), target.width, hn::Lanes(d),
           [d](const uint8_t* in, uint8_t* out) HWY_ATTR {
             hn::StoreU(hn::And(hn::LoadU(d, in), hn::Set(d, EdgeMap::kEdge)), d, out);
           });
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(TraceTable, filtering::TraceMap);

// The margin on the right is as wide as a vector, so that no load reaches the next row.
filters::EdgeMap::EdgeMap(size_t width, size_t height)
    : width_(width), height_(height), pitch_(width + 66), states_(pitch_ * (height + 1)) {
  for (size_t y = 0; y < height; ++y) {
    Row(y)[-1] = kNone;
    std::memset(Row(y) + width, kNone, pitch_ - width - 1);
  }
}

void filters::EdgeMap::ClearOutside(Span<const Run> runs) {
  const Run* run = runs.begin();
  for (size_t y = 0; y < height_; ++y) {
    size_t x = 0;
    for (; run != runs.end() && static_cast<size_t>(run->y) == y; x = run++->end) {
      std::memset(Row(y) + x, kNone, run->begin - x);
    }
    std::memset(Row(y) + x, kNone, width_ - x);
  }
}

void filters::EdgeMap::Trace(const ImageView& target) {
  HWY_DYNAMIC_DISPATCH_T(TraceTable)(*this, target);
}

}  // namespace graticule
#endif
