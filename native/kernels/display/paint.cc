#include "kernels/display/paint.h"

#include <cstring>
#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/display/rows.h"

namespace graticule {
namespace {

Taps PlanTaps(double origin, double step, size_t screen_length, size_t length, bool nearest) {
  constexpr double kSliver = 1e-6;  // rounding must not let a neighbour's NaN in
  const auto pixel_at = [&](double position) {
    return static_cast<size_t>(std::clamp<double>(std::floor(position), 0, length - 1));
  };
  const size_t stride = (screen_length / kRowPadding + 1) * kRowPadding;
  Taps taps = {screen_length, stride, 1, {}, {}, std::vector<float>(stride)};
  for (size_t i = 0; i < screen_length; ++i) {
    const double from = origin + i * step, to = from + step;
    const size_t first = pixel_at(nearest ? from + step / 2 : from + kSliver);
    const size_t last = nearest ? first : std::max(first, pixel_at(to - kSliver));
    taps.first.push_back(first);
    taps.count.push_back(last - first + 1);
    taps.depth = std::max(taps.depth, last - first + 1);
    taps.weights.resize(taps.depth * stride);
    const double covered = std::min<double>(to, last + 1) - std::max<double>(from, first);
    for (size_t k = first; k <= last; ++k) {
      const double share = std::min<double>(to, k + 1) - std::max<double>(from, k);
      taps.weights[(k - first) * stride + i] = first == last ? 1 : share / covered;
    }
  }
  taps.first.resize(stride, taps.first.back());
  return taps;
}

void Shade(float* means, size_t count, const ImageView& source, const Painting& painting,
           uint8_t* rgba) {
  if (source.channels != 3) {
    if (painting.blend == Blend::kSpectrum) {
      for (size_t x = 0; x < count; ++x) means[x] = std::log(1 + means[x]);
    }
    return ShadeValues(means, count, painting.low, painting.high, painting.palette, rgba);
  }
  ShadeColors(means, count, painting.low, painting.high, rgba);
  if (source.depth != Depth::kF32) return;
  for (size_t at = 0; at < 4 * count; at += 4) {
    if (std::isnan(means[at]) || std::isnan(means[at + 1]) || std::isnan(means[at + 2])) {
      std::memcpy(rgba + at, painting.palette + 4 * 256, 4);
    }
  }
}

// Apart from the rest because a float cannot tell large labels from their neighbours.
void PaintLabels(const ImageView& row, const Taps& columns, const uint8_t* palette, uint8_t* rgba) {
  VisitDepth(row.depth, [&](auto sample) {
    const auto* labels = row.Row<decltype(sample)>(0);
    for (size_t x = 0; x < columns.length; ++x) {
      const auto label = static_cast<uint32_t>(labels[columns.first[x]]);
      std::memcpy(rgba + 4 * x, palette + 4 * (label ? 1 + (label - 1) % 255 : 0), 4);
    }
  });
}

size_t ShownChannels(const ImageView& source) { return source.channels == 3 ? 3 : 1; }

}  // namespace

void Paint(const ImageView& source, const ImageView& rgba, const Painting& painting) {
  if (rgba.width == 0 || rgba.height == 0) return;
  const bool nearest =
      painting.step <= 1 || painting.blend == Blend::kNearest || painting.blend == Blend::kLabel;
  const Taps columns = PlanTaps(painting.left, painting.step, rgba.width, source.width, nearest);
  const Taps rows = PlanTaps(painting.top, painting.step, rgba.height, source.height, nearest);
  const size_t left = columns.first.front();
  const size_t width = columns.first.back() + columns.count.back() - left;

  ParallelFor(rgba.height, 32, [&](size_t begin, size_t end) {
    std::vector<float> sums(width * ShownChannels(source) + columns.depth);
    std::vector<float> means(4 * columns.stride), weights(rows.depth);
    for (size_t y = begin; y < end; ++y) {
      const size_t top = rows.first[y], height = rows.count[y];
      uint8_t* out = rgba.Row<uint8_t>(y);
      if (painting.blend == Blend::kLabel) {
        PaintLabels(source.Crop(0, top, source.width, 1), columns, painting.palette, out);
        continue;
      }
      for (size_t k = 0; k < height; ++k) weights[k] = rows.weights[k * rows.stride + y];
      SumRows(source.Crop(left, top, width, height), weights.data(),
              painting.blend == Blend::kCoverage, sums.data());
      SumColumns(sums.data(), ShownChannels(source), columns, means.data());
      Shade(means.data(), rgba.width, source, painting, out);
    }
  });
}

std::array<float, 3> FiniteRange(const ImageView& source) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity(), kWhole = 1;
  std::array<float, 3> all = {kInfinity, -kInfinity, 0};
  const size_t grain = 4 * RowGrain(source.RowBytes());
  std::vector<std::array<float, 3>> parts(source.height / grain + 1, all);
  ParallelFor(source.height, grain, [&](size_t begin, size_t end) {
    std::vector<float> values(source.width * ShownChannels(source));
    for (size_t y = begin; y < end; ++y) {
      SumRows(source.Crop(0, y, source.width, 1), &kWhole, false, values.data());
      WidenRange(values.data(), values.size(), parts[begin / grain]);
    }
  });
  for (const auto& part : parts) {
    all = {std::min(all[0], part[0]), std::max(all[1], part[1]), std::max(all[2], part[2])};
  }
  return all;
}

}  // namespace graticule
