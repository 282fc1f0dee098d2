// The pixels that a statistic covers, cut into chunks that do not depend on the thread count.
#pragma once

#include <optional>
#include <vector>

#include "kernels/core/image.h"
#include "kernels/pixels/doubles.h"
#include "kernels/pixels/packed.h"

namespace graticule {

// Some runs of a packed image, or without them all of it.
struct Selection {
  ImageView image;
  std::optional<Span<const Run>> runs;
};

// Calls body(block, count, first) on a stretch of a one-channel image, as LoadDoubles gives it.
template <class Body>
void ForBlocksOf(const ImageView& image, size_t first, size_t count, const Body& body) {
  alignas(64) double block[kDoubleBlock];
  for (size_t at = first; at < first + count; at += kDoubleBlock) {
    const size_t held = std::min(kDoubleBlock, first + count - at);
    LoadDoubles(image.depth, PixelAt(image, at), held, block);
    body(block, held, at);
  }
}

class SelectionChunks {
 public:
  SelectionChunks(const Selection& selection, size_t pixels_each)
      : selection_(selection), pixels_each_(pixels_each) {
    if (!selection.runs) return;
    size_t held = pixels_each;
    for (size_t i = 0; i < selection.runs->size; ++i) {
      if (held >= pixels_each) starts_.push_back(i), held = 0;
      held += (*selection.runs)[i].end - (*selection.runs)[i].begin;
    }
    starts_.push_back(selection.runs->size);
  }

  size_t size() const {
    if (selection_.runs) return starts_.size() - 1;
    return (PixelCount(selection_.image) + pixels_each_ - 1) / pixels_each_;
  }

  // Calls body(first, count) on each stretch of pixels in a chunk.
  template <class Body>
  void ForStretches(size_t chunk, const Body& body) const {
    if (!selection_.runs) {
      const size_t first = chunk * pixels_each_;
      return body(first, std::min(pixels_each_, PixelCount(selection_.image) - first));
    }
    for (size_t i = starts_[chunk]; i < starts_[chunk + 1]; ++i) {
      const Run& run = (*selection_.runs)[i];
      body(run.y * selection_.image.width + run.begin, run.end - run.begin);
    }
  }

  // ForBlocksOf on each stretch in a chunk.
  template <class Body>
  void ForBlocks(size_t chunk, const Body& body) const {
    ForStretches(chunk, [&](size_t first, size_t count) {
      ForBlocksOf(selection_.image, first, count, body);
    });
  }

 private:
  Selection selection_;
  size_t pixels_each_;
  std::vector<size_t> starts_;
};

}  // namespace graticule
