#include "kernels/binary/watershed.h"

#include <cstring>
#include <numeric>

#include "kernels/binary/grid.h"
#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"

namespace graticule::binary {
namespace {

constexpr uint32_t kNone = UINT32_MAX;

// An integer that sorts as the sample does.
template <class T>
uint32_t KeyOf(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    const float unsigned_zero = value + 0.0f;
    uint32_t bits;
    std::memcpy(&bits, &unsigned_zero, sizeof bits);
    return bits >> 31 ? ~bits : bits | 1u << 31;
  } else {
    return value - std::numeric_limits<T>::min();
  }
}

struct Item {
  uint32_t key, cell;
};

// A stable radix sort that skips the digits in which all keys agree.
void Sort(std::vector<Item>& items) {
  constexpr int kBits = 11;
  constexpr uint32_t kDigit = (1 << kBits) - 1;
  uint32_t varying = 0;
  for (const Item& item : items) varying |= item.key ^ items[0].key;
  std::vector<Item> sorted(items.size());
  for (int shift = 0; shift < 32; shift += kBits) {
    if ((varying >> shift & kDigit) == 0) continue;
    ThrowIfInterrupted();
    std::vector<uint32_t> starts(kDigit + 2);
    for (const Item& item : items) ++starts[(item.key >> shift & kDigit) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Item& item : items) sorted[starts[item.key >> shift & kDigit]++] = item;
    items.swap(sorted);
  }
}

// The image with each value replaced by its rank, so that one queue serves every depth.
struct Landscape {
  Grid grid;
  std::vector<uint32_t> steps;
  Scratch<uint32_t> levels;    // for each cell; kNone outside the area
  std::vector<Item> rising;    // the cells by level, and in raster order within one
  std::vector<double> values;  // for each level

  Landscape(const ImageView& heights, Span<const Run> area, const WatershedOptions& options)
      : grid(heights.width, heights.height),
        steps(grid.Steps(options.diagonal)),
        levels(grid.size(), kNone) {
    size_t pixels = 0;
    for (const Run& run : area) pixels += run.end - run.begin;
    rising.reserve(pixels);
    const uint32_t flip = options.from_peaks ? UINT32_MAX : 0;
    VisitDepth(heights.depth, [&](auto sample) {
      using T = decltype(sample);
      for (const auto [y, begin, end] : area) {
        const T* row = heights.Row<T>(y);
        for (int32_t x = begin; x < end; ++x) {
          if (!std::isnan(row[x])) rising.push_back({KeyOf(row[x]) ^ flip, grid.At(x, y)});
        }
      }
      Sort(rising);
      for (size_t i = 0; i < rising.size(); ++i) {
        const auto [key, cell] = rising[i];
        if (i == 0 || key != rising[i - 1].key) {
          values.push_back(heights.Row<T>(grid.Y(cell))[grid.X(cell)]);
        }
        levels[cell] = values.size() - 1;
      }
    });
  }
};

// The first cell of each minimum that is deep enough, in raster order. The water rises everywhere
// at once; when two lakes meet, the shallower one has shown its depth and joins the other.
std::vector<uint32_t> FindMinima(const Landscape& land, double min_depth) {
  // The root of a lake is its lowest cell.
  const Scratch<uint32_t> parents(land.grid.size(), kNone);
  const auto root_of = [&](uint32_t cell) {
    while (parents[cell] != cell) cell = parents[cell] = parents[parents[cell]];
    return cell;
  };
  std::vector<uint32_t> minima;
  for (size_t i = 0; i < land.rising.size(); ++i) {
    if (i % 65536 == 0) ThrowIfInterrupted();
    const uint32_t cell = land.rising[i].cell, level = land.levels[cell];
    uint32_t lake = parents[cell] = cell;
    for (const uint32_t step : land.steps) {
      const uint32_t parent = parents[cell + step];
      if (parent == kNone || parent == lake) continue;
      uint32_t other = root_of(cell + step);
      if (other == lake) continue;
      if (std::pair(land.levels[other], other) < std::pair(land.levels[lake], lake)) {
        std::swap(other, lake);
      }
      parents[other] = lake;
      const uint32_t floor = land.levels[other];
      if (floor < level && std::abs(land.values[level] - land.values[floor]) >= min_depth) {
        minima.push_back(other);
      }
    }
  }
  for (const Item& item : land.rising) {
    if (parents[item.cell] == item.cell) minima.push_back(item.cell);
  }
  std::sort(minima.begin(), minima.end());
  return minima;
}

// The basins, and a first-in, first-out queue of the cells that wait at each level.
class Flood {
 public:
  explicit Flood(const Landscape& land)
      : land_(land), cells_(land.grid.size()), queues_(land.values.size(), {kNone, kNone}) {
    for (size_t i = 0; i < cells_.size(); ++i) {
      cells_[i] = {0, land.levels[i], kNone, kDry};
    }
  }

  void Mark(uint32_t cell, uint32_t label) {
    if (!IsFree(cell)) return;
    Claim(cell, label, 0);
    cells_[cell].state = kWet;
  }

  // Marks all of the flat that `first` lies in.
  void MarkFlat(uint32_t first, uint32_t label) {
    Mark(first, label);
    // Marked cells join the queue of their level, which so serves as the list still to visit.
    for (uint32_t cell = first; cell != kNone; cell = cells_[cell].next) {
      for (const uint32_t step : land_.steps) {
        if (cells_[cell + step].level == cells_[first].level) Mark(cell + step, label);
      }
    }
  }

  void Rise(bool lines) {
    size_t done = 0;
    for (uint32_t level = 0; level < queues_.size(); ++level) {
      for (uint32_t at = queues_[level].first; at != kNone; at = cells_[at].next) {
        if (++done % 65536 == 0) ThrowIfInterrupted();
        const uint32_t label = cells_[at].label;
        bool meets_other = false;
        for (const uint32_t step : land_.steps) {
          const Cell& other = cells_[at + step];
          meets_other |= (other.state == kWet) & (other.label != label);
          if (IsFree(at + step)) Claim(at + step, label, level);
        }
        // A line still passes its label on, so that no pocket stays dry behind it.
        if (!(lines && meets_other)) cells_[at].state = kWet;
      }
    }
  }

  uint32_t LabelAt(uint32_t cell) const {
    return cells_[cell].state == kWet ? cells_[cell].label : 0;
  }

 private:
  enum State : uint32_t { kDry, kWet };
  // Kept together, as cells are visited in no useful order.
  struct Cell {
    uint32_t label, level, next;
    State state;
  };
  struct Queue {
    uint32_t first, last;
  };

  bool IsFree(uint32_t cell) const {
    return (cells_[cell].label == 0) & (cells_[cell].level != kNone);
  }

  void Claim(uint32_t cell, uint32_t label, uint32_t water) {
    cells_[cell].label = label;
    Queue& queue = queues_[std::max(cells_[cell].level, water)];
    (queue.first == kNone ? queue.first : cells_[queue.last].next) = cell;
    queue.last = cell;
  }

  const Landscape& land_;
  Scratch<Cell> cells_;
  Scratch<Queue> queues_;
};

}  // namespace

void Watershed(const ImageView& heights, Span<const Run> area, const WatershedOptions& options,
               const ImageView& labels) {
  const Landscape land(heights, area, options);
  std::vector<uint32_t> minima;
  if (!options.has_markers) minima = FindMinima(land, options.min_depth);
  Flood flood(land);
  for (size_t i = 0; i < minima.size(); ++i) flood.MarkFlat(minima[i], i + 1);
  for (size_t y = 0; options.has_markers && y < labels.height; ++y) {
    const uint32_t* markers = labels.Row<uint32_t>(y);
    for (size_t x = 0; x < labels.width; ++x) {
      if (markers[x]) flood.Mark(land.grid.At(x, y), markers[x]);
    }
  }
  flood.Rise(options.lines);
  ParallelRows(labels.height, labels.RowBytes(), [&](size_t y) {
    uint32_t* row = labels.Row<uint32_t>(y);
    for (size_t x = 0; x < labels.width; ++x) row[x] = flood.LabelAt(land.grid.At(x, y));
  });
}

}  // namespace graticule::binary
