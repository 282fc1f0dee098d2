#include "kernels/binary/distance.h"

#include <atomic>

#include "kernels/binary/envelope.h"
#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/binary/distance.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::binary::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using graticule::HWY_NAMESPACE::LoadAsFloat;

// Up to this distance, trying every column on vectors beats building a hull.
constexpr size_t kNear = 96;

// One more than `above` on the foreground, and 0 on the background.
void CountDown(const uint8_t* binary, const float* above, float* row, size_t width) {
  const hn::ScalableTag<float> d;
  size_t x = 0;
  for (; x + hn::Lanes(d) <= width; x += hn::Lanes(d)) {
    const auto is_set = hn::Ne(LoadAsFloat(d, binary + x), hn::Zero(d));
    hn::StoreU(hn::IfThenElseZero(is_set, hn::Add(hn::LoadU(d, above + x), hn::Set(d, 1))), d,
               row + x);
  }
  for (; x < width; ++x) row[x] = binary[x] ? above[x] + 1 : 0;
}

// Lowers `row` to at most one more than `other`. Says whether that changed it.
bool Relax(const float* other, float* row, size_t count) {
  const hn::ScalableTag<float> d;
  auto lowered = hn::MaskFalse(d);
  size_t x = 0;
  for (; x + hn::Lanes(d) <= count; x += hn::Lanes(d)) {
    const auto old = hn::LoadU(d, row + x), via = hn::Add(hn::LoadU(d, other + x), hn::Set(d, 1));
    lowered = hn::Or(lowered, hn::Lt(via, old));
    hn::StoreU(hn::Min(old, via), d, row + x);
  }
  bool changed = !hn::AllFalse(d, lowered);
  for (; x < count; ++x) {
    changed |= other[x] + 1 < row[x];
    row[x] = std::min(row[x], other[x] + 1);
  }
  return changed;
}

// The same along a row, by the pixel `reach` back on a sweep in direction `sense`.
bool RelaxAlong(float* row, ptrdiff_t width, ptrdiff_t reach, int sense) {
  const hn::ScalableTag<float> d;
  const ptrdiff_t lanes = hn::Lanes(d), back = -reach * sense;
  bool changed = false;
  for (ptrdiff_t done = reach; done < width; done += lanes) {
    float* at = row + (sense > 0 ? done : width - 1 - done);
    if (done + lanes <= width) {
      const float* block = sense > 0 ? at : at + 1 - lanes;
      const auto via = hn::Add(hn::LoadU(d, block + back), hn::Set(d, 1));
      if (hn::AllFalse(d, hn::Lt(via, hn::LoadU(d, block)))) continue;
    }
    for (ptrdiff_t i = 0; i < std::min(lanes, width - done); ++i) {
      float& count = at[i * sense];
      const float via = at[i * sense + back] + 1;
      changed |= via < count;
      count = std::min(count, via);
    }
  }
  return changed;
}

// The squared distance from column i to a site is i (i - 2 x) + height, so the nearest sites are
// those on the lower convex hull of the points (x, height). Finding that needs no division.
struct Lifted {
  double x, height;
};

// Writes the distances of the run of foreground that holds `x`, and gives its end. `columns` has
// a 0 before and after the row, and `hull` has room for three more than the row.
size_t SolveRun(const float* columns, ptrdiff_t x, Lifted* hull, float* row) {
  while (columns[x] != 0) --x;
  const ptrdiff_t begin = x + 1;
  Lifted* top = hull;
  Lifted before{0, 0}, last{1, 1 + double{columns[begin]} * columns[begin]};
  *top++ = before;
  *top = last;
  for (x = begin; columns[x] != 0;) {
    const double at = last.x + 1, distance = columns[++x];
    const Lifted site{at, at * at + distance * distance};
    while ((last.height - before.height) * (at - last.x) >=
           (site.height - last.height) * (last.x - before.x)) {
      last = before;
      if (--top == hull) break;
      before = top[-1];
    }
    before = last;
    *++top = last = site;
  }
  top[1] = {0, INFINITY};
  double at = 1;
  for (ptrdiff_t i = begin; i < x; ++i, ++at) {
    const auto cost = [&](const Lifted& site) { return site.height - 2 * at * site.x; };
    while (cost(hull[1]) <= cost(hull[0])) ++hull;
    row[i] = at * at + cost(hull[0]);
  }
  const hn::ScalableTag<float> d;
  for (ptrdiff_t i = begin; i < x; i += hn::Lanes(d)) {
    hn::StoreN(hn::Sqrt(hn::LoadN(d, row + i, x - i)), d, row + i, x - i);
  }
  return x;
}

// Turns distances along columns into Euclidean ones, for the rows from `below` upwards.
void FinishRows(const ImageView& distances, size_t top, size_t bottom, const float* below) {
  const hn::ScalableTag<float> d;
  const size_t width = distances.width, lanes = hn::Lanes(d), margin = kNear + 2 * lanes;
  const Scratch<float> buffer(2 * (width + 2 * margin), 0);
  float *columns = buffer.data() + margin, *squares = columns + width + 2 * margin;
  std::copy_n(below, width, columns);
  const Scratch<Lifted> hull(width + 3);
  for (size_t y = bottom; y-- > top;) {
    float* row = distances.Row<float>(y);
    for (size_t x = 0; x < width; x += lanes) {
      const auto via_below = hn::Add(hn::LoadU(d, columns + x), hn::Set(d, 1));
      const auto nearest = hn::Min(hn::LoadN(d, row + x, width - x), via_below);
      hn::StoreU(nearest, d, columns + x);
      hn::StoreU(hn::Mul(nearest, nearest), d, squares + x);
    }
    for (size_t x = 0; x < width;) {
      auto best = hn::LoadU(d, squares + x);
      size_t k = 1;
      const auto is_open = [&]() HWY_ATTR { return hn::Gt(best, hn::Set(d, k * k)); };
      for (; k <= kNear && !hn::AllFalse(d, is_open()); k += 4) {
        const auto at = [&](int32_t i) HWY_ATTR {
          const auto sides = hn::Min(hn::LoadU(d, squares + x - i), hn::LoadU(d, squares + x + i));
          return hn::Add(sides, hn::Set(d, i * i));
        };
        best = hn::Min(best, hn::Min(hn::Min(at(k), at(k + 1)), hn::Min(at(k + 2), at(k + 3))));
      }
      hn::StoreN(hn::Sqrt(best), d, row + x, width - x);
      const intptr_t open = hn::FindFirstTrue(d, is_open());
      x = open < 0 ? x + lanes : SolveRun(columns, x + open, hull.data(), row);
    }
  }
}

}  // namespace graticule::binary::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule::binary {

HWY_EXPORT(CountDown);
HWY_EXPORT(Relax);
HWY_EXPORT(RelaxAlong);
HWY_EXPORT(FinishRows);

namespace {

// Lowers one row of counts by the cells that look back along a sweep in direction `sense`, at most
// `sight` rows.
bool RelaxRow(const ImageView& counts, Pattern element, ptrdiff_t y, int sense, ptrdiff_t sight) {
  const ptrdiff_t width = counts.width;
  float* row = counts.Row<float>(y);
  bool changed = false;
  const auto meet_outside = [&](ptrdiff_t begin, ptrdiff_t end) {
    for (ptrdiff_t x = begin; x < end; ++x) {
      changed |= row[x] > 1;
      row[x] = std::min(row[x], 1.0f);
    }
  };
  std::vector<ptrdiff_t> along;
  for (const Cell& cell : element) {
    if (!(cell.rows >> y % 2 & 1) || (cell.dy ? cell.dy : cell.dx) * sense >= 0) continue;
    const ptrdiff_t reach = std::min<ptrdiff_t>(std::abs(cell.dx), width);
    const ptrdiff_t begin = cell.dx < 0 ? reach : 0, count = width - reach;
    if (count == 0 || static_cast<size_t>(y + cell.dy) >= counts.height) {
      meet_outside(0, width);
      continue;
    }
    meet_outside(0, begin);
    meet_outside(begin + count, width);
    if (cell.dy == 0) {
      along.push_back(reach);
    } else if (std::abs(cell.dy) <= sight) {
      const float* other = counts.Row<float>(y + cell.dy) + begin + cell.dx;
      changed |= HWY_DYNAMIC_DISPATCH(Relax)(other, row + begin, count);
    }
  }
  // Steps commute, so each can be taken as often as it helps before the next.
  for (const ptrdiff_t reach : along) {
    changed |= HWY_DYNAMIC_DISPATCH(RelaxAlong)(row, width, reach, sense);
  }
  return changed;
}

// One sweep over all rows. Each thread sweeps a band as if nothing came before it; then what
// crosses the seams is carried on for as long as it lowers anything. `prepare` gets each row
// beforehand.
template <class Prepare>
bool Sweep(const ImageView& counts, Pattern element, int sense, const Prepare& prepare) {
  const size_t height = counts.height;
  const size_t band = std::max(height / ThreadCount() + 1, RowGrain(counts.RowBytes()));
  const auto row_at = [&](size_t step) { return sense > 0 ? step : height - 1 - step; };
  std::atomic<bool> changed{false};
  ParallelFor(height, band, [&](size_t begin, size_t end) {
    bool lowered = false;
    for (size_t step = begin; step < end; ++step) {
      ThrowIfInterrupted();
      prepare(row_at(step));
      lowered |= RelaxRow(counts, element, row_at(step), sense, step - begin);
    }
    if (lowered) changed = true;
  });
  size_t reach = 0;
  for (const Cell& cell : element) reach = std::max<size_t>(reach, std::abs(cell.dy));
  for (size_t step = band, due = 0; step < height; ++step) {
    if (step % band == 0) due = std::max(due, step + reach);
    if (step >= due) continue;
    ThrowIfInterrupted();
    if (!RelaxRow(counts, element, row_at(step), sense, step)) continue;
    changed = true;
    due = step + 1 + reach;
  }
  return changed;
}

// Gives each pixel the label of the nearest labelled pixel in its column, and the distance to it.
void SpreadAlongColumns(const ImageView& labels, uint32_t* gaps, uint32_t unreached) {
  const size_t width = labels.width;
  ParallelFor(width, 512, [&](size_t begin, size_t end) {
    const auto take_nearer = [&](size_t y, size_t from) {
      uint32_t *row = labels.Row<uint32_t>(y), *gap = gaps + y * width;
      const uint32_t *other = labels.Row<uint32_t>(from), *other_gap = gaps + from * width;
      for (size_t x = begin; x < end; ++x) {
        const uint32_t via = other_gap[x] + 1, own = row[x], offered = other[x];
        row[x] = (via < gap[x]) | ((via == gap[x]) & (offered < own)) ? offered : own;
        gap[x] = std::min(gap[x], via);
      }
    };
    for (size_t y = 0; y < labels.height; ++y) {
      const uint32_t* row = labels.Row<uint32_t>(y);
      for (size_t x = begin; x < end; ++x) gaps[y * width + x] = row[x] ? 0 : unreached;
      if (y > 0) take_nearer(y, y - 1);
    }
    for (size_t y = labels.height - 1; y > 0; --y) take_nearer(y - 1, y);
  });
}

}  // namespace

void EuclideanDistance(const ImageView& binary, const ImageView& distances) {
  constexpr size_t kBand = 32;
  const size_t width = binary.width, height = binary.height, bands = (height + kBand - 1) / kBand;
  // Bands are finished apart, each within the cache. They need only the distances up from the row
  // above them, and down from the row below.
  const Scratch<float> seams(2 * bands * width);
  const auto above = [&](size_t band) { return seams.data() + 2 * band * width; };
  const auto below = [&](size_t band) { return above(band) + width; };
  ParallelFor(2, 1, [&](size_t upwards, size_t) {
    const Scratch<float> run(width, 0);
    for (size_t i = 0; i < height; ++i) {
      const size_t y = upwards ? height - 1 - i : i;
      if (i == 0 || y % kBand == (upwards ? kBand - 1 : 0)) {
        std::copy_n(run.data(), width, upwards ? below(y / kBand) : above(y / kBand));
      }
      HWY_DYNAMIC_DISPATCH(CountDown)(binary.Row<uint8_t>(y), run.data(), run.data(), width);
    }
  });
  ParallelFor(height, kBand, [&](size_t top, size_t bottom) {
    for (size_t y = top; y < bottom; ++y) {
      const float* before = y == top ? above(top / kBand) : distances.Row<float>(y - 1);
      HWY_DYNAMIC_DISPATCH(CountDown)
      (binary.Row<uint8_t>(y), before, distances.Row<float>(y), width);
    }
    HWY_DYNAMIC_DISPATCH(FinishRows)(distances, top, bottom, below(top / kBand));
  });
}

void ErosionCount(const ImageView& binary, Pattern element, const ImageView& counts) {
  const std::vector<float> never(binary.width, INFINITY);
  const auto fill = [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(CountDown)
    (binary.Row<uint8_t>(y), never.data(), counts.Row<float>(y), binary.width);
  };
  const auto keep = [](size_t) {};
  Sweep(counts, element, 1, fill);
  Sweep(counts, element, -1, keep);
  // A path's steps can be taken in any order, so one sweep each way is exact, unless they differ
  // between even and odd rows.
  const auto is_everywhere = [](const Cell& cell) { return cell.rows == Cell::kAll; };
  if (std::all_of(element.begin(), element.end(), is_everywhere)) return;
  while (Sweep(counts, element, 1, keep) && Sweep(counts, element, -1, keep)) {
  }
}

void SpreadLabels(const ImageView& labels) {
  constexpr uint32_t kUnreached = 1 << 30;
  const int64_t width = labels.width;
  const Scratch<uint32_t> gaps(width * labels.height);
  SpreadAlongColumns(labels, gaps.data(), kUnreached);
  ParallelFor(labels.height, RowGrain(labels.RowBytes()), [&](size_t begin, size_t end) {
    Envelope envelope;
    for (size_t y = begin; y < end; ++y) {
      uint32_t* row = labels.Row<uint32_t>(y);
      envelope.Clear();
      for (int64_t x = 0; x < width; ++x) {
        const int64_t gap = gaps[y * width + x];
        if (gap < kUnreached) envelope.Add({x, gap * gap, row[x]});
      }
      envelope.ForEachPart(0, width, [&](const Envelope::Site& site, int64_t from, int64_t to) {
        std::fill(row + from, row + to, site.label);
      });
    }
  });
}

}  // namespace graticule::binary
#endif
