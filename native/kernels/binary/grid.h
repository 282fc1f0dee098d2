// Numbers for the pixels of an image and a frame round it, so that a flood needs no bounds checks.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

namespace graticule::binary {

class Grid {
 public:
  Grid(size_t width, size_t height) : stride_(width + 2), size_((width + 2) * (height + 2)) {
    if (size_ >= UINT32_MAX - 2) throw std::length_error("the image is too large to flood");
  }

  size_t size() const { return size_; }
  uint32_t At(size_t x, size_t y) const { return (y + 1) * stride_ + x + 1; }
  uint32_t X(uint32_t cell) const { return cell % stride_ - 1; }
  uint32_t Y(uint32_t cell) const { return cell / stride_ - 1; }

  // What to add to a cell to reach each neighbour, sides first. Negative steps wrap round.
  std::vector<uint32_t> Steps(bool diagonal) const {
    const uint32_t up = 0 - stride_, down = stride_;
    std::vector<uint32_t> steps{up, UINT32_MAX, 1, down, up - 1, up + 1, down - 1, down + 1};
    steps.resize(diagonal ? 8 : 4);
    return steps;
  }

 private:
  uint32_t stride_;
  size_t size_;
};

}  // namespace graticule::binary
