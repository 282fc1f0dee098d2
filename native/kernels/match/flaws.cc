#include "kernels/match/flaws.h"

namespace graticule::match {
namespace {

// A speck is this many deviations from the mean, which normal noise is once in 500 million pixels,
// and no neighbour is more than this share of the way there.
constexpr double kSpeckDeviations = 6, kSpeckNeighbourShare = 0.25;

// A template slides if it keeps this score all the way to a quarter of its size, and loses less
// than the second number past the first pixels, in which noise is lost.
constexpr double kSlideScore = 0.9, kSlideLoss = 0.03;
constexpr double kFirstSlideStep = 1.5, kShortestSlide = 4;

// Repeats are looked for up to this many pixels away at each level, with this many samples.
constexpr int kRepeatReach = 12;
constexpr size_t kRepeatProbes = 120;
// What a repeat scores at the nearest whole pixel, and how many are kept.
constexpr double kRepeatScore = 0.7;
constexpr size_t kMostRepeats = 64;

// Where the top of a parabola through three scores is, from the middle one.
double VertexOf(double before, double middle, double after) {
  return (after - before) / 2 / (2 * middle - before - after + 1e-9);
}

void AddRepeatsAt(const Model& model, size_t index, std::vector<Offset>& repeats) {
  const double scale = 1 << index;
  // At least half of the template overlaps itself.
  const int reach_x = std::min<double>(kRepeatReach, model.levels[index].half.x);
  const int reach_y = std::min<double>(kRepeatReach, model.levels[index].half.y);
  // The shifts upwards mirror those downwards, so only one row of them is needed.
  const int pitch = 2 * reach_x + 1;
  std::vector<double> scores;
  for (int y = -1; y <= reach_y; ++y) {
    for (int x = -reach_x; x <= reach_x; ++x) {
      scores.push_back(SelfScore(model, index, {x * scale, y * scale, 0}, kRepeatProbes));
    }
  }
  for (int y = 0; y < reach_y; ++y) {
    for (int x = y == 0 ? 2 : 1 - reach_x; x < reach_x; ++x) {
      // A finer level has covered the shorter shifts.
      if (index > 0 && std::max(std::abs(x), y) < kRepeatReach / 2 - 1) continue;
      const double* at = &scores[(y + 1) * pitch + x + reach_x];
      if (*at < std::max({kRepeatScore, at[-1], at[1], at[-pitch], at[pitch]})) continue;
      const Offset shift{(x + VertexOf(at[-1], *at, at[1])) * scale,
                         (y + VertexOf(at[-pitch], *at, at[pitch])) * scale};
      repeats.insert(repeats.end(), {shift, {-shift.x, -shift.y}});
    }
  }
}

}  // namespace

Specks SpecksOf(const Model& model) {
  const Level& full = model.levels[0];
  const Plane& plane = model.planes[0];
  // The samples have length 1, and this turns one into grey levels from the mean.
  const double unit = full.deviation * std::sqrt(full.count);
  Specks specks;
  double greatest = 0;
  for (size_t i = 0; i < full.count; ++i) {
    const double excess = full.value[i] * unit;
    if (std::abs(excess) < kSpeckDeviations * full.deviation) continue;
    const ptrdiff_t x = std::lround(full.u[i] + model.half.x - 0.5);
    const ptrdiff_t y = std::lround(full.v[i] + model.half.y - 0.5);
    const double mean = plane.Pixel(x, y).value - excess;
    int standing_out = 0;
    for (int k = 0; k < 9; ++k) {
      const Plane::Sample pixel = plane.Pixel(x + k % 3 - 1, y + k / 3 - 1);
      standing_out += pixel.cover > 0 && (pixel.value - mean) / excess > kSpeckNeighbourShare;
    }
    if (standing_out > 1) continue;
    const double share = full.value[i] * full.value[i];
    specks.share += share;
    if (share <= greatest) continue;
    greatest = share;
    specks.worst = {static_cast<double>(x), static_cast<double>(y)};
  }
  return specks;
}

std::optional<Slide> SlideOf(const Model& model) {
  // The direction in which the score falls least. A blurred level shows it through the noise.
  const Matrix3& m = model.levels[std::min<size_t>(2, model.levels.size() - 1)].response;
  const double angle = (std::atan2(m[0][1] + m[1][0], m[0][0] - m[1][1]) + kPi) / 2;
  const Offset way{std::cos(angle), std::sin(angle)};
  const Offset half = model.levels[0].half;
  const double distance =
      std::min(half.x / std::max(std::abs(way.x), 1e-9), half.y / std::max(std::abs(way.y), 1e-9)) /
      2;
  if (distance < kShortestSlide) return std::nullopt;
  const auto score_at = [&](double at) { return SelfScore(model, 0, {way.x * at, way.y * at, 0}); };
  const double least = std::max(kSlideScore, score_at(kFirstSlideStep) - kSlideLoss);
  for (double at = distance; at > kFirstSlideStep; at /= 1.7) {
    if (score_at(at) < least) return std::nullopt;
  }
  return Slide{distance, score_at(distance)};
}

const std::vector<Offset>& RepeatsOf(const Model& model) {
  const std::lock_guard lock(model.mutex);
  if (model.repeats) return *model.repeats;
  std::vector<Offset> repeats;
  for (size_t index = 0; index < model.levels.size(); ++index) AddRepeatsAt(model, index, repeats);
  std::stable_sort(repeats.begin(), repeats.end(), [](Offset a, Offset b) {
    return a.x * a.x + a.y * a.y < b.x * b.x + b.y * b.y;
  });
  repeats.resize(std::min(repeats.size(), kMostRepeats));
  return model.repeats.emplace(std::move(repeats));
}

}  // namespace graticule::match
