#include "kernels/measure/regions.h"

#include <unordered_map>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/measure/regions.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Doubles = hn::ScalableTag<double>;

template <class T>
size_t CountEqual(const T* samples, size_t count) {
  const hn::ScalableTag<T> d;
  size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    const auto at = hn::FindFirstTrue(d, hn::Ne(hn::LoadU(d, samples + i), hn::Set(d, *samples)));
    if (at >= 0) return i + at;
  }
  while (i < count && samples[i] == *samples) ++i;
  return i;
}

// Appends the runs of a row that starts at x, y, with their labels as owners.
void ScanLabelRow(Depth depth, const uint8_t* row, size_t count, int32_t x, int32_t y,
                  LabelRuns& found) {
  VisitSampleBits(depth, [&](auto sample) {
    const auto* labels = reinterpret_cast<const decltype(sample)*>(row);
    for (size_t begin = 0, end; begin < count; begin = end) {
      end = begin + CountEqual(labels + begin, count - begin);
      if (labels[begin] == 0) continue;
      found.runs.push_back({y, x + static_cast<int32_t>(begin), x + static_cast<int32_t>(end)});
      found.owners.push_back(labels[begin]);
    }
  });
}

// With x counted from the start of the block.
Moments BlockMoments(const double* block, size_t count) {
  const Doubles d;
  auto mass = hn::Zero(d), moment = mass, x = hn::Iota(d, 0);
  for (size_t i = 0; i < count; i += hn::Lanes(d), x = hn::Add(x, hn::Set(d, hn::Lanes(d)))) {
    const auto v = hn::LoadU(d, block + i), weight = hn::IfThenElseZero(hn::IsFinite(v), v);
    mass = hn::Add(mass, weight);
    moment = hn::MulAdd(weight, x, moment);
  }
  return {hn::ReduceSum(d, mass), hn::ReduceSum(d, moment), 0};
}

// Adds a block to the sums from each of three places and to its row's sum, and counts likewise.
// Whole vectors are written, so the arrays have room to spare.
void ProjectBlock(const double* block, size_t count, const size_t* places, size_t row, double* sums,
                  double* counts) {
  const Doubles d;
  const auto accumulate = [&](auto v, double* to)
                              HWY_ATTR { hn::StoreU(hn::Add(hn::LoadU(d, to), v), d, to); };
  auto row_sum = hn::Zero(d), row_count = row_sum;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto v = hn::LoadU(d, block + i), value = hn::IfThenElseZero(hn::IsFinite(v), v);
    const auto one = hn::IfThenElseZero(hn::IsFinite(v), hn::Set(d, 1));
    for (size_t k = 0; k < 3; ++k) {
      accumulate(value, sums + places[k] + i);
      accumulate(one, counts + places[k] + i);
    }
    row_sum = hn::Add(row_sum, value), row_count = hn::Add(row_count, one);
  }
  sums[row] += hn::ReduceSum(d, row_sum), counts[row] += hn::ReduceSum(d, row_count);
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(ScanLabelRow);
HWY_EXPORT(BlockMoments);
HWY_EXPORT(ProjectBlock);

namespace {

// Turns the owners from labels into places among the labels. Sparse labels need the hash map.
void NumberOwners(LabelRuns& found) {
  std::unordered_map<uint32_t, uint32_t> places;
  for (const uint32_t label : found.owners) {
    if (places.try_emplace(label).second) found.labels.push_back(label);
  }
  std::sort(found.labels.begin(), found.labels.end());
  for (size_t i = 0; i < found.labels.size(); ++i)
    places[found.labels[i]] = static_cast<uint32_t>(i);
  for (uint32_t& owner : found.owners) owner = places[owner];
}

}  // namespace

LabelRuns FindLabelRuns(const ImageView& labels, int64_t x, int64_t y, int64_t width,
                        int64_t height) {
  const int64_t left = std::max<int64_t>(x, 0), right = std::min<int64_t>(x + labels.width, width);
  const int64_t top = std::max<int64_t>(y, 0),
                bottom = std::min<int64_t>(y + labels.height, height);
  if (left >= right || top >= bottom) return {};
  const ImageView inside = labels.Crop(left - x, top - y, right - left, bottom - top);
  const size_t grain = RowGrain(inside.RowBytes());
  std::vector<LabelRuns> bands(inside.height / grain + 1);
  ParallelRows(inside.height, inside.RowBytes(), [&](size_t row) {
    HWY_DYNAMIC_DISPATCH(ScanLabelRow)
    (inside.depth, inside.Row<uint8_t>(row), inside.width, left, top + row, bands[row / grain]);
  });
  LabelRuns found;
  for (const LabelRuns& band : bands) {
    found.runs.insert(found.runs.end(), band.runs.begin(), band.runs.end());
    found.owners.insert(found.owners.end(), band.owners.begin(), band.owners.end());
  }
  NumberOwners(found);
  return found;
}

std::vector<SampleSummary> SummarizeOwners(const ImageView& image, Span<const Run> runs,
                                           const uint32_t* owners, size_t count) {
  constexpr size_t kBatch = 1 << 14;
  std::vector<SampleSummary> totals(count), parts;
  for (size_t start = 0; start < runs.size; start += kBatch) {
    parts.assign(std::min(kBatch, runs.size - start), {});
    ParallelFor(parts.size(), 128, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        const Run& run = runs[start + i];
        parts[i] = SummarizeStretch(image, run.y * image.width + run.begin, run.end - run.begin,
                                    -INFINITY, INFINITY);
      }
    });
    for (size_t i = 0; i < parts.size(); ++i) totals[owners[start + i]].Include(parts[i]);
  }
  return totals;
}

Moments SumMoments(const ImageView& image, Span<const Run> runs) {
  const SelectionChunks chunks({image, runs}, 1 << 15);
  std::vector<Moments> parts(chunks.size());
  ParallelFor(chunks.size(), 1, [&](size_t chunk, size_t) {
    Moments part;
    chunks.ForBlocks(chunk, [&](const double* block, size_t count, size_t first) {
      const Moments own = HWY_DYNAMIC_DISPATCH(BlockMoments)(block, count);
      const size_t x = first % image.width, y = first / image.width;
      part.mass += own.mass, part.x += own.x + own.mass * x, part.y += own.mass * y;
    });
    parts[chunk] = part;
  });
  Moments total;
  for (const Moments& part : parts) total.mass += part.mass, total.x += part.x, total.y += part.y;
  return total;
}

std::vector<double> ProjectRuns(const ImageView& image, Span<const Run> runs, size_t left,
                                size_t top, size_t width, size_t height) {
  const size_t diagonals = width + height - 1, rising = width + height,
               falling = rising + diagonals;
  const size_t length = falling + diagonals, padded = length + kDoubleBlock;
  // Each chunk has arrays of its own, so a long, thin box gets few.
  const SelectionChunks chunks({image, runs}, std::max(32 * length, width * height / 16));
  std::vector<std::vector<double>> parts(chunks.size());
  ParallelFor(chunks.size(), 1, [&](size_t chunk, size_t) {
    parts[chunk].resize(2 * padded);
    double* sums = parts[chunk].data();
    chunks.ForBlocks(chunk, [&](const double* block, size_t count, size_t first) {
      const size_t x = first % image.width - left, y = first / image.width - top;
      const size_t places[] = {x, rising + x + y, falling + x + (height - 1 - y)};
      HWY_DYNAMIC_DISPATCH(ProjectBlock)(block, count, places, width + y, sums, sums + padded);
    });
  });
  std::vector<double> means(length);
  for (size_t i = 0; i < length; ++i) {
    double sum = 0, count = 0;
    for (const auto& part : parts) sum += part[i], count += part[padded + i];
    means[i] = count > 0 ? sum / count : NAN;
  }
  return means;
}

}  // namespace graticule
#endif
