#include "kernels/particles/components.h"

#include <cstring>
#include <numeric>

#include "kernels/core/targets.h"
#include "kernels/image/runs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/particles/components.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::particles::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The first column after `x` that holds another value, or `width`.
template <class T>
size_t EndOfValue(const T* row, size_t x, size_t width) {
  const hn::ScalableTag<T> d;
  const T value = row[x];
  for (; x + hn::Lanes(d) <= width; x += hn::Lanes(d)) {
    const intptr_t lane = hn::FindFirstTrue(d, hn::Ne(hn::LoadU(d, row + x), hn::Set(d, value)));
    if (lane >= 0) return x + lane;
  }
  while (x < width && row[x] == value) ++x;
  return x;
}

template <class T>
void AppendRunsOf(const T* row, size_t width, int32_t y, std::vector<Run>& runs) {
  for (size_t x = 0, end; x < width; x = end) {
    end = EndOfValue(row, x, width);
    if (row[x]) runs.push_back({y, static_cast<int32_t>(x), static_cast<int32_t>(end)});
  }
}

void AppendValueRuns(const ImageView& image, int32_t y, std::vector<Run>& runs) {
  const size_t bytes = SampleBytes(image.depth);
  if (bytes == 1) AppendRunsOf(image.Row<uint8_t>(y), image.width, y, runs);
  if (bytes == 2) AppendRunsOf(image.Row<uint16_t>(y), image.width, y, runs);
  if (bytes == 4) AppendRunsOf(image.Row<uint32_t>(y), image.width, y, runs);
}

}  // namespace graticule::particles::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule::particles {

HWY_EXPORT(AppendValueRuns);

namespace {

std::vector<Run> FindValueRuns(const ImageView& image) {
  const size_t grain = RowGrain(image.RowBytes());
  std::vector<std::vector<Run>> parts((image.height + grain - 1) / grain);
  ParallelFor(image.height, grain, [&](size_t begin, size_t end) {
    for (size_t y = begin; y < end; ++y) {
      HWY_DYNAMIC_DISPATCH(AppendValueRuns)(image, y, parts[begin / grain]);
    }
  });
  std::vector<Run> runs;
  for (const auto& part : parts) runs.insert(runs.end(), part.begin(), part.end());
  return runs;
}

std::vector<uint32_t> ValuesOf(const std::vector<Run>& runs, const ImageView& image) {
  std::vector<uint32_t> values(runs.size());
  const size_t bytes = SampleBytes(image.depth);
  for (size_t i = 0; i < runs.size(); ++i) {
    const auto [y, x, end] = runs[i];
    if (bytes == 1) values[i] = image.Row<uint8_t>(y)[x];
    if (bytes == 2) values[i] = image.Row<uint16_t>(y)[x];
    if (bytes == 4) values[i] = image.Row<uint32_t>(y)[x];
  }
  return values;
}

std::vector<Run> Intersect(const std::vector<Run>& runs, Runs area) {
  std::vector<Run> common;
  for (size_t i = 0, j = 0; i < runs.size() && j < area.size;) {
    const Run &a = runs[i], &b = area[j];
    const Run both{a.y, std::max(a.begin, b.begin), std::min(a.end, b.end)};
    if (a.y == b.y && both.begin < both.end) common.push_back(both);
    ++((a.y == b.y ? a.end < b.end : a.y < b.y) ? i : j);
  }
  return common;
}

std::vector<Run> Complement(const std::vector<Run>& runs, int32_t width, int32_t height) {
  std::vector<Run> gaps;
  gaps.reserve(runs.size() + height);
  auto run = runs.begin();
  for (int32_t y = 0; y < height; ++y) {
    int32_t x = 0;
    for (; run != runs.end() && run->y == y; x = run++->end) {
      if (x < run->begin) gaps.push_back({y, x, run->begin});
    }
    if (x < width) gaps.push_back({y, x, width});
  }
  return gaps;
}

// Joins runs that touch into trees whose root is their first run.
class Forest {
 public:
  // `values` is empty, or has one for each run.
  Forest(const std::vector<Run>& runs, const std::vector<uint32_t>& values, bool diagonal)
      : runs_(runs), values_(values), reach_(diagonal), parent_(runs.size()) {
    std::iota(parent_.begin(), parent_.end(), 0);
    for (uint32_t i = 0; i < runs.size(); ++i) {
      if (i == 0 || runs[i].y != runs[i - 1].y) rows_.push_back(i);
    }
    const size_t count = rows_.size(), grain = 1 + count / (1 + runs.size() / 8192);
    rows_.push_back(runs.size());
    // Bands of rows share no tree until their seams are joined.
    ParallelFor(count, grain, [&](size_t begin, size_t end) {
      for (size_t row = begin + 1; row < end; ++row) JoinToRowAbove(row);
    });
    for (size_t row = grain; row < count; row += grain) JoinToRowAbove(row);
  }

  // The particle of each run, from 0, and the number of particles.
  std::pair<std::vector<uint32_t>, uint32_t> Number() && {
    uint32_t count = 0;
    // A parent comes before its children, so it already holds its number.
    for (uint32_t i = 0; i < parent_.size(); ++i) {
      parent_[i] = parent_[i] == i ? count++ : parent_[parent_[i]];
    }
    return {std::move(parent_), count};
  }

 private:
  uint32_t Root(uint32_t i) {
    while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
    return i;
  }

  void JoinToRowAbove(size_t row) {
    const uint32_t start = rows_[row];
    uint32_t first = rows_[row - 1];
    if (runs_[first].y + 1 != runs_[start].y) return;
    for (uint32_t i = start; i < rows_[row + 1]; ++i) {
      while (first < start && runs_[first].end + reach_ <= runs_[i].begin) ++first;
      for (uint32_t j = first; j < start && runs_[j].begin < runs_[i].end + reach_; ++j) {
        if (!values_.empty() && values_[i] != values_[j]) continue;
        const uint32_t a = Root(i), b = Root(j);
        parent_[std::max(a, b)] = std::min(a, b);
      }
    }
  }

  const std::vector<Run>& runs_;
  const std::vector<uint32_t>& values_;
  const int32_t reach_;
  std::vector<uint32_t> parent_;
  std::vector<uint32_t> rows_;  // the first run of each row that has any
};

bool CoversAll(Runs area, const ImageView& image) {
  const auto is_full = [&](const Run& run) { return size_t(run.end - run.begin) == image.width; };
  return area.size == image.height && std::all_of(area.begin(), area.end(), is_full);
}

// `values` is empty, or has one for each run.
Components Group(const std::vector<Run>& runs, const std::vector<uint32_t>& values, bool diagonal) {
  const auto [owners, count] = Forest(runs, values, diagonal).Number();

  Components found{std::vector<Run>(runs.size()), std::vector<uint32_t>(2 * size_t{count}),
                   std::vector<uint32_t>(count)};
  for (const uint32_t owner : owners) ++found.spans[2 * size_t{owner} + 1];
  for (size_t i = 0, start = 0; i < count; ++i) {
    const uint32_t size = found.spans[2 * i + 1];
    found.spans[2 * i] = found.spans[2 * i + 1] = start;
    start += size;
  }
  for (size_t i = 0; i < runs.size(); ++i) {
    const size_t owner = owners[i];
    found.runs[found.spans[2 * owner + 1]++] = runs[i];
    found.labels[owner] = values.empty() ? owner + 1 : values[i];
  }
  return found;
}

}  // namespace

Components FindComponents(const ImageView& image, Runs area, bool diagonal, bool by_value) {
  std::vector<Run> runs = by_value ? FindValueRuns(image) : FindRuns(image);
  if (!CoversAll(area, image)) runs = Intersect(runs, area);
  return Group(runs, by_value ? ValuesOf(runs, image) : std::vector<uint32_t>(), diagonal);
}

Components JoinRuns(Runs runs, bool diagonal) {
  return Group({runs.begin(), runs.end()}, {}, diagonal);
}

void FillBytes(const ImageView& image, uint8_t value) {
  ParallelRows(image.height, image.RowBytes(),
               [&](size_t y) { std::memset(image.Row<uint8_t>(y), value, image.RowBytes()); });
}

void Paint(const Particles& particles, Span<const uint32_t> values, const ImageView& target) {
  FillBytes(target, 0);
  const size_t bytes = SampleBytes(target.depth);
  ParallelFor(particles.Count(), ParticleGrain(particles.Count()), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      const uint32_t value = values.size ? values[i] : 1;
      for (const auto [y, x, after] : particles[i]) {
        if (bytes == 1) std::fill_n(target.Row<uint8_t>(y) + x, after - x, value);
        if (bytes == 2) std::fill_n(target.Row<uint16_t>(y) + x, after - x, value);
        if (bytes == 4) std::fill_n(target.Row<uint32_t>(y) + x, after - x, value);
      }
    }
  });
}

void FillHoles(const ImageView& binary, bool diagonal, const ImageView& target) {
  const int32_t width = binary.width, height = binary.height;
  std::vector<Run> gaps = Complement(FindRuns(binary), width, height);
  const std::vector<uint32_t> no_values;
  const auto [owners, count] = Forest(gaps, no_values, !diagonal).Number();
  std::vector<uint8_t> is_outside(count);
  for (size_t i = 0; i < gaps.size(); ++i) {
    const auto [y, begin, end] = gaps[i];
    is_outside[owners[i]] |= y == 0 || y == height - 1 || begin == 0 || end == width;
  }
  size_t kept = 0;
  for (size_t i = 0; i < gaps.size(); ++i) {
    if (is_outside[owners[i]]) gaps[kept++] = gaps[i];
  }
  const uint8_t zero = 0;
  FillBytes(target, 1);
  FillRuns(target, {gaps.data(), kept}, &zero);
}

}  // namespace graticule::particles
#endif
