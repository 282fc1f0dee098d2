#include "kernels/match/diagnostics.h"

#include "kernels/core/parallel.h"
#include "kernels/match/plan.h"
#include "kernels/match/sample.h"

namespace graticule::match {
namespace {

// The cycles that a score map may take.
constexpr double kMapBudget = 1.5e9;
// Symmetry is measured at the finest level that has at most this many samples.
constexpr size_t kMostSymmetrySamples = 4000;

double BackgroundOf(const Model& model) {
  const Plane& plane = model.planes[0];
  std::vector<float> rim;
  for (const auto [u, v] : model.rim) rim.push_back(plane.At(u, v).value);
  const auto middle = rim.begin() + rim.size() / 2;
  std::nth_element(rim.begin(), middle, rim.end());
  const Level& full = model.levels[0];
  size_t alike = 0;
  for (size_t i = 0; i < full.count; ++i) {
    alike += std::abs(plane.At(full.u[i], full.v[i]).value - *middle) <= model.contrast / 10;
  }
  return static_cast<double>(alike) / full.count;
}

}  // namespace

TemplateFacts FactsOf(const Model& model) {
  const Level& full = model.levels[0];
  TemplateFacts facts{1, BackgroundOf(model), {}, {}};
  size_t symmetry_level = 0;
  for (size_t i = 1; i < model.levels.size(); ++i) {
    if (std::pow(model.levels[i].deviation / full.deviation, 2) >= 1 / 3.0) facts.detail = 1 << i;
    if (model.levels[i - 1].count > kMostSymmetrySamples) symmetry_level = i;
  }
  for (size_t degrees = 0; degrees < 360; ++degrees) {
    facts.turned_scores[degrees] = SelfScore(model, symmetry_level, {0, 0, degrees * kPi / 180});
  }
  Matrix3 response = full.response;
  for (size_t k = 0; k < 3; ++k) response[k][k] += 1e-9;
  for (size_t k = 0; k < 3; ++k) {
    std::array<double, 3> unit{};
    unit[k] = 1;
    const double variance = std::abs(Solve(response, unit)[k]) / full.count;
    facts.errors[k] = std::sqrt(variance) / full.deviation / (k == 2 ? full.radius : 1);
  }
  return facts;
}

size_t MapScores(Scene& scene, const Pattern& pattern, const AngleRanges& angles,
                 const ImageView& scores) {
  Pyramid& pyramid = scene.PyramidOf(pattern.mix);
  const Model& model = *pattern.model;
  const double pixels = pyramid[0].width * pyramid[0].height;
  size_t level = 0;
  while (level + 1 < model.levels.size() &&
         pixels / std::pow(4, level) * ScanCost(model, level, angles) > kMapBudget) {
    ++level;
  }
  pyramid.BuildUpTo(level);
  const ImageView& image = pyramid[level];
  const Scratch<float> values(image.width * image.height, 0);
  const ImageView best{reinterpret_cast<uint8_t*>(values.data()),
                       image.width,
                       image.height,
                       1,
                       Depth::kF32,
                       4 * image.width};
  const auto bank = BankOf(model, level, angles);
  const std::vector<Tile> tiles =
      TilesOver({0, 0, image.width - 1.0, image.height - 1.0}, 1, *bank);
  ParallelFor(tiles.size(), 1, [&](size_t i, size_t) {
    std::vector<Peak> none;
    ScanTile(image, *bank, tiles[i], {1, 1, 0, pyramid.IsDeep()}, none, &best);
  });
  const Offset origin = scene.area().origin();
  ParallelRows(scores.height, scores.RowBytes(), [&](size_t y) {
    for (size_t x = 0; x < scores.width; ++x) {
      const double column = x - origin.x, row = y - origin.y;
      const bool is_searched = column >= 0 && row >= 0 && scene.area().Holds(column, row);
      scores.Row<float>(y)[x] =
          is_searched ? 1000 * best.Row<float>(static_cast<size_t>(row) >>
                                               level)[static_cast<size_t>(column) >> level]
                      : 0;
    }
  });
  return size_t{1} << level;
}

double ScoreAt(Scene& scene, const Pattern& pattern, const Pose& pose) {
  const Offset origin = scene.area().origin();
  return Compare(scene.PyramidOf(pattern.mix)[0], pattern.model->levels[0],
                 {pose.x - origin.x, pose.y - origin.y, pose.angle}, Interpolation::kLinear)
      .score;
}

void Straighten(Scene& scene, const Pattern& pattern, const Pose& pose, const ImageView& patch,
                const ImageView& difference) {
  Pyramid& pyramid = scene.PyramidOf(pattern.mix);
  const Plane image(pyramid[0], nullptr);
  const Offset origin = scene.area().origin();
  const double x = pose.x - origin.x - (pyramid[0].width - 1) / 2.0;
  const double y = pose.y - origin.y - (pyramid[0].height - 1) / 2.0;
  const Level& full = pattern.model->levels[0];
  const Offset half = pattern.model->half;
  const auto pixel = [&](const ImageView& view, size_t i) -> float& {
    return view.Row<float>(
        std::lround(full.v[i] + half.y - 0.5))[std::lround(full.u[i] + half.x - 0.5)];
  };
  for (const ImageView* view : {&patch, &difference})
    std::fill_n(view->data, view->stride * view->height, 0);
  const Turn turn(pose.angle);
  double mean = 0, along = 0;
  for (size_t i = 0; i < full.count; ++i) {
    const Offset at = turn(full.u[i], full.v[i]);
    const double value = pixel(patch, i) = image.At(x + at.x, y + at.y).value / pyramid.Gain(0);
    mean += value / full.count;
    along += value * full.value[i];
  }
  for (size_t i = 0; i < full.count; ++i) {
    pixel(difference, i) = pixel(patch, i) - mean - along * full.value[i];
  }
}

}  // namespace graticule::match
