#include "binding/core/call.h"
#include "kernels/calibration/dots.h"
#include "kernels/calibration/maps.h"

namespace graticule::binding {
namespace {

using namespace calibration;

// An array of numbers, each below `limit` in size, as records of them.
template <class Record, class Number>
Span<const Record> RecordsOf(const Argument& array, double limit) {
  const Span<const Number> numbers = array.Array<const Number>();
  for (const Number value : numbers) Require(std::abs(value) < limit, "a number is too large");
  return {reinterpret_cast<const Record*>(numbers.data),
          numbers.size * sizeof(Number) / sizeof(Record)};
}

template <class Record>
Napi::Value ArrayOf(const Call& call, const std::vector<Record>& records) {
  return call.Array(reinterpret_cast<const double*>(records.data()),
                    records.size() * sizeof(Record) / sizeof(double));
}

}  // namespace

GRATICULE_FUNCTION(findRoundBlobs) {
  const ImageView mask = call[0].Image();
  RequireFormat(mask, 1, Depth::kU8);
  return ArrayOf(call, FindRoundBlobs(mask, call[1].Runs(mask.width, mask.height)));
}

GRATICULE_FUNCTION(measureDots) {
  const ImageView gray = call[0].Image();
  RequireFormat(gray, 1, gray.depth);
  return ArrayOf(call, MeasureDots(gray, RecordsOf<Guess, double>(call[1], 1e15), call[2].Flag()));
}

GRATICULE_FUNCTION(warpMesh) {
  const ImageView source = call[0].Image(), target = call[1].Image(), fill = call[4].Image();
  RequireFormat(target, source.channels, source.depth);
  RequireFormat(fill, source.channels, source.depth);
  RequireSeparate(source, target);
  const auto mesh = RecordsOf<double, double>(call[2], 1e12);
  Require(mesh.size == 2 * MeshNodes(target.width) * MeshNodes(target.height),
          "the mesh does not fit the target");
  WarpMesh({source, call[3].Flag(), fill.data}, target, mesh.data);
  return call.Nothing();
}

GRATICULE_FUNCTION(mapErrors) {
  const ImageView target = call[1].Image();
  RequireFormat(target, 1, Depth::kF32);
  MapErrors(RecordsOf<KnownError, float>(call[0], 1e30), target);
  return call.Nothing();
}

}  // namespace graticule::binding
