#include "kernels/match/colors.h"

#include <numeric>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/match/colors.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using namespace match;

// Each window's counts are those of the last, plus the column that enters, less the one that
// leaves.
void SlideAlongRow(const ColorCounts* columns, size_t count, const WindowGrid& grid,
                   const ColorTarget& target, float unit, float* scores) {
  const hn::ScalableTag<int32_t> d;
  const hn::RebindToFloat<decltype(d)> df;
  const size_t bins = target.bins();
  const ColorCounts none{};
  ColorCounts window{};
  const auto column = [&](ptrdiff_t x) {
    return static_cast<size_t>(x) < count ? columns[x].data() : none.data();
  };
  const ptrdiff_t ahead = grid.cells_x - grid.before_x - 1;
  for (ptrdiff_t x = -ahead; x < static_cast<ptrdiff_t>(grid.columns); ++x) {
    const int32_t *enters = column(x + ahead), *leaves = column(x + ahead - grid.cells_x);
    auto rough = hn::Zero(df);
    for (size_t i = 0; i < bins; i += hn::Lanes(d)) {
      const auto change = hn::Sub(hn::LoadU(d, enters + i), hn::LoadU(d, leaves + i));
      const auto sum = hn::Add(hn::LoadU(d, &window[i]), change);
      hn::StoreU(sum, d, &window[i]);
      rough = hn::MulAdd(hn::ConvertTo(df, sum), hn::LoadU(df, &target.reaching()[i]), rough);
    }
    // Most windows hold none of the colours.
    if (x >= 0)
      scores[x] = hn::AllTrue(df, hn::Eq(rough, hn::Zero(df))) ? 0 : target.Score(window, unit);
  }
}

void CountBinsAtPoints(const ImageView& bins, const SamplePoints& points, const Pose& pose,
                       ColorCounts& counts) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> di;
  const Turn turn(pose.angle);
  const auto cos = hn::Set(d, turn.cos), sin = hn::Set(d, turn.sin);
  const auto x = hn::Set(d, pose.x + 0.5), y = hn::Set(d, pose.y + 0.5);
  const auto right = hn::Set(di, bins.width - 1), bottom = hn::Set(di, bins.height - 1);
  constexpr size_t kBatch = 256;
  HWY_ALIGN int32_t columns[kBatch], rows[kBatch];
  for (size_t first = 0; first < points.u.size(); first += kBatch) {
    const size_t count = std::min(kBatch, points.u.size() - first);
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
      const auto u = hn::LoadN(d, &points.u[first + i], count - i);
      const auto v = hn::LoadN(d, &points.v[first + i], count - i);
      const auto column = hn::ConvertInRangeTo(di, hn::MulAdd(u, cos, hn::MulAdd(v, sin, x)));
      const auto row = hn::ConvertInRangeTo(di, hn::NegMulAdd(u, sin, hn::MulAdd(v, cos, y)));
      hn::Store(hn::Clamp(column, hn::Zero(di), right), di, columns + i);
      hn::Store(hn::Clamp(row, hn::Zero(di), bottom), di, rows + i);
    }
    // Fetched first, so that the misses of the cache overlap.
    for (size_t i = 0; i < count; ++i) columns[i] = bins.Row<uint8_t>(rows[i])[columns[i]];
    for (size_t i = 0; i < count; ++i) ++counts[columns[i]];
  }
}

float SharedPart(const ColorCounts& counts, float unit, const ColorTarget::Weights& weights) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> di;
  // Two places of room on both sides, where each ring's ends meet.
  float ring[kMostColorBins + 4] = {};
  float* shares = ring + 2;
  const size_t end = weights.hue_bins;
  for (size_t i = 0; i < end + 2; i += hn::Lanes(d)) {
    hn::StoreU(
        hn::Mul(hn::ConvertTo(d, hn::LoadU(di, &counts[i])), hn::LoadU(d, &weights.counted[i])), d,
        shares + i);
  }
  const float black = shares[end], white = shares[end + 1];
  for (size_t i = 0; i < 2; ++i) ring[i] = shares[end - 2 + i], shares[end + i] = shares[i];
  auto sum = hn::Zero(d);
  for (size_t i = 0; i < end; i += hn::Lanes(d)) {
    const auto beside = hn::Add(hn::LoadU(d, shares + i - 2), hn::LoadU(d, shares + i + 2));
    const auto smooth =
        hn::Mul(hn::MulAdd(hn::LoadU(d, shares + i), hn::Set(d, 2), beside), hn::Set(d, unit / 4));
    sum = hn::Add(sum, hn::IfThenElseZero(hn::FirstN(d, end - i),
                                          hn::Min(smooth, hn::LoadU(d, &weights.wanted[i]))));
  }
  return hn::ReduceSum(d, sum) + std::min(black * unit, weights.wanted[end]) +
         std::min(white * unit, weights.wanted[end + 1]);
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {
HWY_EXPORT(SlideAlongRow);
HWY_EXPORT(CountBinsAtPoints);
HWY_EXPORT(SharedPart);
}  // namespace graticule

namespace graticule::match {
namespace {

// A quarter of each hue bin goes to either neighbour of the same saturation.
Shares Smoothed(Shares shares, size_t hue_bins) {
  const Shares sharp = shares;
  for (size_t i = 0; i < hue_bins; ++i) {
    shares[i] =
        (sharp[(i + hue_bins - 2) % hue_bins] + 2 * sharp[i] + sharp[(i + 2) % hue_bins]) / 4;
  }
  return shares;
}

template <size_t kCells>
void CountSomeCells(const uint8_t* corner, size_t stride, size_t width, size_t height, int32_t sign,
                    ColorCounts* cells) {
  for (; height > 0; --height, corner += stride) {
    for (const uint8_t* bin = corner; bin < corner + width; ++bin) {
      HWY_UNROLL(8)
      for (size_t k = 0; k < kCells; ++k) cells[k][bin[k * width]] += sign;
    }
  }
}

// Several cells take turns, so that no count waits for the last, and all stay in the first cache.
void CountCells(const ImageView& strip, size_t step, int32_t sign, ColorCounts* cells) {
  constexpr size_t kTogether = 6;
  const uint8_t* top = strip.Row<uint8_t>(0);
  size_t x = 0;
  for (; x + kTogether * step <= strip.width; x += kTogether * step, cells += kTogether)
    CountSomeCells<kTogether>(top + x, strip.stride, step, strip.height, sign, cells);
  for (; x < strip.width; x += step, ++cells)
    CountSomeCells<1>(top + x, strip.stride, std::min(step, strip.width - x), strip.height, sign,
                      cells);
}

}  // namespace

ImageView ColorImage::Bins(size_t stride) {
  const size_t width = (rgb.width - 1) / stride + 1, height = (rgb.height - 1) / stride + 1;
  const auto [plane, is_new] = planes_.try_emplace(stride, width * height);
  const ImageView bins{plane->second.data(), width, height, 1, Depth::kU8, width};
  if (is_new) BinColors(rgb, binning, stride, bins);
  return bins;
}

ColorTarget::ColorTarget(const Shares& shares, size_t sectors, double coverage) {
  weights_.hue_bins = 2 * sectors;
  std::vector<size_t> fullest(2 * sectors + 2);
  std::iota(fullest.begin(), fullest.end(), 0);
  std::stable_sort(fullest.begin(), fullest.end(),
                   [&](size_t a, size_t b) { return shares[a] > shares[b]; });
  float all = 0;
  for (const size_t bin : fullest) {
    weights_.counted[bin] = shares[bin] >= 0;
    all += std::max(shares[bin], 0.0f);
  }
  Shares used{};
  for (const size_t bin : fullest) {
    if (shares[bin] <= 0 || (coverage < 1 && total_ > coverage * all)) break;
    total_ += used[bin] = shares[bin];
  }
  weights_.wanted = Smoothed(used, weights_.hue_bins);
  reaching_ = Smoothed(weights_.wanted, weights_.hue_bins);
  for (const size_t bin : fullest) reaching_[bin] *= weights_.counted[bin];
}

float ColorTarget::Score(const ColorCounts& counts, float unit) const {
  return total_ > 0
             ? std::min(1.0f, HWY_DYNAMIC_DISPATCH(SharedPart)(counts, unit, weights_) / total_)
             : 0;
}

ColorCounts CountBinsAt(const ImageView& bins, const SamplePoints& points, const Pose& pose) {
  ColorCounts counts{};
  HWY_DYNAMIC_DISPATCH(CountBinsAtPoints)(bins, points, pose, counts);
  return counts;
}

Sampling SamplingOf(Strategy strategy, double side) {
  constexpr double kStepsPerSide[] = {8, 4, 3, 2}, kCoverage[] = {1, 0.95, 0.8, 0};
  const auto index = static_cast<size_t>(strategy);
  // At least eight pixels are counted along the shorter side.
  const size_t stride = std::clamp<size_t>(side / 8, 1, index + 1);
  return {std::max<size_t>(side / kStepsPerSide[index] / stride, 1) * stride, stride,
          kCoverage[index]};
}

std::vector<float> ScoreWindows(const ImageView& bins, const ColorTarget& target,
                                const Sampling& sampling, const WindowGrid& grid, double pixels) {
  const size_t stride = sampling.stride, step = sampling.step / stride;
  const size_t count = (bins.width + step - 1) / step;
  std::vector<float> scores(grid.columns * grid.rows);
  // The sums are of integers, so how the rows are shared out cannot change them.
  const size_t band = std::max(2 * grid.cells_y, grid.rows / ThreadCount() + 1);
  ParallelFor(grid.rows, band, [&](size_t begin, size_t end) {
    std::vector<ColorCounts> columns(count);
    const auto count_cells = [&](ptrdiff_t row, int32_t sign) {
      if (row < 0 || row * step >= bins.height) return;
      const size_t height = std::min(step, bins.height - row * step);
      CountCells(bins.Crop(0, row * step, bins.width, height), step, sign, columns.data());
    };
    for (size_t row = 0; row + 1 < grid.cells_y; ++row) count_cells(begin - grid.before_y + row, 1);
    for (size_t y = begin; y < end; ++y) {
      ThrowIfInterrupted();
      count_cells(y - grid.before_y + grid.cells_y - 1, 1);
      HWY_DYNAMIC_DISPATCH(SlideAlongRow)
      (columns.data(), count, grid, target, stride * stride / pixels, &scores[y * grid.columns]);
      count_cells(y - grid.before_y, -1);
    }
  });
  return scores;
}

}  // namespace graticule::match
#endif
