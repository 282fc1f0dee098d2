#include "binding/core/call.h"
#include "kernels/measure/statistics.h"

namespace graticule::binding {
namespace {

// The first two arguments: a one-channel image, and its runs unless all of it is meant.
Selection SelectionOf(const Call& call) {
  const ImageView image = call[0].Image();
  RequireFormat(image, 1, image.depth);
  if (!call[1].IsGiven()) return {image, std::nullopt};
  return {image, call[1].Runs(image.width, image.height)};
}

}  // namespace

GRATICULE_FUNCTION(summarizeSamples) {
  const auto [count, mean, scatter, min, max] =
      SummarizeSamples(SelectionOf(call), call[2].AnyNumber(), call[3].AnyNumber());
  return call.Array(std::vector{count, mean, scatter, min, max});
}

GRATICULE_FUNCTION(countByteValues) {
  const Selection selection = SelectionOf(call);
  const auto counts = call[2].Array<uint32_t>();
  RequireFormat(selection.image, 1, Depth::kU8);
  Require(counts.size == 256, "there are 256 counts");
  CountByteValues(selection, counts.data);
  return call.Nothing();
}

GRATICULE_FUNCTION(countInBins) {
  const Selection selection = SelectionOf(call);
  const auto counts = call[2].Array<uint32_t>();
  Require(counts.size >= 1 && counts.size <= 1 << 24, "there are 1 to 2^24 bins");
  const Binning binning{call[3].Number(-1e100, 1e100), call[4].Number(-1e100, 1e100),
                        call[5].Number(1e-100, 1e101)};
  CountInBins(selection, binning, counts);
  return call.Nothing();
}

}  // namespace graticule::binding
