#include "kernels/image/runs.h"

#include <cstring>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/image/runs.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// One bit for each of 64 bytes: set where the byte is not zero.
HWY_INLINE uint64_t NonZeroBits(const uint8_t* bytes) {
  const hn::CappedTag<uint8_t, 64> d;
  uint64_t bits = 0;
  for (size_t i = 0; i < 64; i += hn::Lanes(d)) {
    bits |= hn::BitsFromMask(d, hn::Ne(hn::LoadU(d, bytes + i), hn::Zero(d))) << i;
  }
  return bits;
}

void AppendRowRuns(const uint8_t* row, size_t width, int32_t y, std::vector<Run>& runs) {
  uint64_t inside = 0;
  int32_t begin = 0;
  // The last block is padded with zeros, which closes a run that reaches the edge.
  for (size_t x = 0; x <= width; x += 64) {
    uint64_t bits;
    if (x + 64 <= width) {
      bits = NonZeroBits(row + x);
    } else {
      uint8_t tail[64] = {};
      std::memcpy(tail, row + x, width - x);
      bits = NonZeroBits(tail);
    }
    for (uint64_t changes = bits ^ (bits << 1 | inside); changes; changes &= changes - 1) {
      const auto at = static_cast<int32_t>(x + hwy::Num0BitsBelowLS1Bit_Nonzero64(changes));
      if (inside) runs.push_back({y, begin, at});
      begin = at;
      inside ^= 1;
    }
  }
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(AppendRowRuns);

std::vector<Run> FindRuns(const ImageView& mask) {
  const size_t grain = RowGrain(mask.width);
  std::vector<std::vector<Run>> parts((mask.height + grain - 1) / grain);
  ParallelFor(mask.height, grain, [&](size_t begin, size_t end) {
    std::vector<Run> part;
    for (size_t y = begin; y < end; ++y) {
      HWY_DYNAMIC_DISPATCH(AppendRowRuns)(mask.Row<uint8_t>(y), mask.width, y, part);
    }
    parts[begin / grain] = std::move(part);
  });
  size_t total = 0;
  for (const auto& part : parts) total += part.size();
  std::vector<Run> runs;
  runs.reserve(total);
  for (const auto& part : parts) runs.insert(runs.end(), part.begin(), part.end());
  return runs;
}

void FillRuns(const ImageView& image, Span<const Run> runs, const uint8_t* pixel) {
  const size_t size = image.PixelBytes();
  Span<const uint8_t> value{pixel, size};
  std::vector<uint8_t> full_row;
  for (size_t x = 0; x < image.width; ++x)
    full_row.insert(full_row.end(), value.begin(), value.end());
  ParallelFor(runs.size, 256, [&](size_t begin, size_t end) {
    for (const Run& run : Span<const Run>{runs.data + begin, end - begin}) {
      std::memcpy(image.Row<uint8_t>(run.y) + run.begin * size, full_row.data(),
                  (run.end - run.begin) * size);
    }
  });
}

void CopyOutsideRuns(const ImageView& source, const ImageView& target, Span<const Run> runs) {
  const size_t size = source.PixelBytes();
  ParallelRows(source.height, source.RowBytes(), [&](size_t y) {
    const auto copy = [&](size_t begin, size_t end) {
      std::memmove(target.Row<uint8_t>(y) + begin * size, source.Row<uint8_t>(y) + begin * size,
                   (end - begin) * size);
    };
    const auto above = [&](const Run& run) { return static_cast<size_t>(run.y) < y; };
    size_t x = 0;
    for (const Run* run = std::partition_point(runs.begin(), runs.end(), above);
         run != runs.end() && static_cast<size_t>(run->y) == y; ++run) {
      copy(x, run->begin);
      x = run->end;
    }
    copy(x, source.width);
  });
}

}  // namespace graticule
#endif
