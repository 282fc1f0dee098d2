#include "kernels/binary/morphology.h"

#include <array>
#include <cstring>
#include <string_view>

#include "kernels/binary/grid.h"
#include "kernels/core/parallel.h"
#include "kernels/image/runs.h"
#include "kernels/particles/components.h"

namespace graticule::binary {
namespace {

bool AreEqual(const Bits& a, const Bits& b) {
  return std::equal(a.Tile(0, 0), a.Tile(a.Columns() - 1, a.Bands()), b.Tile(0, 0));
}

// Three rows of 0, 1 and x for either, turned clockwise by some quarters.
std::vector<Cell> CellsOf(std::string_view rows, int quarters) {
  // The centre goes first, as it rules out the most.
  std::vector<Cell> cells{{0, 0, 1, Cell::kAll}};
  for (int32_t i = 0; i < 9; ++i) {
    if (i == 4 || rows[i] == 'x') continue;
    Cell cell{i % 3 - 1, i / 3 - 1, rows[i] == '1', Cell::kAll};
    for (int k = 0; k < quarters; ++k) cell = {-cell.dy, cell.dx, cell.value, cell.rows};
    cells.push_back(cell);
  }
  return cells;
}

std::vector<Matcher> SkeletonMatchers(Skeleton method, const Bits& bits) {
  std::vector<std::string_view> templates{"000x1x111", "x00110x1x"};
  if (method == Skeleton::kM) templates.insert(templates.begin(), "x0x111111");
  std::vector<Matcher> matchers;
  for (int quarters = 0; quarters < 4; ++quarters) {
    for (const std::string_view rows : templates) {
      const std::vector<Cell> cells = CellsOf(rows, quarters);
      matchers.emplace_back(Pattern{cells.data(), cells.size()}, bits);
    }
  }
  return matchers;
}

// Thins only the tiles near a recent change, so the work follows the area that is removed and not
// the image's area times the thickest particle.
class Thinner {
 public:
  Thinner(const Bits& bits, uint8_t patterns)
      : bits_(bits), patterns_(patterns), untried_(bits.Columns() * bits.Bands()) {
    for (uint32_t column = 0; column < bits.Columns(); ++column) {
      for (uint32_t band = 0; band < bits.Bands(); ++band) Wake(column, band);
    }
    hits_ = Scratch<Words>(untried_.size());
  }

  bool IsDone() const { return awake_.empty(); }

  void Thin(const Matcher& match) {
    const size_t count = awake_.size();
    ParallelFor(count, 2048, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) match(WordsOf(awake_[i]), 1, hits_[i].data());
    });
    for (size_t i = 0; i < count; ++i) Clear(awake_[i], hits_[i]);
    const auto falls_asleep = [&](Place at) { return --Untried(at) == 0; };
    awake_.erase(std::remove_if(awake_.begin(), awake_.end(), falls_asleep), awake_.end());
  }

 private:
  using Words = std::array<uint64_t, kTileRows>;
  struct Place {
    uint32_t column, band;
  };

  uint64_t* WordsOf(Place at) const { return bits_.Tile(at.column, at.band); }
  uint8_t& Untried(Place at) { return untried_[at.column * bits_.Bands() + at.band]; }

  void Wake(uint32_t column, uint32_t band) {
    if (column >= bits_.Columns() || band >= bits_.Bands()) return;
    uint8_t& untried = Untried({column, band});
    if (untried == 0) awake_.push_back({column, band});
    untried = patterns_ + 1;
  }

  void WakeAround(uint32_t column, uint32_t band, uint64_t changed) {
    if (changed) Wake(column, band);
    if (changed & 1) Wake(column - 1, band);
    if (changed >> 63) Wake(column + 1, band);
  }

  void Clear(Place at, const Words& hits) {
    uint64_t changed = 0;
    for (const uint64_t word : hits) changed |= word;
    if (!changed) return;
    uint64_t* words = WordsOf(at);
    for (size_t row = 0; row < kTileRows; ++row) words[row] &= ~hits[row];
    WakeAround(at.column, at.band, changed);
    WakeAround(at.column, at.band - 1, hits.front());
    WakeAround(at.column, at.band + 1, hits.back());
  }

  const Bits& bits_;
  const uint8_t patterns_;
  std::vector<uint8_t> untried_;  // for each tile, the passes that it stays awake for
  std::vector<Place> awake_;
  Scratch<Words> hits_;
};

}  // namespace

void ApplyPattern(const ImageView& source, Pattern pattern, Effect effect, size_t times,
                  const ImageView& target) {
  Bits before(source.width, source.height, Reach(pattern));
  Bits after(source.width, source.height, Reach(pattern));
  const Matcher match(pattern, before);
  before.Load(source);
  const size_t bands = before.Bands(), words = bands * kTileRows;
  for (size_t i = 0; i < times; ++i) {
    ParallelFor(before.Columns(), RowGrain(words * pattern.size), [&](size_t begin, size_t end) {
      for (size_t column = begin; column < end; ++column) {
        const uint64_t* old = before.Tile(column, 0);
        uint64_t* hits = after.Tile(column, 0);
        match(old, bands, hits);
        if (effect == Effect::kHitMiss) continue;
        for (size_t y = 0; y < words; ++y) {
          hits[y] = effect == Effect::kThin ? old[y] & ~hits[y] : old[y] | hits[y];
        }
      }
    });
    after.ClearOutside();
    std::swap(before, after);
    if (i + 1 < times && AreEqual(before, after)) break;
  }
  before.Store(target);
}

void Skeletonize(const ImageView& source, Skeleton method, const ImageView& target) {
  Bits bits(source.width, source.height, 1);
  bits.Load(source, method == Skeleton::kInverse);
  const std::vector<Matcher> matchers = SkeletonMatchers(method, bits);
  Thinner thinner(bits, matchers.size());
  for (size_t pass = 0; !thinner.IsDone(); ++pass) {
    ThrowIfInterrupted();
    thinner.Thin(matchers[pass % matchers.size()]);
  }
  bits.Store(target);
}

void Separate(const ImageView& source, const ImageView& cores, const ImageView& target) {
  constexpr uint32_t kBackground = UINT32_MAX, kUnclaimed = UINT32_MAX - 1;
  const Grid grid(source.width, source.height);
  const auto steps = grid.Steps(true);
  const std::vector<Run> runs = FindRuns(source);
  Scratch<uint32_t> owners(grid.size(), kBackground), queue(grid.size());
  for (const Run& run : runs) {
    std::fill_n(&owners[grid.At(run.begin, run.y)], run.end - run.begin, kUnclaimed);
  }

  // The queue starts in the order of the cores, so each ring of growth is in that order too, and
  // a tie goes to the earlier core.
  const auto found = particles::FindComponents(cores, {runs.data(), runs.size()}, true, false);
  size_t queued = 0;
  for (uint32_t core = 0; core < found.labels.size(); ++core) {
    for (size_t i = found.spans[2 * core]; i < found.spans[2 * core + 1]; ++i) {
      const auto [y, begin, end] = found.runs[i];
      for (int32_t x = begin; x < end; ++x) owners[queue[queued++] = grid.At(x, y)] = core;
    }
  }

  ParallelRows(source.height, source.width, [&](size_t y) {
    const uint8_t* from = source.Row<uint8_t>(y);
    std::transform(from, from + source.width, target.Row<uint8_t>(y),
                   [](uint8_t value) { return value != 0; });
  });
  for (size_t next = 0; next < queued; ++next) {
    if (next % 65536 == 0) ThrowIfInterrupted();
    const uint32_t cell = queue[next], own = owners[cell];
    bool touches_earlier = false;
    for (const uint32_t step : steps) {
      uint32_t& other = owners[cell + step];
      if (other == kUnclaimed) {
        other = own;
        queue[queued++] = cell + step;
      }
      touches_earlier |= other < own;
    }
    if (touches_earlier) target.Row<uint8_t>(grid.Y(cell))[grid.X(cell)] = 0;
  }
}

}  // namespace graticule::binary
