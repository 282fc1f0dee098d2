#include "kernels/match/locate.h"

#include "kernels/core/parallel.h"

namespace graticule::match {
namespace {

// Scores this close to the best count as one plateau, whose middle is reported.
constexpr float kPlateau = 0.002f;

// A window that moves a pixel at a time and keeps its counts up to date. Axis 0 is x.
class Window {
 public:
  using Pair = std::array<ptrdiff_t, 2>;

  Window(const ImageView& bins, const ColorTarget& target, Pair size, Pair least, Pair most,
         Pair start)
      : corner{std::clamp(start[0], least[0], most[0]), std::clamp(start[1], least[1], most[1])},
        bins_(bins),
        target_(target),
        size_(size),
        least_(least),
        most_(most) {
    for (ptrdiff_t row = 0; row < size[1]; ++row) CountLine(1, corner[1] + row, 1);
  }

  float Score() const { return target_.Score(counts_, 1.0 / (size_[0] * size_[1])); }

  void Climb(ptrdiff_t patience) {
    for (int round = 0; round < 6; ++round) {
      const Pair before = corner;
      for (const int axis : {0, 1}) CentreAlong(axis, patience);
      if (std::abs(corner[0] - before[0]) + std::abs(corner[1] - before[1]) <= 1) break;
    }
  }

  Pair corner;

 private:
  void CountLine(int axis, ptrdiff_t at, int32_t sign) {
    const uint8_t* bin =
        axis == 0 ? bins_.Row<uint8_t>(corner[1]) + at : bins_.Row<uint8_t>(at) + corner[0];
    const size_t pitch = axis == 0 ? bins_.stride : 1;
    for (ptrdiff_t i = 0; i < size_[1 - axis]; ++i) counts_[bin[i * pitch]] += sign;
  }

  void Move(int axis, int direction) {
    const ptrdiff_t first = corner[axis] + (direction > 0 ? 0 : -1);
    CountLine(axis, first, -direction);
    CountLine(axis, first + size_[axis], direction);
    corner[axis] += direction;
  }

  // Walks both ways until the score has been below its best for `patience` pixels.
  void CentreAlong(int axis, ptrdiff_t patience) {
    const ptrdiff_t start = corner[axis], reach = size_[axis];
    const ColorCounts start_counts = counts_;
    std::vector<float> scores(2 * reach + 1, -1);
    float best = scores[reach] = Score();
    for (const int direction : {-1, 1}) {
      const ptrdiff_t end = std::clamp(start + direction * reach, least_[axis], most_[axis]);
      for (ptrdiff_t waited = 0; corner[axis] != end && waited < patience;) {
        Move(axis, direction);
        const float score = scores[reach + corner[axis] - start] = Score();
        best = std::max(best, score);
        waited = score >= best - kPlateau ? 0 : waited + 1;
      }
      corner[axis] = start;
      counts_ = start_counts;
    }
    ptrdiff_t low = std::max_element(scores.begin(), scores.end()) - scores.begin(), high = low;
    while (low > 0 && scores[low - 1] >= best - kPlateau) --low;
    while (high < 2 * reach && scores[high + 1] >= best - kPlateau) ++high;
    const ptrdiff_t goal = start + (low + high) / 2 - reach;
    while (corner[axis] != goal) Move(axis, goal > start ? 1 : -1);
  }

  const ImageView& bins_;
  const ColorTarget& target_;
  const Pair size_, least_, most_;
  ColorCounts counts_{};
};

// Of equal neighbours only the first counts.
std::vector<size_t> PeaksOf(const std::vector<float>& scores, const WindowGrid& grid, float least) {
  std::vector<size_t> peaks;
  for (size_t i = 0; i < scores.size(); ++i) {
    bool is_peak = scores[i] > least;
    for (size_t k = 0; k < 9 && is_peak; ++k) {
      const size_t x = i % grid.columns + k % 3 - 1, y = i / grid.columns + k / 3 - 1;
      if (x >= grid.columns || y >= grid.rows) continue;
      const float other = scores[y * grid.columns + x];
      is_peak = k < 4 ? scores[i] > other : scores[i] >= other;
    }
    if (is_peak) peaks.push_back(i);
  }
  return peaks;
}

double ContrastOf(const ImageView& gray) {
  uint8_t low = 255, high = 0;
  for (size_t y = 0; y < gray.height; ++y) {
    for (const uint8_t value : Span<const uint8_t>{gray.Row<uint8_t>(y), gray.width}) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  return high - low;
}

bool IsInArea(const SearchArea& area, Window::Pair corner, Window::Pair size) {
  for (ptrdiff_t y = 0; !area.IsBox() && y < size[1]; ++y) {
    for (ptrdiff_t x = 0; x < size[0]; ++x) {
      if (!area.Holds(corner[0] + x, corner[1] + y)) return false;
    }
  }
  return true;
}

}  // namespace

std::vector<Match> LocateColors(ColorImage& image, const ImageView& gray, const SearchArea& area,
                                const Shares& shares, Strategy strategy, size_t width,
                                size_t height, const Query& query) {
  const auto pair = [](double x, double y) {
    return Window::Pair{static_cast<ptrdiff_t>(x), static_cast<ptrdiff_t>(y)};
  };
  const Box& bounds = area.bounds();
  const Window::Pair size = pair(width, height), least = pair(bounds.left, bounds.top);
  const Window::Pair most = pair(bounds.right + 1 - width, bounds.bottom + 1 - height);
  if (most[0] < least[0] || most[1] < least[1]) return {};
  const Sampling sampling = SamplingOf(strategy, std::min(width, height));
  const size_t step = sampling.step, cells_x = (width + step / 2) / step,
               cells_y = (height + step / 2) / step;
  const WindowGrid grid{static_cast<size_t>(most[0] - least[0]) / step + 1,
                        static_cast<size_t>(most[1] - least[1]) / step + 1,
                        cells_x,
                        cells_y,
                        0,
                        0};
  const auto inside = [&](const ImageView& whole) {
    return whole.Crop(least[0], least[1], bounds.right + 1 - least[0],
                      bounds.bottom + 1 - least[1]);
  };
  const size_t sectors = image.binning.sectors;
  const ImageView bins = image.Bins(1);
  ColorImage searched(inside(image.rgb), image.binning);
  const ImageView counted = sampling.stride == 1 ? inside(bins) : searched.Bins(sampling.stride);
  const std::vector<float> scores =
      ScoreWindows(counted, ColorTarget(shares, sectors, sampling.coverage), sampling, grid,
                   cells_x * cells_y * step * step);
  const std::vector<size_t> peaks = PeaksOf(scores, grid, std::max(0.0, query.min_score / 2));

  const ColorTarget target(shares, sectors);
  std::vector<Match> found(peaks.size(), Match{{}, -1, 0, 0, 0});
  ParallelFor(peaks.size(), 1, [&](size_t i, size_t) {
    const auto start =
        pair(least[0] + peaks[i] % grid.columns * step, least[1] + peaks[i] / grid.columns * step);
    Window window(bins, target, size, least, most, start);
    window.Climb(step);
    const auto [x, y] = window.corner;
    const double score = window.Score();
    if (score < query.min_score || !IsInArea(area, window.corner, size)) return;
    const double contrast = ContrastOf(gray.Crop(x, y, width, height));
    if (contrast < query.min_contrast) return;
    const Pose pose{x + (width - 1) / 2.0, y + (height - 1) / 2.0, 0};
    found[i] = {{pose, {width / 2.0, height / 2.0}}, score, 0, score, contrast};
  });
  found.erase(
      std::remove_if(found.begin(), found.end(), [](auto& match) { return match.score <= 0; }),
      found.end());
  return KeepBest(found, query.max_overlap, query.max_matches);
}

}  // namespace graticule::match
