#include "kernels/display/paint.h"

#include <cstring>
#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/display/rows.h"

namespace graticule {
namespace {

// The image pixels under each screen pixel along one axis, and each one's share of it.
struct Taps {
  struct Reach {
    size_t first, count, weights_at;
  };
  std::vector<Reach> reaches;
  std::vector<float> weights;
};

Taps PlanTaps(double origin, double step, size_t screen_length, size_t length, bool nearest) {
  constexpr double kSliver = 1e-6;  // rounding must not let a neighbour's NaN in
  const auto pixel_at = [&](double position) {
    return static_cast<size_t>(std::clamp<double>(std::floor(position), 0, length - 1));
  };
  Taps taps;
  for (size_t i = 0; i < screen_length; ++i) {
    const double from = origin + i * step, to = from + step;
    const size_t first = pixel_at(nearest ? from + step / 2 : from + kSliver);
    const size_t last = nearest ? first : std::max(first, pixel_at(to - kSliver));
    taps.reaches.push_back({first, last - first + 1, taps.weights.size()});
    if (first == last) {
      taps.weights.push_back(1);
      continue;
    }
    const double covered = std::min<double>(to, last + 1) - std::max<double>(from, first);
    for (size_t k = first; k <= last; ++k) {
      taps.weights.push_back((std::min<double>(to, k + 1) - std::max<double>(from, k)) / covered);
    }
  }
  return taps;
}

// Maps a value to 0..255, and NaN to 256. A flat range gives 0.
class Leveller {
 public:
  Leveller(double low, double high) : low_(low), gain_(high > low ? 255 / (high - low) : 0) {}
  size_t operator()(float value) const {
    if (std::isnan(value)) return 256;
    const double level = (value - low_) * gain_ + 0.5;
    return level > 0 ? static_cast<int>(std::min(level, 255.0)) : 0;
  }

 private:
  double low_, gain_;
};

// `sums` starts at the first image pixel that `columns` reaches.
template <size_t kChannels>
void PaintRow(const float* sums, const Taps& columns, const Painting& painting, uint8_t* rgba) {
  const Leveller level(painting.low, painting.high);
  const size_t origin = columns.reaches.front().first;
  for (const Taps::Reach& reach : columns.reaches) {
    const float* samples = sums + (reach.first - origin) * kChannels;
    const float* weights = columns.weights.data() + reach.weights_at;
    float mean[kChannels] = {};
    for (size_t k = 0; k < reach.count; ++k) {
      for (size_t c = 0; c < kChannels; ++c) mean[c] += weights[k] * samples[k * kChannels + c];
    }
    if constexpr (kChannels == 1) {
      const float value = painting.blend == Blend::kSpectrum ? std::log(1 + mean[0]) : mean[0];
      std::memcpy(rgba, painting.palette + 4 * level(value), 4);
    } else if (std::isnan(mean[0]) || std::isnan(mean[1]) || std::isnan(mean[2])) {
      std::memcpy(rgba, painting.palette + 4 * 256, 4);
    } else {
      for (size_t c = 0; c < kChannels; ++c) rgba[c] = level(mean[c]);
      rgba[3] = 255;
    }
    rgba += 4;
  }
}

// Apart from the rest because a float cannot tell large labels from their neighbours.
void PaintLabels(const ImageView& row, const Taps& columns, const uint8_t* palette, uint8_t* rgba) {
  VisitDepth(row.depth, [&](auto sample) {
    const auto* labels = row.Row<decltype(sample)>(0);
    for (size_t x = 0; x < columns.reaches.size(); ++x) {
      const auto label = static_cast<uint32_t>(labels[columns.reaches[x].first]);
      std::memcpy(rgba + 4 * x, palette + 4 * (label ? 1 + (label - 1) % 255 : 0), 4);
    }
  });
}

size_t ShownChannels(const ImageView& source) { return source.channels == 3 ? 3 : 1; }

}  // namespace

void Paint(const ImageView& source, const ImageView& rgba, const Painting& painting) {
  const bool nearest =
      painting.step <= 1 || painting.blend == Blend::kNearest || painting.blend == Blend::kLabel;
  const Taps columns = PlanTaps(painting.left, painting.step, rgba.width, source.width, nearest);
  const Taps rows = PlanTaps(painting.top, painting.step, rgba.height, source.height, nearest);
  const size_t left = columns.reaches.front().first;
  const size_t width = columns.reaches.back().first + columns.reaches.back().count - left;
  const auto paint_row = source.channels == 3 ? PaintRow<3> : PaintRow<1>;

  ParallelFor(rgba.height, 32, [&](size_t begin, size_t end) {
    std::vector<float> sums(width * ShownChannels(source));
    for (size_t y = begin; y < end; ++y) {
      const Taps::Reach& reach = rows.reaches[y];
      uint8_t* out = rgba.Row<uint8_t>(y);
      if (painting.blend == Blend::kLabel) {
        PaintLabels(source.Crop(0, reach.first, source.width, 1), columns, painting.palette, out);
        continue;
      }
      std::fill(sums.begin(), sums.end(), 0.0f);
      for (size_t k = 0; k < reach.count; ++k) {
        AddWeightedRow(source.Crop(left, reach.first + k, width, 1),
                       rows.weights[reach.weights_at + k], painting.blend == Blend::kCoverage,
                       sums.data());
      }
      paint_row(sums.data(), columns, painting, out);
    }
  });
}

std::array<float, 3> FiniteRange(const ImageView& source) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  std::array<float, 3> all = {kInfinity, -kInfinity, 0};
  const size_t grain = 4 * RowGrain(source.RowBytes());
  std::vector<std::array<float, 3>> parts(source.height / grain + 1, all);
  ParallelFor(source.height, grain, [&](size_t begin, size_t end) {
    std::vector<float> values(source.width * ShownChannels(source));
    for (size_t y = begin; y < end; ++y) {
      std::fill(values.begin(), values.end(), 0.0f);
      AddWeightedRow(source.Crop(0, y, source.width, 1), 1, false, values.data());
      WidenRange(values.data(), values.size(), parts[begin / grain]);
    }
  });
  for (const auto& part : parts) {
    all = {std::min(all[0], part[0]), std::max(all[1], part[1]), std::max(all[2], part[2])};
  }
  return all;
}

}  // namespace graticule
