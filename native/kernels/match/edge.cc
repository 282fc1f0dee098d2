#include "kernels/match/edge.h"

#include "kernels/match/flaws.h"

namespace graticule::match {
namespace {

// Holes in an area are looked for under one pixel of the template in this many.
constexpr size_t kHoleStride = 7;
// A pose over the edge has to gain this much, and to halve what the score lacks.
constexpr double kLeastGain = 0.015;
// It is judged on about this many samples, of which this share has to be in the area.
constexpr size_t kProbes = 1500;
constexpr double kLeastVisibleShare = 0.5;

double PixelAt(const ImageView& image, ptrdiff_t x, ptrdiff_t y) {
  x = std::clamp<ptrdiff_t>(x, 0, image.width - 1);
  y = std::clamp<ptrdiff_t>(y, 0, image.height - 1);
  return image.depth == Depth::kU8 ? image.Row<uint8_t>(y)[x] : image.Row<uint16_t>(y)[x];
}

double Bilinear(const ImageView& image, double x, double y) {
  const ptrdiff_t left = std::floor(x), top = std::floor(y);
  const auto in_row = [&](ptrdiff_t row) {
    const double first = PixelAt(image, left, row);
    return first + (PixelAt(image, left + 1, row) - first) * (x - left);
  };
  const double upper = in_row(top);
  return upper + (in_row(top + 1) - upper) * (y - top);
}

// The score of those of the template's pixels that lie in the area; 0 if they are too few.
double VisibleScore(const ImageView& image, const SearchArea& area, const Level& full,
                    const Pose& pose) {
  const Turn turn(pose.angle);
  const size_t probes = std::min(full.count, kProbes);
  Correlation correlation;
  for (size_t k = 0; k < probes; ++k) {
    const size_t i = (k + Jitter(k)) * full.count / probes;
    const Offset offset = turn(full.u[i], full.v[i]);
    const double x = pose.x + offset.x, y = pose.y + offset.y;
    if (area.Holds(x, y)) correlation.Add(full.value[i], Bilinear(image, x, y));
  }
  return correlation.count() < kLeastVisibleShare * probes ? 0 : correlation.Score();
}

}  // namespace

bool IsInArea(const SearchArea& area, const Model& model, const Pose& pose) {
  const Turn turn(pose.angle);
  const auto holds = [&](double u, double v) {
    const Offset at = turn(u, v);
    return area.Holds(pose.x + at.x, pose.y + at.y);
  };
  const auto [x, y] = model.levels[0].half;
  if (area.IsBox() && holds(x, y) && holds(-x, y) && holds(x, -y) && holds(-x, -y)) return true;
  for (const auto [u, v] : model.rim) {
    if (!holds(u, v)) return false;
  }
  // An area may have holes that the rim encloses.
  const Level& full = model.levels[0];
  for (size_t k = 0; !area.IsBox() && k < full.count / kHoleStride; ++k) {
    const size_t i = (k + Jitter(k)) * kHoleStride;
    if (!holds(full.u[i], full.v[i])) return false;
  }
  return true;
}

std::optional<Pose> PoseOverEdge(const ImageView& image, const SearchArea& area, const Model& model,
                                 const Match& match) {
  const Pose& pose = match.footprint.pose;
  if (match.shape_score > 1 - kLeastGain) return std::nullopt;
  const Turn turn(pose.angle);
  // No repeat is longer than half the template, so most matches are too far inside to ask.
  const Offset reach = turn.Reach({2 * model.half.x, 2 * model.half.y});
  const Box& bounds = area.bounds();
  if (area.IsBox() && bounds.Holds(pose.x - reach.x, pose.y - reach.y) &&
      bounds.Holds(pose.x + reach.x, pose.y + reach.y)) {
    return std::nullopt;
  }
  const std::vector<Offset>& repeats = RepeatsOf(model);
  if (repeats.empty()) return std::nullopt;
  const double own = VisibleScore(image, area, model.levels[0], pose);
  double to_beat = own + std::max(kLeastGain, (1 - own) / 2);
  std::optional<Pose> best;
  for (const auto [u, v] : repeats) {
    const Offset shift = turn(u, v);
    const Pose moved{pose.x + shift.x, pose.y + shift.y, pose.angle};
    if (IsInArea(area, model, moved)) continue;
    const double score = VisibleScore(image, area, model.levels[0], moved);
    if (score <= to_beat) continue;
    // Longer shifts fit the same pixels as well, and the shortest is the likeliest.
    to_beat = score + kLeastGain;
    best = moved;
  }
  return best;
}

}  // namespace graticule::match
