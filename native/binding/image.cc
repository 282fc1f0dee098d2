#include "binding/core/call.h"
#include "kernels/image/cast.h"
#include "kernels/image/runs.h"

namespace graticule::binding {

GRATICULE_FUNCTION(castDepth) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireSameSize(source, target);
  RequireFormat(target, source.channels, target.depth);
  CastDepth(source, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(luminance) {
  const ImageView rgb = call[0].Image(), gray = call[1].Image();
  RequireSameSize(rgb, gray);
  RequireFormat(rgb, 3, gray.depth);
  RequireFormat(gray, 1, rgb.depth);
  Luminance(rgb, gray);
  return call.Nothing();
}

GRATICULE_FUNCTION(findRuns) {
  const ImageView mask = call[0].Image();
  RequireFormat(mask, 1, Depth::kU8);
  return call.Array(FindRuns(mask));
}

GRATICULE_FUNCTION(fillRuns) {
  const ImageView image = call[0].Image(), pixel = call[2].Image();
  RequireFormat(pixel, image.channels, image.depth);
  FillRuns(image, call[1].Runs(image.width, image.height), pixel.data);
  return call.Nothing();
}

GRATICULE_FUNCTION(copyOutsideRuns) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireSameFormat(source, target);
  CopyOutsideRuns(source, target, call[2].Runs(source.width, source.height));
  return call.Nothing();
}

}  // namespace graticule::binding
