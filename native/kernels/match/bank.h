// A template at one level, turned to every angle of a search and packed for integer dot products.
#pragma once

#include <memory>
#include <vector>

#include "kernels/match/model.h"

namespace graticule::match {

// The sums of a scan stay within 32 bits up to this many samples.
constexpr size_t kMostScanSamples = 30'000;

// Up to four angles that cover the same pixels, such as a rectangle's opposite ones. They
// share the image's loads and its variance.
//
// A half turn mirrors a template through its centre. So a group with opposite angles is folded: it
// multiplies the template's even part by the mean of each pixel and its mirror image, and the odd
// part by half their difference. The sum of the two products is one angle's and their difference
// the other's, for half the multiplications.
struct AngleGroup {
  struct Place {
    int32_t x, y;  // from the centre
  };
  struct Segment {
    Place begin, end;
  };

  // Pairs up to `end` whose sums fit in 16 bits, if each channel's begins at its `start`.
  struct Batch {
    size_t end;
    int16_t start[4];
  };

  // One for each member; if folded, an even and an odd one for each two.
  size_t Channels() const { return units.size(); }

  std::vector<size_t> members;  // positions in Bank::angles; if folded, opposite ones in turn
  bool is_folded = false;
  std::vector<float> units;      // one over the length of each member's weights, which sum to zero
  std::vector<Place> pairs;      // the left one of each two pixels; if folded, of half of them
  std::vector<int32_t> weights;  // for each pair and channel: two signed bytes, twice
  std::vector<Batch> batches;
  // Its pixels again, along rows or along columns, whichever takes fewer.
  std::vector<Segment> segments;
  std::vector<size_t> segment_batches;  // the end of each run of them that sums within 16 bits
  bool by_columns = false;
  size_t count = 0;
  Place reach{};
};

struct Bank {
  size_t level;
  int32_t row_step;
  AngleRanges ranges;
  std::vector<double> angles;
  std::vector<AngleGroup> groups;
  AngleGroup::Place reach{};  // of the widest group
  bool has_folds = false;
};

std::vector<double> AnglesOf(const AngleRanges& ranges, double step);
// With a `row_step` above 1, only one row in so many of each turned template is compared.
std::shared_ptr<const Bank> BankOf(const Model& model, size_t level, const AngleRanges& ranges,
                                   int32_t row_step = 1);

// Roughly the cycles that scanning one pixel of a level takes at all angles.
double ScanCost(const Model& model, size_t level, const AngleRanges& ranges, int32_t row_step = 1);

}  // namespace graticule::match
