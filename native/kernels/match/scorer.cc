#include "kernels/match/scorer.h"

#include <cstring>

#include "kernels/match/bank.h"

namespace graticule::match {

namespace {

// An estimate counts about this many pixels of the colours that matter.
constexpr double kEstimatePixels = 300;
// What it may lack for being a sample, and for the pose being rough.
constexpr double kEstimateSlack = 0.12;
// A rough pose also gets about this many of the template's rows wrong, which is more in a small
// one.
constexpr double kRimRows = 1.5;
// What a bound may lack for each pixel of the stride at which it was counted. To derive these three
// again, lower them until a strategy finds fewer parts in the tolerance suite.
constexpr double kSlackPerStride = 0.02;
// Each coarser strategy needs a template that is this many pixels wider.
constexpr double kSidePerStrategy = 12;

int32_t NearestPixel(double position, size_t count) {
  return static_cast<int32_t>(std::clamp(position, 0.0, count - 1.0) + 0.5);
}

}  // namespace

double ScoreFootprint(const ColorImage& image, const ColorTarget& target, const Model& model,
                      const Pose& pose) {
  const Level& full = model.levels[0];
  const Turn turn(pose.angle);
  const Scratch<uint8_t> pixels(3 * full.count);
  for (size_t i = 0; i < full.count; ++i) {
    const Offset at = turn(full.u[i], full.v[i]);
    const uint8_t* row = image.rgb.Row<uint8_t>(NearestPixel(pose.y + at.y, image.rgb.height));
    std::memcpy(&pixels[3 * i], row + 3 * NearestPixel(pose.x + at.x, image.rgb.width), 3);
  }
  ColorCounts counts{};
  AddColors(pixels.data(), full.count, image.binning, counts);
  return target.Score(counts, 1.0 / full.count);
}

SpectrumScorer::SpectrumScorer(ColorImage& image, const Shares& shares, const Model& model,
                               const AngleRanges& angles, Strategy strategy, double weight)
    : image_(image), target_(shares, image.binning.sectors), model_(model), weight_(weight) {
  Offset reach{0, 0};
  for (const double angle : AnglesOf(angles, 0.02)) {
    const Offset turned = Turn(angle).Reach(model.half);
    reach = {std::max(reach.x, turned.x), std::max(reach.y, turned.y)};
  }
  const Level& full = model.levels[0];

  const auto coarsest =
      static_cast<Strategy>(std::clamp<int>(std::sqrt(full.count) / kSidePerStrategy - 1, 0, 3));
  sampling_ =
      SamplingOf(std::min(strategy, coarsest), std::max(32.0, 2 * std::min(reach.x, reach.y)));
  const size_t step = sampling_.step;
  const size_t before_x = std::ceil(reach.x / step), before_y = std::ceil(reach.y / step);
  grid_ = {(image.rgb.width + step - 1) / step,
           (image.rgb.height + step - 1) / step,
           2 * before_x + 1,
           2 * before_y + 1,
           before_x,
           before_y};
  const ColorTarget rough(shares, image.binning.sectors, sampling_.coverage);
  bins_ = image.Bins(sampling_.stride);
  bounds_ = ScoreWindows(bins_, rough, sampling_, grid_, full.count);
  const size_t skip = 1 + full.count * target_.total() / kEstimatePixels;
  for (size_t start = 0; start < full.count; start += skip) {
    const size_t i =
        std::min(start + static_cast<size_t>(Jitter(start / skip) * skip), full.count - 1);
    points_.u.push_back(full.u[i] / sampling_.stride);
    points_.v.push_back(full.v[i] / sampling_.stride);
  }
}

double SpectrumScorer::UpperBound(const Box& centres) const {
  const auto cell = [&](double at, size_t count) {
    return static_cast<size_t>(std::clamp((at + 0.5) / sampling_.step, 0.0, count - 1.0));
  };
  const size_t left = cell(centres.left, grid_.columns), right = cell(centres.right, grid_.columns);
  float best = 0;
  for (size_t y = cell(centres.top, grid_.rows); y <= cell(centres.bottom, grid_.rows); ++y) {
    for (size_t x = left; x <= right; ++x) best = std::max(best, bounds_[y * grid_.columns + x]);
  }

  return std::min(1.0, best + kSlackPerStride * sampling_.stride);
}

double SpectrumScorer::Estimate(const Pose& pose) const {
  const double slack = std::max(kEstimateSlack, kRimRows / std::sqrt(model_.levels[0].count));
  const double stride = sampling_.stride;
  const ColorCounts counts =
      CountBinsAt(bins_, points_, {pose.x / stride, pose.y / stride, pose.angle});
  return std::min(1.0, target_.Score(counts, 1.0 / points_.u.size()) + slack);
}

}  // namespace graticule::match
