// Scores windows of an image by how much of a template's colours they hold: the intersection of
// the two histograms, over the template's total.
//
// M. J. Swain and D. H. Ballard, "Color Indexing", International Journal of Computer Vision 7(1),
// 1991.
#pragma once

#include <map>
#include <vector>

#include "kernels/color/spectrum.h"
#include "kernels/core/scratch.h"
#include "kernels/match/pose.h"

namespace graticule::match {

// How coarsely the whole area is first looked over.
enum class Strategy { kConservative, kBalanced, kAggressive, kVeryAggressive };

using Shares = std::array<float, kMostColorBins>;

// An image whose pixels are sorted into bins only as densely as a search asks for.
class ColorImage {
 public:
  ColorImage(const ImageView& image, const ColorBinning& rules) : rgb(image), binning(rules) {}

  // Of one pixel in `stride` along both axes. Not for two threads at once.
  ImageView Bins(size_t stride);

  const ImageView rgb;
  const ColorBinning binning;

 private:
  std::map<size_t, Scratch<uint8_t>> planes_;
};

class ColorTarget {
 public:
  // `shares` are of the template's pixels, negative in a bin that is ignored. Only the fullest
  // bins that make up `coverage` of the rest are compared.
  ColorTarget(const Shares& shares, size_t sectors, double coverage = 1);

  // From 0 to 1. `unit` is the share of the template that one count stands for.
  float Score(const ColorCounts& counts, float unit) const;

  size_t bins() const { return weights_.hue_bins + 2; }
  // The share of the template that is compared.
  float total() const { return total_; }
  // Positive in the bins that can add to a score.
  const Shares& reaching() const { return reaching_; }

  struct Weights {
    size_t hue_bins = 0;
    Shares counted{};  // 0 in an ignored bin, otherwise 1
    Shares wanted{};   // the template's shares, smoothed
  };

 private:
  Weights weights_;
  Shares reaching_{};
  float total_ = 0;
};

// Places in a template, from its centre.
struct SamplePoints {
  std::vector<float> u, v;
};

// Counts the bins that lie under some places of a template, or nearest to them at an edge.
ColorCounts CountBinsAt(const ImageView& bins, const SamplePoints& points, const Pose& pose);

struct Sampling {
  size_t step;    // between windows, in pixels: a multiple of the stride
  size_t stride;  // between the pixels that are counted
  double coverage;
};

// `side` is the template's shorter one.
Sampling SamplingOf(Strategy strategy, double side);

// Window x, y starts `before` cells ahead of cell x, y, where a cell is `step` pixels square.
struct WindowGrid {
  size_t columns, rows;
  size_t cells_x, cells_y, before_x, before_y;
};

// The score of each window, row by row. `bins` holds the pixels that are counted, and `pixels` is
// the area that stands for the whole template.
std::vector<float> ScoreWindows(const ImageView& bins, const ColorTarget& target,
                                const Sampling& sampling, const WindowGrid& grid, double pixels);

}  // namespace graticule::match
