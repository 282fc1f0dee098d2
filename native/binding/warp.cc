#include "kernels/pixels/warp.h"

#include "binding/core/call.h"
#include "kernels/pixels/resample.h"

namespace graticule::binding {
namespace {

// Arguments: source, target, six numbers, whether to interpolate, and the fill pixel.
template <class Map>
Napi::Value Warp(const Call& call, void (*warp)(const WarpSource&, const ImageView&, const Map&)) {
  const ImageView source = call[0].Image(), target = call[1].Image(), fill = call[4].Image();
  RequireFormat(target, source.channels, source.depth);
  RequireFormat(fill, source.channels, source.depth);
  RequireSeparate(source, target);
  const auto m = call[2].Array<const double>();
  const auto is_moderate = [](double value) { return std::abs(value) < 1e12; };
  Require(m.size == 6 && std::all_of(m.begin(), m.end(), is_moderate), "a map has six numbers");
  warp({source, call[3].Flag(), fill.data}, target, {m[0], m[1], m[2], m[3], m[4], m[5]});
  return call.Nothing();
}

ResampleAxis AxisOf(const Argument& axis, double source_length, size_t target_length) {
  const double origin = axis["origin"].Number(-1, source_length);
  const double step = axis["step"].Number(-source_length, source_length);
  const double last = origin + (target_length - 1) * step;
  Require(std::abs(step) > 1e-8 && last >= -1 && last <= source_length, "an axis leaves the image");
  return {origin, step};
}

}  // namespace

GRATICULE_FUNCTION(warpAffine) { return Warp(call, WarpAffine); }

GRATICULE_FUNCTION(warpPolar) { return Warp(call, WarpPolar); }

GRATICULE_FUNCTION(resample) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireFormat(target, source.channels, source.depth);
  RequireSeparate(source, target);
  Resample(source, target, AxisOf(call[2], source.width, target.width),
           AxisOf(call[3], source.height, target.height),
           call[4].Choice<Resampling>({"nearest", "bilinear", "quadratic", "cubic", "area"}));
  return call.Nothing();
}

}  // namespace graticule::binding
