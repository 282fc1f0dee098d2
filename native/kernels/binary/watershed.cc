#include "kernels/binary/watershed.h"

#include <cstring>
#include <numeric>

#include "kernels/binary/grid.h"
#include "kernels/core/parallel.h"
#include "kernels/core/scratch.h"
#include "kernels/particles/components.h"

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

// By key, and then by cell, given that they come in raster order. A long list gets a radix sort
// that skips the digits in which all keys agree.
void Sort(std::vector<Item>& items) {
  if (items.size() < 512) {
    const auto order = [](Item item) { return uint64_t{item.key} << 32 | item.cell; };
    return std::sort(items.begin(), items.end(),
                     [&](Item a, Item b) { return order(a) < order(b); });
  }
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

using particles::Runs;

// What is known of each cell. Parts of the area that do not touch use it independently.
struct Landscape {
  const ImageView& heights;
  Grid grid;
  std::vector<uint32_t> steps;
  Scratch<uint32_t> levels;  // they rise with the heights; kNone outside the area
  Scratch<uint32_t> links;   // to a lake's root while minima are found, then along a queue
  Scratch<uint32_t> labels;  // 0 until claimed
  Scratch<uint8_t> settled;  // flooded, and not on a line

  Landscape(const ImageView& image, bool diagonal)
      : heights(image),
        grid(image.width, image.height),
        steps(grid.Steps(diagonal)),
        levels(grid.size(), kNone),
        links(grid.size(), kNone),
        labels(grid.size(), 0),
        settled(grid.size(), 0) {}

  double HeightAt(uint32_t cell) const {
    return VisitDepth(heights.depth, [&](auto sample) -> double {
      return heights.Row<decltype(sample)>(grid.Y(cell))[grid.X(cell)];
    });
  }

  // Calls visit(cell) in raster order, leaving out NaN.
  template <class Visit>
  void ForEachCell(Runs part, const Visit& visit) const {
    for (const auto [y, begin, end] : part) {
      ThrowIfInterrupted();
      for (uint32_t cell = grid.At(begin, y); cell < grid.At(end, y); ++cell) {
        if (levels[cell] != kNone) visit(cell);
      }
    }
  }
};

// Gives the cells of a part levels from 0, no more of them than there are cells, so that one kind
// of queue serves every depth. Leaves `items` sorted if asked.
void AssignLevels(const Landscape& land, Runs part, uint32_t flip, bool sorted,
                  std::vector<Item>& items) {
  size_t count = 0;
  for (const Run& run : part) count += run.end - run.begin;
  items.resize(count);
  uint32_t low = kNone, high = 0;
  count = 0;
  VisitDepth(land.heights.depth, [&](auto sample) {
    for (const auto [y, begin, end] : part) {
      const auto* row = land.heights.Row<decltype(sample)>(y);
      for (int32_t x = begin; x < end; ++x) {
        if (std::isnan(row[x])) continue;
        const uint32_t key = KeyOf(row[x]) ^ flip;
        low = std::min(low, key);
        high = std::max(high, key);
        items[count++] = {key, land.grid.At(x, y)};
      }
    }
  });
  items.resize(count);
  const bool is_narrow = high - low < count;
  if (is_narrow) {
    for (const auto [key, cell] : items) land.levels[cell] = key - low;
  }
  if (sorted || !is_narrow) Sort(items);
  for (size_t i = 0, level = 0; !is_narrow && i < count; ++i) {
    level += i > 0 && items[i].key != items[i - 1].key;
    land.levels[items[i].cell] = level;
  }
}

// Appends the first cell of each flat that has no lower neighbour.
void FindMinima(const Landscape& land, Runs part, std::vector<uint32_t>& minima) {
  land.ForEachCell(part, [&](uint32_t first) {
    if (land.links[first] != kNone) return;
    const uint32_t level = land.levels[first];
    bool is_lowest = true;
    for (const uint32_t step : land.steps) is_lowest &= land.levels[first + step] >= level;
    if (!is_lowest) return;
    // The flat's cells form a list, whose last links to itself.
    uint32_t last = land.links[first] = first;
    for (uint32_t cell = first;; cell = land.links[cell]) {
      for (const uint32_t step : land.steps) {
        const uint32_t other = cell + step;
        is_lowest &= land.levels[other] >= level;
        if (land.levels[other] != level || land.links[other] != kNone) continue;
        last = land.links[last] = land.links[other] = other;
      }
      if (cell == last) break;
    }
    if (is_lowest) minima.push_back(first);
  });
}

// The same for minima that are deep enough. The water rises everywhere at once; when two lakes
// meet, the shallower one has shown its depth and joins the other.
void FindDeepMinima(const Landscape& land, const std::vector<Item>& rising, double min_depth,
                    std::vector<uint32_t>& minima) {
  // The root of a lake is its lowest cell.
  const Scratch<uint32_t>& parents = land.links;
  const auto root_of = [&](uint32_t cell) {
    while (parents[cell] != cell) cell = parents[cell] = parents[parents[cell]];
    return cell;
  };
  for (size_t i = 0; i < rising.size(); ++i) {
    if (i % 65536 == 0) ThrowIfInterrupted();
    const uint32_t cell = rising[i].cell;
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
      if (land.levels[other] == land.levels[cell]) continue;
      if (std::abs(land.HeightAt(cell) - land.HeightAt(other)) >= min_depth)
        minima.push_back(other);
    }
  }
  for (const Item& item : rising) {
    if (parents[item.cell] == item.cell) minima.push_back(item.cell);
  }
}

// A first-in, first-out queue of the cells that wait at each level.
class Flood {
 public:
  explicit Flood(const Landscape& land) : land_(land) {}

  // Queues the cells of a part that have a label. With `whole_flats`, each first hands its label
  // to all of its flat.
  void Begin(Runs part, bool whole_flats) {
    queues_.clear();
    land_.ForEachCell(part, [&](uint32_t cell) {
      const uint32_t level = land_.levels[cell];
      if (level >= queues_.size()) queues_.resize(level + 1, {kNone, kNone});
      if (land_.labels[cell] == 0 || land_.settled[cell]) return;
      Mark(cell, land_.labels[cell]);
      if (whole_flats) MarkFlat(cell);
    });
  }

  void Rise(bool lines) {
    size_t done = 0;
    for (uint32_t level = 0; level < queues_.size(); ++level) {
      for (uint32_t at = queues_[level].first; at != kNone; at = land_.links[at]) {
        if (++done % 65536 == 0) ThrowIfInterrupted();
        const uint32_t label = land_.labels[at];
        bool meets_other = false;
        for (const uint32_t step : land_.steps) {
          const uint32_t cell = at + step, other = land_.labels[cell];
          if (other == label) continue;
          if (other != 0) {
            meets_other |= land_.settled[cell];
          } else if (land_.levels[cell] != kNone) {
            Claim(cell, label, level);
          }
        }
        // A line still passes its label on, so that no pocket stays dry behind it.
        if (!(lines && meets_other)) land_.settled[at] = 1;
      }
    }
  }

 private:
  struct Queue {
    uint32_t first, last;
  };

  void Claim(uint32_t cell, uint32_t label, uint32_t water) {
    land_.labels[cell] = label;
    land_.links[cell] = kNone;
    Queue& queue = queues_[std::max(land_.levels[cell], water)];
    (queue.first == kNone ? queue.first : land_.links[queue.last]) = cell;
    queue.last = cell;
  }

  void Mark(uint32_t cell, uint32_t label) {
    Claim(cell, label, 0);
    land_.settled[cell] = 1;
  }

  // Marked cells join the queue of their level, which so serves as the list still to visit.
  void MarkFlat(uint32_t first) {
    for (uint32_t at = first; at != kNone; at = land_.links[at]) {
      for (const uint32_t step : land_.steps) {
        const uint32_t cell = at + step;
        if (land_.levels[cell] != land_.levels[first] || land_.labels[cell] != 0) continue;
        Mark(cell, land_.labels[first]);
      }
    }
  }

  const Landscape& land_;
  std::vector<Queue> queues_;
};

// Assigns every level, and gives the markers that the options ask to be found, in raster order.
std::vector<uint32_t> Survey(const Landscape& land, const particles::Particles& parts,
                             const WatershedOptions& options) {
  const size_t grain = particles::ParticleGrain(parts.Count());
  const bool by_depth = !options.has_markers && options.min_depth > 0;
  std::vector<std::vector<uint32_t>> found((parts.Count() + grain - 1) / grain);
  ParallelFor(parts.Count(), grain, [&](size_t begin, size_t end) {
    std::vector<Item> items;
    for (size_t i = begin; i < end; ++i) {
      AssignLevels(land, parts[i], options.from_peaks ? UINT32_MAX : 0, by_depth, items);
      if (by_depth) {
        FindDeepMinima(land, items, options.min_depth, found[begin / grain]);
      } else if (!options.has_markers) {
        FindMinima(land, parts[i], found[begin / grain]);
      }
    }
  });
  std::vector<uint32_t> minima;
  for (const auto& some : found) minima.insert(minima.end(), some.begin(), some.end());
  std::sort(minima.begin(), minima.end());
  return minima;
}

}  // namespace

void Watershed(const ImageView& heights, Span<const Run> area, const WatershedOptions& options,
               const ImageView& labels) {
  // Water does not cross between the parts of the area, so each is flooded within the cache, and
  // they are shared among the threads.
  const particles::Components found = particles::JoinRuns(area, true);
  const particles::Particles parts{heights.width,
                                   heights.height,
                                   true,
                                   {found.runs.data(), found.runs.size()},
                                   {found.spans.data(), found.spans.size()}};
  const Landscape land(heights, options.diagonal);
  const std::vector<uint32_t> minima = Survey(land, parts, options);
  for (size_t i = 0; i < minima.size(); ++i) land.labels[minima[i]] = i + 1;
  for (size_t y = 0; options.has_markers && y < labels.height; ++y) {
    std::copy_n(labels.Row<uint32_t>(y), labels.width, &land.labels[land.grid.At(0, y)]);
  }
  ParallelFor(parts.Count(), particles::ParticleGrain(parts.Count()),
              [&](size_t begin, size_t end) {
                Flood flood(land);
                for (size_t i = begin; i < end; ++i) {
                  flood.Begin(parts[i], !options.has_markers);
                  flood.Rise(options.lines);
                }
              });
  ParallelRows(labels.height, labels.RowBytes(), [&](size_t y) {
    const uint32_t* claimed = &land.labels[land.grid.At(0, y)];
    const uint8_t* settled = &land.settled[land.grid.At(0, y)];
    uint32_t* row = labels.Row<uint32_t>(y);
    for (size_t x = 0, width = labels.width; x < width; ++x) row[x] = claimed[x] * settled[x];
  });
}

}  // namespace graticule::binary
