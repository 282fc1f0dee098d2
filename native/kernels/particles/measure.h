// Measurements of particles. Each function gives a table, one whole column after another.
#pragma once

#include <array>
#include <vector>

#include "kernels/particles/contours.h"

namespace graticule::particles {

using Table = std::vector<double>;

// Fills a table in parallel. `measure(i, workspace)` gives row i as an array, and may reuse the
// workspace's buffers.
template <class Workspace = int, class Measure>
Table Tabulate(size_t count, const Measure& measure) {
  using Row = std::invoke_result_t<Measure, size_t, Workspace&>;
  Table table(count * std::tuple_size_v<Row>);
  ParallelFor(count, ParticleGrain(count), [&](size_t begin, size_t end) {
    Workspace workspace{};
    for (size_t i = begin; i < end; ++i) {
      const Row row = measure(i, workspace);
      for (size_t column = 0; column < row.size(); ++column)
        table[column * count + i] = row[column];
    }
  });
  return table;
}

// Area, x, y, left, top, width, height.
Table MeasureBoxes(const Particles& particles);

// Sums of x, y, xx, yy and xy; inertias xx, yy and xy; the longest run's length, x and y; the
// numbers of horizontal and of vertical runs.
Table MeasureRuns(const Particles& particles);

// 1 for a particle with a pixel next to one that `area` does not cover, otherwise 0.
Table MeasureContact(const Particles& particles, Runs area);

// Hole count, hole area, perimeter, perimeter of the holes.
Table MeasureContours(const Particles& particles);

// Longest Feret diameter and its angle, the shortest and its angle, the area of the hull through
// the middles of the pixels' sides.
Table MeasureHulls(const Particles& particles);

// Mean, deviation, minimum and maximum of a one-channel image of the particles' size.
Table MeasureGray(const Particles& particles, const ImageView& gray);

// Outlines in the style kSteps after some mapping, laid out as in `Outlines`.
struct MappedOutlines {
  Ring points;
  Span<const uint32_t> contour_ends, particle_ends;
};

// Area, x, y, left, top, right, bottom; variances xx, yy and xy; the columns of MeasureContours;
// those of MeasureHulls if `with_hulls`, otherwise NaN. A mapping that mirrors is undone for
// angles, xy, top and bottom, which so keep their sense on screen.
Table MeasureMapped(const MappedOutlines& outlines, bool with_hulls);

}  // namespace graticule::particles
