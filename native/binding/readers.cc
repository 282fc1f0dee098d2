#include "binding/core/call.h"
#include "kernels/readers/patch.h"
#include "kernels/readers/stripes.h"

namespace graticule::binding {

GRATICULE_FUNCTION(samplePatch) {
  const ImageView source = call[0].Image(), target = call[2].Image();
  RequireFormat(target, source.channels, Depth::kF32);
  RequireSeparate(source, target);
  const Argument settings = call[1];
  readers::PatchMap map{settings["origin"]["x"].Number(),
                        settings["origin"]["y"].Number(),
                        {},
                        settings["polar"].Flag()};
  const auto matrix = settings["matrix"].Array<const double>();
  Require(matrix.size == map.m.size(), "a matrix has eight numbers");
  std::copy(matrix.begin(), matrix.end(), map.m.begin());
  readers::SamplePatch(source, map, settings["across"].Integer(1, 64),
                       settings["down"].Integer(1, 64), target);
  return call.Nothing();
}

GRATICULE_FUNCTION(findStripes) {
  const ImageView gray = call[0].Image(), directions = call[1].Image();
  RequireFormat(gray, 1, Depth::kU8);
  RequireFormat(directions, 1, Depth::kF32);
  const auto needed = [](size_t tiles) { return (tiles + 1) * readers::kStripeTile + 2; };
  Require(needed(directions.width) <= gray.width && needed(directions.height) <= gray.height,
          "the tiles do not fit the image");
  readers::FindStripes(gray, directions);
  return call.Nothing();
}

GRATICULE_FUNCTION(stretchToBytes) {
  const ImageView levels = call[0].Image(), bytes = call[3].Image();
  RequireFormat(levels, 1, Depth::kF32);
  RequireFormat(bytes, 1, Depth::kU8);
  RequireSameSize(levels, bytes);
  readers::StretchToBytes(levels, static_cast<float>(call[1].Number(-3.41e38, 3.41e38)),
                          static_cast<float>(call[2].Number(-3.41e38, 3.41e38)), bytes);
  return call.Nothing();
}

}  // namespace graticule::binding
