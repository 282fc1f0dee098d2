#include "binding/core/call.h"
#include "kernels/display/paint.h"
#include "kernels/display/rows.h"

namespace graticule::binding {
namespace {

ImageView Showable(const Argument& argument) {
  const ImageView image = argument.Image();
  Require(image.channels >= 1 && image.channels <= 3, "only 1 to 3 channels can be shown");
  if (image.channels == 2) RequireFormat(image, 2, Depth::kF32);
  return image;
}

}  // namespace

GRATICULE_FUNCTION(paint) {
  const Argument options = call[3];
  Painting painting = {
      options["left"].Number(0, 1e9),
      options["top"].Number(0, 1e9),
      options["step"].Number(1e-4, 1e9),
      options["low"].Number(),
      options["high"].Number(),
      options["blend"].Choice<Blend>({"mean", "coverage", "spectrum", "nearest", "label"}),
      nullptr};
  const ImageView source = Showable(call[0]), rgba = call[1].Image();
  const Span<const uint8_t> palette = call[2].Array<const uint8_t>();
  RequireFormat(rgba, 4, Depth::kU8);
  Require(palette.size == kPaletteBytes, "a palette has 257 RGBA entries");
  Require(painting.blend != Blend::kLabel || source.depth != Depth::kF32, "labels are integers");
  painting.palette = palette.data;
  Paint(source, rgba, painting);
  return call.Nothing();
}

GRATICULE_FUNCTION(pasteColors) {
  const ImageView rgba = call[0].Image(), rgb = call[1].Image();
  RequireFormat(rgba, 4, Depth::kU8);
  RequireFormat(rgb, 3, Depth::kU8);
  Require(rgba.width <= rgb.width && rgba.height <= rgb.height, "the tile does not fit");
  const size_t left = call[2].Integer(0, rgb.width - rgba.width);
  const size_t top = call[3].Integer(0, rgb.height - rgba.height);
  for (size_t y = 0; y < rgba.height; ++y) {
    DropAlpha(rgba.Row<uint8_t>(y), rgba.width, rgb.Row<uint8_t>(top + y) + 3 * left);
  }
  return call.Nothing();
}

GRATICULE_FUNCTION(finiteRange) {
  const std::array<float, 3> range = FiniteRange(Showable(call[0]));
  return call.Array(range.data(), range.size());
}

}  // namespace graticule::binding
