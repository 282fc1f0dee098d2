#include "binding/core/call.h"
#include "kernels/binary/distance.h"
#include "kernels/binary/morphology.h"
#include "kernels/binary/watershed.h"

namespace graticule::binding {
namespace {

// A copy, so that writing to an image cannot change it.
std::vector<binary::Cell> CellsFrom(const Argument& from) {
  const auto numbers = from.Array<const int32_t>();
  std::vector<binary::Cell> cells;
  for (size_t i = 0; i + 4 <= numbers.size; i += 4) {
    const binary::Cell cell{numbers[i], numbers[i + 1], numbers[i + 2], numbers[i + 3]};
    const auto is_near = [](int32_t offset) { return offset >= -64 && offset <= 64; };
    Require(is_near(cell.dx) && is_near(cell.dy), "the element is too large");
    cells.push_back(cell);
  }
  return cells;
}

ImageView PlaneFrom(const Argument& from, Depth depth) {
  const ImageView image = from.Image();
  RequireFormat(image, 1, depth);
  return image;
}

ImageView PlaneLike(const ImageView& like, const Argument& from, Depth depth) {
  const ImageView image = PlaneFrom(from, depth);
  RequireSameSize(like, image);
  return image;
}

}  // namespace

GRATICULE_FUNCTION(applyBinaryPattern) {
  const ImageView source = PlaneFrom(call[0], Depth::kU8);
  const auto cells = CellsFrom(call[1]);
  const auto effect = call[2].Choice<binary::Effect>({"hitMiss", "thin", "thicken"});
  ApplyPattern(source, {cells.data(), cells.size()}, effect, call[3].Integer(0, 1 << 24),
               PlaneLike(source, call[4], Depth::kU8));
  return call.Nothing();
}

GRATICULE_FUNCTION(skeletonize) {
  const ImageView source = PlaneFrom(call[0], Depth::kU8);
  Skeletonize(source, call[1].Choice<binary::Skeleton>({"L", "M", "inverse"}),
              PlaneLike(source, call[2], Depth::kU8));
  return call.Nothing();
}

GRATICULE_FUNCTION(separateCores) {
  const ImageView source = PlaneFrom(call[0], Depth::kU8);
  binary::Separate(source, PlaneLike(source, call[1], Depth::kU8),
                   PlaneLike(source, call[2], Depth::kU8));
  return call.Nothing();
}

GRATICULE_FUNCTION(euclideanDistance) {
  const ImageView source = PlaneFrom(call[0], Depth::kU8);
  const ImageView target = PlaneLike(source, call[1], Depth::kF32);
  RequireSeparate(source, target);
  binary::EuclideanDistance(source, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(erosionCount) {
  const ImageView source = PlaneFrom(call[0], Depth::kU8);
  const auto cells = CellsFrom(call[1]);
  const ImageView target = PlaneLike(source, call[2], Depth::kF32);
  RequireSeparate(source, target);
  binary::ErosionCount(source, {cells.data(), cells.size()}, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(spreadLabels) {
  binary::SpreadLabels(PlaneFrom(call[0], Depth::kU32));
  return call.Nothing();
}

GRATICULE_FUNCTION(floodBasins) {
  const ImageView heights = call[0].Image();
  RequireFormat(heights, 1, heights.depth);
  const Argument from = call[2];
  const binary::WatershedOptions options{from["diagonal"].Flag(), from["lines"].Flag(),
                                         from["fromPeaks"].Flag(), from["hasMarkers"].Flag(),
                                         from["minDepth"].Number(0, INFINITY)};
  Watershed(heights, call[1].Runs(heights.width, heights.height), options,
            PlaneLike(heights, call[3], Depth::kU32));
  return call.Nothing();
}

}  // namespace graticule::binding
