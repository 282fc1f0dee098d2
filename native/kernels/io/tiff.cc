#include "kernels/io/tiff.h"

#include <atomic>
#include <cmath>
#include <cstring>
#include <limits>
#include <vector>

#include "kernels/core/parallel.h"

namespace graticule {
namespace {

template <class Word>
Word Swapped(Word word) {
  // Compilers make one instruction of this, and Microsoft's has no __builtin_bswap.
  uint64_t swapped = 0;
  for (size_t i = 0; i < sizeof word; ++i) swapped = swapped << 8 | (word >> 8 * i & 255);
  return static_cast<Word>(swapped);
}

template <class Word>
Word LoadWord(const uint8_t* row, size_t index, bool big_endian) {
  Word word;
  std::memcpy(&word, row + index * sizeof word, sizeof word);
  return big_endian ? Swapped(word) : word;
}

// Each sum needs the one before it, so only rows run side by side.
template <class Word>
void Accumulate(uint8_t* row, size_t row_bytes, size_t samples, bool big_endian) {
  for (size_t channel = 0; channel < samples; ++channel) {
    Word sum = 0;
    for (size_t i = channel; i < row_bytes / sizeof sum; i += samples) {
      sum = static_cast<Word>(sum + LoadWord<Word>(row, i, big_endian));
      const Word stored = big_endian ? Swapped(sum) : sum;
      std::memcpy(row + i * sizeof sum, &stored, sizeof sum);
    }
  }
}

void JoinBytePlanes(uint8_t* row, size_t row_bytes, const Prediction& prediction) {
  const std::vector<uint8_t> planes(row, row + row_bytes);
  const size_t size = prediction.sample_bytes, count = row_bytes / size;
  for (size_t plane = 0; plane < size; ++plane) {
    const size_t place = prediction.big_endian ? plane : size - 1 - plane;
    for (size_t i = 0; i < count; ++i) row[i * size + place] = planes[plane * count + i];
  }
}

float FromHalf(uint16_t half) {
  const uint32_t exponent = half >> 10 & 31, fraction = half & 1023;
  const uint32_t bits = (exponent == 31 ? 255 : exponent + 127 - 15) << 23 | fraction << 13;
  float size;
  std::memcpy(&size, &bits, sizeof size);
  if (exponent == 0) size = static_cast<float>(fraction) * 0x1p-24f;
  return half & 0x8000 ? -size : size;
}

bool NarrowRow(const uint8_t* row, size_t count, bool big_endian, float* out) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  bool fits = true;
  for (size_t i = 0; i < count; ++i) {
    const auto bits = LoadWord<uint64_t>(row, i, big_endian);
    double value;
    std::memcpy(&value, &bits, sizeof value);
    if (std::abs(value) > std::numeric_limits<float>::max()) {
      out[i] = value < 0 ? -kInfinity : kInfinity;
      fits &= std::isinf(value);
    } else {
      out[i] = static_cast<float>(value);
      fits &= out[i] != 0 || value == 0;
    }
  }
  return fits;
}

}  // namespace

void UndoPrediction(Span<uint8_t> bytes, size_t row_bytes, const Prediction& prediction) {
  const size_t size = prediction.by_bytes ? 1 : prediction.sample_bytes;
  const auto accumulate = size == 1   ? Accumulate<uint8_t>
                          : size == 2 ? Accumulate<uint16_t>
                          : size == 4 ? Accumulate<uint32_t>
                                      : Accumulate<uint64_t>;
  ParallelRows(bytes.size / row_bytes, row_bytes, [&](size_t y) {
    uint8_t* row = bytes.data + y * row_bytes;
    accumulate(row, row_bytes, prediction.samples, prediction.big_endian);
    if (prediction.by_bytes) JoinBytePlanes(row, row_bytes, prediction);
  });
}

bool ConvertFloats(ByteRows source, size_t sample_bytes, bool big_endian, const ImageView& target) {
  std::atomic<bool> fits = true;
  const size_t count = target.RowSamples();
  ParallelRows(target.height, target.RowBytes(), [&](size_t y) {
    const uint8_t* row = source.Row(y);
    float* out = target.Row<float>(y);
    if (sample_bytes == 2) {
      for (size_t i = 0; i < count; ++i) out[i] = FromHalf(LoadWord<uint16_t>(row, i, big_endian));
    } else if (!NarrowRow(row, count, big_endian, out)) {
      fits = false;
    }
  });
  return fits;
}

}  // namespace graticule
