// An image for a kernel's own intermediate results.
#pragma once

#include "kernels/core/image.h"
#include "kernels/core/scratch.h"

namespace graticule {

// Packed rows that are not cleared.
class OwnedImage : public ImageView {
 public:
  OwnedImage(size_t columns, size_t rows, size_t samples_per_pixel, Depth sample_depth)
      : ImageView{nullptr, columns, rows, samples_per_pixel, sample_depth, 0},
        bytes_(rows * RowBytes()) {
    data = bytes_.data();
    stride = RowBytes();
  }

 private:
  Scratch<uint8_t> bytes_;
};

}  // namespace graticule
