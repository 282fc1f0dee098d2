// Connected particles, found and kept as runs.
#pragma once

#include <vector>

#include "kernels/core/image.h"
#include "kernels/core/parallel.h"

namespace graticule::particles {

using Runs = Span<const Run>;

// Particles in an image of width x height. Each has runs in raster order that do not touch.
struct Particles {
  size_t width, height;
  bool diagonal;  // 8-connected rather than 4-connected
  Runs runs;
  Span<const uint32_t> spans;  // for each particle, its first run and the one after its last

  size_t Count() const { return spans.size / 2; }
  Runs operator[](size_t i) const {
    return {runs.data + spans[2 * i], spans[2 * i + 1] - spans[2 * i]};
  }
};

// What `Particles` points into. They come in raster order of their first pixels.
struct Components {
  std::vector<Run> runs;
  std::vector<uint32_t> spans;
  std::vector<uint32_t> labels;  // 1, 2, 3... or the values in a label image
};

// The particles of a one-channel image within `area`. With `by_value`, only pixels of one value
// are connected; otherwise the image is u8 and all non-zero pixels are.
Components FindComponents(const ImageView& image, Runs area, bool diagonal, bool by_value);

// The particles that some runs form. The runs are in raster order and do not touch.
Components JoinRuns(Runs runs, bool diagonal);

// Clears an unsigned `target` and draws each particle in its own value, or in 1 if there are none.
void Paint(const Particles& particles, Span<const uint32_t> values, const ImageView& target);

// Sets the background that cannot reach the image's edge. `target` may be `binary`.
void FillHoles(const ImageView& binary, bool diagonal, const ImageView& target);

// Sets every byte of an image.
void FillBytes(const ImageView& image, uint8_t value);

// The runs at the start of `runs` that share a row.
inline Runs FirstRow(Runs runs) {
  size_t count = 0;
  while (count < runs.size && runs[count].y == runs[0].y) ++count;
  return {runs.data, count};
}

// Calls visit(above, below) for each horizontal grid line that touches the runs, with the rows on
// either side of it. One of them may be empty.
template <class Visit>
void ForEachGridLine(Runs runs, const Visit& visit) {
  Runs above;
  for (Runs row = FirstRow(runs); row.size; row = FirstRow(runs)) {
    if (above.size && above[0].y + 1 != row[0].y) {
      visit(above, Runs{});
      above = {};
    }
    visit(above, row);
    above = row;
    runs = {row.end(), runs.size - row.size};
  }
  visit(above, Runs{});
}

// Particles per chunk of a parallel loop.
inline size_t ParticleGrain(size_t count) { return 1 + count / 64; }

}  // namespace graticule::particles
