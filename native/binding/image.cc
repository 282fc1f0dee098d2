#include "binding/core/call.h"
#include "kernels/image/cast.h"
#include "kernels/image/channels.h"
#include "kernels/image/copy.h"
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

GRATICULE_FUNCTION(fillOutsideRuns) {
  const ImageView image = call[0].Image(), pixel = call[2].Image();
  RequireFormat(pixel, image.channels, image.depth);
  FillOutsideRuns(image, call[1].Runs(image.width, image.height), pixel.data);
  return call.Nothing();
}

GRATICULE_FUNCTION(shiftDepth) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireSameSize(source, target);
  RequireFormat(target, source.channels, target.depth);
  ShiftDepth(source, target, call[2].Integer(0, 31));
  return call.Nothing();
}

GRATICULE_FUNCTION(copyShifted) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireFormat(target, source.channels, source.depth);
  RequireSeparate(source, target);
  CopyShifted(source, target, call[2].Integer(INT32_MIN, INT32_MAX),
              call[3].Integer(INT32_MIN, INT32_MAX));
  return call.Nothing();
}

GRATICULE_FUNCTION(takeChannel) {
  const ImageView source = call[0].Image(), plane = call[2].Image();
  Require(source.channels == 2 || source.channels == 3, "the image needs two or three channels");
  RequireSameSize(source, plane);
  RequireFormat(plane, 1, source.depth);
  TakeChannel(source, call[1].Integer(0, source.channels - 1), plane);
  return call.Nothing();
}

GRATICULE_FUNCTION(interleavePlanes) {
  std::vector<ImageView> planes;
  for (const Argument& plane : call[0].List()) planes.push_back(plane.Image());
  const ImageView target = call[1].Image();
  Require(target.channels == 2 || target.channels == 3, "the image needs two or three channels");
  Require(planes.size() == target.channels, "each channel needs a plane");
  for (const ImageView& plane : planes) {
    RequireSameSize(plane, target);
    RequireFormat(plane, 1, target.depth);
  }
  InterleavePlanes(planes.data(), target);
  return call.Nothing();
}

GRATICULE_FUNCTION(magnitudeOfPairs) {
  const ImageView pairs = call[0].Image(), magnitudes = call[1].Image();
  RequireSameSize(pairs, magnitudes);
  RequireFormat(pairs, 2, Depth::kF32);
  RequireFormat(magnitudes, 1, Depth::kF32);
  MagnitudeOfPairs(pairs, magnitudes);
  return call.Nothing();
}

}  // namespace graticule::binding
