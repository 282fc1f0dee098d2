#include "binding/core/call.h"
#include "kernels/color/hue.h"

namespace graticule::binding {
namespace {

Napi::Value ConvertHue(const Call& call, decltype(RgbToHueSpace) convert) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireFormat(source, 3, Depth::kU8);
  RequireSameFormat(source, target);
  convert(source, target, call[2].Choice<HueSpace>({"hsl", "hsv", "hsi"}), call[3].Integer(0, 255));
  return call.Nothing();
}

}  // namespace

GRATICULE_FUNCTION(rgbToHueSpace) { return ConvertHue(call, RgbToHueSpace); }

GRATICULE_FUNCTION(hueSpaceToRgb) { return ConvertHue(call, HueSpaceToRgb); }

}  // namespace graticule::binding
