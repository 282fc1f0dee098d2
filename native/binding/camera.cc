#include "binding/core/call.h"
#include "kernels/camera/sensor.h"

namespace graticule::binding {

GRATICULE_FUNCTION(unpackSamples) {
  const auto packed = call[0].Array<const uint8_t>();
  const auto samples = call[1].Array<uint16_t>();
  const auto packing = call[3].Choice<Packing>({"continuous", "pairs"});
  const int bits = call[2].Integer(10, packing == Packing::kPairs ? 12 : 14);
  Require(bits % 2 == 0, "the number of bits must be even");
  Require(packed.size >= PackedBytes(samples.size, bits, packing), "too few packed bytes");
  Unpack(packed.data, samples, bits, packing);
  return call.Nothing();
}

GRATICULE_FUNCTION(demosaicFrame) {
  const ImageView mosaic = call[0].Image(), rgb = call[1].Image();
  RequireFormat(mosaic, 1, mosaic.depth == Depth::kU8 ? Depth::kU8 : Depth::kU16);
  RequireFormat(rgb, 3, mosaic.depth);
  RequireSameSize(mosaic, rgb);
  Require(mosaic.width >= 2 && mosaic.height >= 2, "a mosaic has at least 2x2 pixels");
  Demosaic(mosaic, rgb, call[2].Integer(0, 1), call[3].Integer(0, 1));
  return call.Nothing();
}

GRATICULE_FUNCTION(reorderToRgb) {
  const auto source = call[0].Array<const uint8_t>();
  const ImageView rgb = call[1].Image();
  const size_t channels = call[2].Integer(3, 4);
  RequireFormat(rgb, 3, Depth::kU8);
  Require(source.size >= rgb.width * rgb.height * channels, "too few bytes");
  ReorderToRgb(source.data, channels, call[3].Flag(), rgb);
  return call.Nothing();
}

}  // namespace graticule::binding
