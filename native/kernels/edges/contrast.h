// Edges along paths, found by their contrast.
#pragma once

#include <vector>

#include "kernels/edges/paths.h"

namespace graticule::edges {

enum class Polarity { kAny, kRising, kFalling };
enum class Select { kAll, kFirst, kLast, kFirstAndLast, kStrongest };

struct Settings {
  float min_contrast;
  int width, steepness;  // in samples
  Polarity polarity;
  Select select;
  bool subpixel;

  // From a sample to the near end of each window, and to the far end.
  int Gap() const { return (steepness + 1) / 2; }
  int Reach() const { return Gap() + width - 1; }
  // How far past its seam a closed path has to be read.
  size_t Overlap() const { return 3 * Reach() + 8; }
};

struct Edge {
  double path, x, y, distance;
  double contrast;  // negative when falling
};

// The mean of the window after each sample less that of the one before. NaN where a window is not
// all on the profile.
void ContrastCurve(Span<const float> levels, const Settings& settings, float* contrast);

// In order of path, then of distance along it.
std::vector<Edge> FindEdges(const Source& source, const std::vector<Path>& paths,
                            const Settings& settings);

// The largest magnitude that the paths cross.
float PeakLevel(const Source& source, const std::vector<Path>& paths);

}  // namespace graticule::edges
