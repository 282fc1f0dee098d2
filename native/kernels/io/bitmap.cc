#include "kernels/io/bitmap.h"

#include <atomic>
#include <cstring>

#include "kernels/core/parallel.h"

namespace graticule {
namespace {

template <size_t kPixelBytes>
void LookUpRow(const uint8_t* indices, const uint8_t* palette, uint8_t* out, size_t width) {
  for (size_t x = 0; x < width; ++x) {
    std::memcpy(out + x * kPixelBytes, palette + indices[x] * kPixelBytes, kPixelBytes);
  }
}

enum Escape : uint8_t { kEndOfRow, kEndOfImage, kSkip };

// Writes runs and literal pixels at a moving position.
struct Pen {
  const ImageView& image;
  size_t bits;
  size_t x = 0, y = 0;

  // `step` is 0 to repeat the first byte, or 1 to go through them.
  bool Draw(const uint8_t* bytes, size_t step, size_t count) {
    // Some writers also encode a row's padding, which is at most seven pixels.
    if (y >= image.height || x + count > image.width + 7) return false;
    uint8_t* row = image.Row<uint8_t>(image.height - 1 - y);
    for (size_t i = 0; i < count && x + i < image.width; ++i) {
      row[x + i] = bits == 8 ? bytes[i * step] : bytes[i / 2 * step] >> (i % 2 ? 0 : 4) & 15;
    }
    x += count;
    return true;
  }

  bool IsAtEnd() const { return y >= image.height || (y + 1 == image.height && x >= image.width); }
};

size_t RunLength(const uint8_t* pixels, size_t available) {
  size_t length = 1;
  while (length < available && pixels[length] == pixels[0]) ++length;
  return length;
}

void EncodeRow(const uint8_t* row, size_t width, std::vector<uint8_t>& code) {
  for (size_t x = 0; x < width;) {
    const size_t available = std::min<size_t>(255, width - x);
    size_t count = 0;
    while (count < available &&
           RunLength(row + x + count, std::min<size_t>(3, width - x - count)) < 3) {
      ++count;
    }
    if (count >= 3) {
      code.insert(code.end(), {0, static_cast<uint8_t>(count)});
      code.insert(code.end(), row + x, row + x + count);
      if (count % 2) code.push_back(0);
    } else {
      count = RunLength(row + x, available);
      code.insert(code.end(), {static_cast<uint8_t>(count), row[x]});
    }
    x += count;
  }
}

}  // namespace

bool ApplyPalette(const ImageView& indices, const ImageView& palette, const ImageView& target) {
  const auto look_up = target.channels == 1 ? LookUpRow<1> : LookUpRow<3>;
  std::atomic<bool> fits{true};
  ParallelRows(target.height, target.RowBytes(), [&](size_t y) {
    const uint8_t* row = indices.Row<uint8_t>(y);
    if (palette.width < 256 && *std::max_element(row, row + indices.width) >= palette.width) {
      fits = false;
    } else {
      look_up(row, palette.data, target.Row<uint8_t>(y), target.width);
    }
  });
  return fits;
}

void DecodeBitFields(ByteRows source, size_t stored_bytes, Span<const uint32_t> masks,
                     const ImageView& target) {
  ParallelRows(target.height, target.RowBytes(), [&](size_t y) {
    for (size_t c = 0; c < masks.size; ++c) {
      const double scale = masks[c] ? 255.0 / masks[c] : 0;
      for (size_t x = 0; x < target.width; ++x) {
        const uint8_t* in = source.Row(y) + x * stored_bytes;
        uint32_t word = 0;
        for (size_t i = 0; i < stored_bytes; ++i) word |= uint32_t{in[i]} << 8 * i;
        target.Row<uint8_t>(y)[x * masks.size + c] =
            static_cast<uint8_t>((word & masks[c]) * scale + 0.5);
      }
    }
  });
}

bool DecodeRunLengths(Span<const uint8_t> code, size_t bits, const ImageView& indices) {
  for (size_t y = 0; y < indices.height; ++y)
    std::memset(indices.Row<uint8_t>(y), 0, indices.width);
  Pen pen{indices, bits};
  for (size_t at = 0; at + 2 <= code.size;) {
    const uint8_t count = code[at], value = code[at + 1];
    at += 2;
    if (count > 0) {
      if (!pen.Draw(&value, 0, count)) return false;
    } else if (value == kEndOfImage) {
      return true;
    } else if (value == kEndOfRow) {
      ThrowIfInterrupted();
      pen.x = 0;
      ++pen.y;
    } else if (value == kSkip) {
      if (at + 2 > code.size) return false;
      pen.x += code[at++];
      pen.y += code[at++];
    } else {
      const size_t bytes = (value * bits + 15) / 16 * 2;
      if (at + bytes > code.size || !pen.Draw(&code[at], 1, value)) return false;
      at += bytes;
    }
  }
  return pen.IsAtEnd();
}

std::vector<uint8_t> EncodeRunLengths(const ImageView& indices) {
  std::vector<uint8_t> code;
  for (size_t y = indices.height; y-- > 0;) {
    ThrowIfInterrupted();
    EncodeRow(indices.Row<uint8_t>(y), indices.width, code);
    code.insert(code.end(), {0, y > 0 ? kEndOfRow : kEndOfImage});
  }
  return code;
}

void AppendPlane(const ImageView& image, const ImageView& plane, const ImageView& target) {
  ParallelRows(target.height, target.RowBytes(), [&](size_t y) {
    VisitDepth(target.depth, [&](auto sample) {
      using T = decltype(sample);
      const T* in = image.Row<T>(y);
      T* out = target.Row<T>(y);
      for (size_t x = 0; x < target.width; ++x) {
        for (size_t c = 0; c < image.channels; ++c) *out++ = *in++;
        *out++ = plane.Row<T>(y)[x];
      }
    });
  });
}

}  // namespace graticule
