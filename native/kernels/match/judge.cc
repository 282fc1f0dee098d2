#include "kernels/match/judge.h"

#include <cstring>

#include "kernels/match/bank.h"

namespace graticule::match {

double ScoreFootprint(const ColorImage& image, const ColorTarget& target, const Model& model,
                      const Pose& pose, size_t skip) {
  const Level& full = model.levels[0];
  const Turn turn(pose.angle);
  const double right = image.rgb.width - 1, bottom = image.rgb.height - 1;
  constexpr size_t kBatch = 512;
  uint8_t picked[3 * kBatch];
  ColorCounts counts{};
  size_t counted = 0;
  for (size_t start = 0; start < full.count; start += skip) {
    // A varying place in each stretch keeps the picks from lining up in columns.
    const size_t i = std::min(start + ((counted * 40503 & 65535) * skip >> 16), full.count - 1);
    const Offset at = turn(full.u[i], full.v[i]);
    const auto x = static_cast<int32_t>(std::clamp(pose.x + at.x, 0.0, right) + 0.5);
    const auto y = static_cast<int32_t>(std::clamp(pose.y + at.y, 0.0, bottom) + 0.5);
    std::memcpy(picked + 3 * (counted % kBatch), image.rgb.Row<uint8_t>(y) + 3 * x, 3);
    if (++counted % kBatch == 0) AddColors(picked, kBatch, image.binning, counts);
  }
  AddColors(picked, counted % kBatch, image.binning, counts);
  return target.Score(counts, 1.0 / counted);
}

SpectrumJudge::SpectrumJudge(ColorImage& image, const Shares& shares, const Model& model,
                             const AngleRanges& angles, Strategy strategy, double weight)
    : image_(image), target_(shares, image.binning.sectors), model_(model), weight_(weight) {
  Offset reach{0, 0};
  for (const double angle : AnglesOf(angles, 0.02)) {
    const Offset turned = Turn(angle).Reach(model.half);
    reach = {std::max(reach.x, turned.x), std::max(reach.y, turned.y)};
  }
  sampling_ = SamplingOf(strategy, std::max(32.0, 2 * std::min(reach.x, reach.y)));
  const size_t step = sampling_.step;
  const size_t before_x = std::ceil(reach.x / step), before_y = std::ceil(reach.y / step);
  grid_ = {(image.rgb.width + step - 1) / step,
           (image.rgb.height + step - 1) / step,
           2 * before_x + 1,
           2 * before_y + 1,
           before_x,
           before_y};
  const ColorTarget rough(shares, image.binning.sectors, sampling_.coverage);
  ceilings_ =
      ScoreWindows(image.Bins(sampling_.stride), rough, sampling_, grid_, model.levels[0].count);
}

double SpectrumJudge::Ceiling(const Box& centres) const {
  const auto cell = [&](double at, size_t count) {
    return static_cast<size_t>(std::clamp((at + 0.5) / sampling_.step, 0.0, count - 1.0));
  };
  const size_t left = cell(centres.left, grid_.columns), right = cell(centres.right, grid_.columns);
  float best = 0;
  for (size_t y = cell(centres.top, grid_.rows); y <= cell(centres.bottom, grid_.rows); ++y) {
    for (size_t x = left; x <= right; ++x) best = std::max(best, ceilings_[y * grid_.columns + x]);
  }
  // Counting only some pixels makes the bound a little uncertain.
  return std::min(1.0, best + 0.02 * sampling_.stride);
}

double SpectrumJudge::Estimate(const Pose& pose) const {
  // Ignored colours leave fewer of the pixels that count, so more are looked at.
  const size_t skip = 1 + model_.levels[0].count * target_.total() / 300;
  return std::min(1.0, ScoreFootprint(image_, target_, model_, pose, skip) + 0.2);
}

}  // namespace graticule::match
