// Views of pixels that someone else owns.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace graticule {

enum class Depth { kU8, kU16, kI16, kU32, kF32 };

constexpr size_t SampleBytes(Depth depth) {
  if (depth == Depth::kU8) return 1;
  return depth == Depth::kU16 || depth == Depth::kI16 ? 2 : 4;
}

// Rows of interleaved samples. A crop keeps its parent's stride.
struct ImageView {
  uint8_t* data;
  size_t width, height, channels;
  Depth depth;
  size_t stride;  // in bytes

  size_t RowSamples() const { return width * channels; }
  size_t PixelBytes() const { return channels * SampleBytes(depth); }
  size_t RowBytes() const { return width * PixelBytes(); }

  template <class T>
  T* Row(size_t y) const {
    return reinterpret_cast<T*>(data + y * stride);
  }

  ImageView Crop(size_t x, size_t y, size_t crop_width, size_t crop_height) const {
    return {data + y * stride + x * PixelBytes(), crop_width, crop_height, channels, depth, stride};
  }
};

// Pixels begin <= x < end of row y.
struct Run {
  int32_t y, begin, end;
};

// An array that someone else owns.
template <class T>
struct Span {
  T* data = nullptr;
  size_t size = 0;

  T* begin() const { return data; }
  T* end() const { return data + size; }
  T& operator[](size_t i) const { return data[i]; }
};

// Calls visit(T{}) with the sample type of `depth`.
template <class Visitor>
decltype(auto) VisitDepth(Depth depth, Visitor&& visit) {
  switch (depth) {
    case Depth::kU8:
      return visit(uint8_t{});
    case Depth::kU16:
      return visit(uint16_t{});
    case Depth::kI16:
      return visit(int16_t{});
    case Depth::kU32:
      return visit(uint32_t{});
    default:
      return visit(float{});
  }
}

// The rule for every integer result: halves round away from zero, then saturate. NaN gives 0.
template <class T>
T RoundAndSaturate(double value) {
  if constexpr (std::is_floating_point_v<T>) {
    return static_cast<T>(value);
  } else {
    if (std::isnan(value)) return 0;
    return static_cast<T>(std::clamp<double>(std::round(value), std::numeric_limits<T>::min(),
                                             std::numeric_limits<T>::max()));
  }
}

// Index into a line of `length` samples that is mirrored at both ends: cba|abc|cba.
inline size_t Mirror(ptrdiff_t index, size_t length) {
  if (static_cast<size_t>(index) < length) return index;
  const ptrdiff_t period = 2 * length;
  const ptrdiff_t phase = (index % period + period) % period;
  return static_cast<size_t>(phase) < length ? phase : period - 1 - phase;
}

}  // namespace graticule
