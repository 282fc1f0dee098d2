#include "binding/core/call.h"
#include "kernels/color/hue.h"
#include "kernels/color/lab.h"

namespace graticule::binding {
namespace {

Napi::Value ConvertHue(const Call& call, decltype(RgbToHueSpace) convert) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireFormat(source, 3, Depth::kU8);
  RequireSameFormat(source, target);
  convert(source, target, call[2].Choice<HueSpace>({"hsl", "hsv", "hsi"}), call[3].Integer(0, 255));
  return call.Nothing();
}

ImageView RgbOrLab(const Argument& argument) {
  const ImageView image = argument.Image();
  RequireFormat(image, 3, image.depth);
  Require(image.depth != Depth::kI16 && image.depth != Depth::kU32, "colours are u8, u16 or f32");
  return image;
}

}  // namespace

GRATICULE_FUNCTION(rgbToHueSpace) { return ConvertHue(call, RgbToHueSpace); }

GRATICULE_FUNCTION(hueSpaceToRgb) { return ConvertHue(call, HueSpaceToRgb); }

GRATICULE_FUNCTION(convertLab) {
  const ImageView source = RgbOrLab(call[0]), target = RgbOrLab(call[1]);
  RequireSameSize(source, target);
  ConvertLab(source, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(colorDifference) {
  const ImageView sample = RgbOrLab(call[0]), reference = RgbOrLab(call[1]),
                  target = call[3].Image();
  if (reference.width * reference.height > 1) RequireSameSize(sample, reference);
  RequireSameSize(sample, target);
  RequireFormat(target, 1, Depth::kF32);
  ColorDifference(sample, reference,
                  call[2].Choice<DifferenceFormula>({"cie76", "cie94", "ciede2000"}), target);
  return call.Nothing();
}

}  // namespace graticule::binding
