#include "kernels/filters/local.h"

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/filters/local.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/filters/reduce-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {
namespace {

using Doubles = hn::Vec<hn::ScalableTag<double>>;

struct SquareReader {
  using Lane = double;
  Depth depth;

  void operator()(const uint8_t* samples, Lane* line, size_t count) const {
    NumberReader<double>{depth}(samples, line, count);
    const hn::ScalableTag<double> d;
    MapPixels<1, 1>(line, line, count, hn::Lanes(d), [d](const Lane* in, Lane* out) HWY_ATTR {
      hn::StoreU(hn::Mul(hn::LoadU(d, in), hn::LoadU(d, in)), d, out);
    });
  }
};

// Writes formula(sums, x) for each pixel of a tile, after calling prepare(row).
template <class Prepare, class Formula>
void MapSums(const ImageView& source, const ImageView& target, const Tile& tile, Window window,
             const Prepare& prepare, const Formula formula) {
  WindowReducer<Sum, NumberReader<double>> sums(source, tile, window, {source.depth});
  const auto line = MakeLine<float>(tile.width * source.channels);
  for (size_t y = 0; y < tile.height; ++y) {
    prepare(y);
    sums.Next([formula, out = line.data()](const Quad<double>& quad, size_t x) HWY_ATTR {
      const hn::Rebind<float, hn::ScalableTag<double>> d;
      for (size_t j = 0; j < 4; ++j, x += hn::Lanes(d)) {
        hn::StoreU(hn::DemoteTo(d, formula(quad[j], x)), d, out + x);
      }
    });
    WriteRow(line.data(), target, tile, y);
  }
}

// Sums of up to 257 bytes fit 16 bits. An odd area leaves no mean near a half, so a reciprocal
// and plain rounding are exact.
void MeanOfBytes(const ImageView& source, const ImageView& target, const Tile& tile,
                 Window window) {
  WindowReducer<Sum, NumberReader<uint16_t>> sums(source, tile, window, {source.depth});
  const size_t count = tile.width * source.channels;
  const float scale = 1.0f / window.Area();
  for (size_t y = 0; y < tile.height; ++y) {
    uint8_t* const out = TileRow<uint8_t>(target, tile, y);
    sums.Next([out, count, scale](const Quad<uint16_t>& quad, size_t x) HWY_ATTR {
      const hn::ScalableTag<float> df;
      const hn::ScalableTag<int32_t> d32;
      const hn::ScalableTag<int16_t> d16;
      const hn::ScalableTag<uint8_t> d8;
      const auto divide = [&](auto sum) HWY_ATTR {
        const auto mean = hn::MulAdd(hn::ConvertTo(df, sum), hn::Set(df, scale), hn::Set(df, 0.5f));
        return hn::ConvertInRangeTo(d32, mean);
      };
      const auto means = [&](auto pairs) HWY_ATTR {
        const auto even = divide(hn::PromoteEvenTo(d32, pairs));
        const auto odd = divide(hn::PromoteOddTo(d32, pairs));
        return hn::BitCast(d16, hn::Or(even, hn::ShiftLeft<16>(odd)));
      };
      for (size_t j = 0; j < 4; j += 2) {
        const auto bytes = hn::OrderedDemote2To(d8, means(quad[j]), means(quad[j + 1]));
        StoreWithin(d8, bytes, out, x + j * hn::Lanes(d16), count);
      }
    });
  }
}

void MeanInFloats(const ImageView& source, const ImageView& target, const Tile& tile,
                  Window window) {
  WindowReducer<Sum, NumberReader<float>> sums(source, tile, window, {source.depth});
  const auto line = MakeLine<float>(tile.width * source.channels);
  for (size_t y = 0; y < tile.height; ++y) {
    sums.Next(IntoLine<float>{line.data()});
    WriteQuotients(line.data(), window.Area(), target, tile, y);
  }
}

void MeanInDoubles(const ImageView& source, const ImageView& target, const Tile& tile,
                   Window window) {
  const double scale = 1.0 / window.Area();
  const auto mean = [scale](Doubles sums, size_t) HWY_ATTR {
    return hn::Mul(sums, hn::Set(hn::ScalableTag<double>(), scale));
  };
  MapSums(
      source, target, tile, window, [](size_t) {}, mean);
}

void MeanOfTile(const ImageView& source, const ImageView& target, const Tile& tile, Window window) {
  const bool reads_bytes = source.depth == Depth::kU8;
  const size_t area = window.Area();
  if (reads_bytes && target.depth == Depth::kU8 && area <= 257 && area % 2 == 1) {
    return MeanOfBytes(source, target, tile, window);
  }
  const bool floats_are_exact = area <= (reads_bytes ? 1 << 16 : 1 << 8);
  (floats_are_exact ? MeanInFloats : MeanInDoubles)(source, target, tile, window);
}

void DeviationOfTile(const ImageView& source, const ImageView& target, const Tile& tile,
                     Window window) {
  WindowReducer<Sum, SquareReader> reducer(source, tile, window, {source.depth});
  const auto line = MakeLine<double>(tile.width * source.channels);
  const auto sum_squares = [&](size_t) { reducer.Next(IntoLine<double>{line.data()}); };
  const double area = window.Area();
  const auto deviation = [area, squares = line.data()](Doubles sums, size_t x) HWY_ATTR {
    const hn::ScalableTag<double> d;
    const auto scaled = hn::Mul(hn::Load(d, squares + x), hn::Set(d, area));
    const auto spread = hn::Sub(scaled, hn::Mul(sums, sums));
    // What is left of a flat window is the rounding of its sums.
    const auto is_flat = hn::Le(spread, hn::Mul(scaled, hn::Set(d, 1e-14)));
    return hn::Mul(hn::Sqrt(hn::IfThenZeroElse(is_flat, spread)), hn::Set(d, 1 / area));
  };
  MapSums(source, target, tile, window, sum_squares, deviation);
}

void OutliersOfTile(const ImageView& source, const ImageView& target, const Tile& tile,
                    Window window, double percent) {
  const size_t count = tile.width * source.channels;
  const auto line = MakeLine<double>(count);
  const auto read_centres = [&](size_t y) {
    NumberReader<double>{source.depth}(TileRow<uint8_t>(source, tile, y), line.data(), count);
  };
  const double neighbours = window.Area() - 1;
  const auto choose = [=, centres = line.data()](Doubles sums, size_t x) HWY_ATTR {
    const hn::ScalableTag<double> d;
    const auto centre = hn::Load(d, centres + x), others = hn::Sub(sums, centre);
    const auto gap = hn::AbsDiff(hn::Mul(centre, hn::Set(d, neighbours)), others);
    const auto allowed = hn::Mul(hn::Abs(others), hn::Set(d, percent));
    const auto is_outlier = hn::Gt(hn::Mul(gap, hn::Set(d, 100)), allowed);
    return hn::IfThenElse(is_outlier, hn::Div(others, hn::Set(d, neighbours)), centre);
  };
  MapSums(source, target, tile, window, read_centres, choose);
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT_T(MeanTable, filtering::MeanOfTile);
HWY_EXPORT_T(DeviationTable, filtering::DeviationOfTile);
HWY_EXPORT_T(OutliersTable, filtering::OutliersOfTile);

void filters::LocalMean(const ImageView& source, const ImageView& target, Window window) {
  ForEachBand(source, window, [&](const Tile& tile) {
    HWY_DYNAMIC_DISPATCH_T(MeanTable)(source, target, tile, window);
  });
}

void filters::LocalDeviation(const ImageView& source, const ImageView& target, Window window) {
  ForEachBand(source, window, [&](const Tile& tile) {
    HWY_DYNAMIC_DISPATCH_T(DeviationTable)(source, target, tile, window);
  });
}

void filters::ReplaceOutliers(const ImageView& source, const ImageView& target, Window window,
                              double percent) {
  ForEachBand(source, window, [&](const Tile& tile) {
    HWY_DYNAMIC_DISPATCH_T(OutliersTable)(source, target, tile, window, percent);
  });
}

}  // namespace graticule
#endif
