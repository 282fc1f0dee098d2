// What TIFF does to samples beyond compressing them.
#pragma once

#include "kernels/io/samples.h"

namespace graticule {

struct Prediction {
  size_t sample_bytes;  // 1, 2, 4 or 8
  size_t samples;       // in a pixel
  bool big_endian;
  // Each row holds its samples' highest bytes first, then the next, as differences of bytes
  // (Adobe's TIFF Technical Note 3). Otherwise it holds differences of whole samples.
  bool by_bytes;
};

// Turns differences back into samples, in place and in the file's byte order. A row holds whole
// pixels, and `bytes` whole rows.
void UndoPrediction(Span<uint8_t> bytes, size_t row_bytes, const Prediction& prediction);

// Fills an f32 target from floats of 2 or 8 bytes. False if a value is too large or too small for
// it, and so became an infinity or 0.
bool ConvertFloats(ByteRows source, size_t sample_bytes, bool big_endian, const ImageView& target);

}  // namespace graticule
