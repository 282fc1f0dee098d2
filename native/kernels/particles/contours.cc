#include "kernels/particles/contours.h"

namespace graticule::particles {
namespace {

// Appends the points of `ring` at which it changes direction, or its only point.
void AppendTurns(Ring ring, std::vector<Point>& turns) {
  if (ring.size == 1) return turns.push_back(ring[0]);
  for (size_t i = 0, before = ring.size - 1; i < ring.size; before = i++) {
    const Point after = ring[i + 1 < ring.size ? i + 1 : 0];
    if (!(ring[i] - ring[before] == after - ring[i])) turns.push_back(ring[i]);
  }
}

// The pixel on the right of each step, once for as long as the outline stays on it.
void BoundaryPixels(Ring steps, std::vector<Point>& pixels) {
  pixels.clear();
  for (size_t i = 0; i < steps.size; ++i) {
    const Point step = steps[i + 1 < steps.size ? i + 1 : 0] - steps[i];
    const Point pixel = steps[i] + Point{step.x - step.y, step.y + step.x} * 0.5;
    if (pixels.empty() || !(pixel == pixels.back())) pixels.push_back(pixel);
  }
  if (pixels.size() > 1 && pixels.back() == pixels.front()) pixels.pop_back();
}

void AppendContour(Ring steps, OutlineStyle style, std::vector<Point>& pixels, Outlines& outlines) {
  std::vector<Point>& points = outlines.points;
  if (style == OutlineStyle::kSteps) points.insert(points.end(), steps.begin(), steps.end());
  if (style == OutlineStyle::kCorners) AppendTurns(steps, points);
  if (style == OutlineStyle::kCenters) {
    BoundaryPixels(steps, pixels);
    AppendTurns({pixels.data(), pixels.size()}, points);
  }
  outlines.contour_ends.push_back(points.size());
}

void Append(const Outlines& part, Outlines& all) {
  const size_t points = all.points.size(), contours = all.contour_ends.size();
  all.points.insert(all.points.end(), part.points.begin(), part.points.end());
  for (const uint32_t end : part.contour_ends) all.contour_ends.push_back(points + end);
  for (const uint32_t end : part.particle_ends) all.particle_ends.push_back(contours + end);
}

}  // namespace

// Along a grid line, the ends of the runs above and below it pair off from left to right: the
// outline arrives by one and leaves by the other.
void Tracer::Link(Runs above, Runs below, bool diagonal) {
  // Where two runs meet at a corner, taking the beginning before the end joins them.
  const auto order = [&](Runs row, size_t side) {
    if (side == 2 * row.size) return INT32_MAX;
    return 2 * ColumnOf(row, side) + ((side % 2 == 1) == diagonal);
  };
  uint32_t waiting = kNone;
  for (size_t i = 0, j = 0; i + j < 2 * (above.size + below.size);) {
    const bool is_above = order(above, i) < order(below, j);
    const uint32_t side =
        is_above ? 2 * (above.data - runs_.data) + i++ : 2 * (below.data - runs_.data) + j++;
    if (waiting == kNone) {
      waiting = side;
      continue;
    }
    const bool arrives = (side % 2 == 1) == is_above;
    next_side_[arrives ? side : waiting] = arrives ? waiting : side;
    waiting = kNone;
  }
}

void Tracer::Begin(Runs runs, bool diagonal) {
  runs_ = runs;
  unvisited_ = 0;
  next_side_.assign(2 * runs.size, kNone);
  ForEachGridLine(runs, [&](Runs above, Runs below) { Link(above, below, diagonal); });
}

Ring Tracer::Next() {
  points_.clear();
  Follow([&](Point corner) { points_.push_back(corner); });
  return {points_.data(), points_.size()};
}

Outlines TraceOutlines(const Particles& particles, OutlineStyle style) {
  const size_t grain = ParticleGrain(particles.Count());
  std::vector<Outlines> parts((particles.Count() + grain - 1) / grain);
  ParallelFor(particles.Count(), grain, [&](size_t begin, size_t end) {
    Tracer tracer;
    std::vector<Point> pixels;
    Outlines& part = parts[begin / grain];
    for (size_t i = begin; i < end; ++i) {
      tracer.Begin(particles[i], particles.diagonal);
      for (Ring steps = tracer.Next(); steps.size; steps = tracer.Next()) {
        AppendContour(steps, style, pixels, part);
      }
      part.particle_ends.push_back(part.contour_ends.size());
    }
  });
  Outlines all;
  for (const Outlines& part : parts) Append(part, all);
  return all;
}

}  // namespace graticule::particles
