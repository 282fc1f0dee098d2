// An image at halving resolutions.
//
// P. J. Burt and E. H. Adelson, "The Laplacian Pyramid as a Compact Image Code", IEEE Transactions
// on Communications 31(4), 1983: the Gaussian pyramid.
#pragma once

#include <deque>

#include "kernels/core/image.h"
#include "kernels/core/scratch.h"

namespace graticule::match {

// Level 0 is the image itself if that is u8 or u16, else a copy stretched over u16. Each further
// level is u16, filtered by 1 3 3 1, so that its pixel i is centred on 2i + 1/2 of the one below.
class Pyramid {
 public:
  // `contrast` is that of the templates sought. The stretch clips values that lie far beyond both
  // it and the range of most pixels.
  Pyramid(const ImageView& gray, double contrast);

  // Not to be called while other threads read the pyramid.
  void BuildUpTo(size_t level);
  const ImageView& operator[](size_t level) const { return levels_[level]; }
  // What one grey level of the image amounts to in a level's samples.
  double Gain(size_t level) const { return level > 0 && is_bytes_ ? 256 : gain_; }

  // Whether the image has more than 8 bits.
  bool IsDeep() const { return !is_bytes_; }

 private:
  const ImageView& Append(size_t width, size_t height);

  std::deque<ImageView> levels_;
  std::deque<Scratch<uint16_t>> storage_;
  double gain_ = 1;
  bool is_bytes_;
};

// Copies `count` samples of a row from `left` on. Past its ends the outermost ones repeat.
template <class In, class Out>
void CopyWithEdges(const In* row, ptrdiff_t width, ptrdiff_t left, Out* out, ptrdiff_t count) {
  const ptrdiff_t begin = std::clamp<ptrdiff_t>(-left, 0, count);
  const ptrdiff_t end = std::clamp<ptrdiff_t>(width - left, begin, count);
  std::fill(out, out + begin, row[0]);
  if (begin < end) std::copy(row + (left + begin), row + (left + end), out + begin);
  std::fill(out + end, out + count, row[width - 1]);
}

inline double ToLevel(double pixel, size_t level) { return (pixel + 0.5) / (1 << level) - 0.5; }
inline double FromLevel(double at, size_t level) { return (at + 0.5) * (1 << level) - 0.5; }

}  // namespace graticule::match
