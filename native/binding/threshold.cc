#include "kernels/pixels/threshold.h"

#include "binding/core/call.h"
#include "kernels/pixels/local-threshold.h"

namespace graticule::binding {
namespace {

Span<const ValueRange> RangesOf(const Argument& argument) {
  const auto numbers = argument.Array<const double>();
  Require(numbers.size % 3 == 0, "ranges come as triples");
  return {reinterpret_cast<const ValueRange*>(numbers.data), numbers.size / 3};
}

}  // namespace

GRATICULE_FUNCTION(thresholdRange) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireSameSize(source, target);
  RequireFormat(source, 1, source.depth);
  RequireFormat(target, 1, target.depth == Depth::kU8 ? Depth::kU8 : source.depth);
  const ValueRange range{call[2].AnyNumber(), call[3].AnyNumber(), call[4].AnyNumber()};
  ThresholdRanges(source, target, {&range, 1});
  return call.Nothing();
}

GRATICULE_FUNCTION(thresholdRanges) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireSameSize(source, target);
  RequireFormat(source, 1, source.depth);
  RequireFormat(target, 1, target.depth == Depth::kU8 ? Depth::kU8 : source.depth);
  ThresholdRanges(source, target, RangesOf(call[2]));
  return call.Nothing();
}

GRATICULE_FUNCTION(thresholdChannels) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireSameSize(source, target);
  RequireFormat(source, 3, source.depth);
  RequireFormat(target, 1, Depth::kU8);
  const auto ranges = RangesOf(call[2]);
  Require(ranges.size == 3, "each channel needs a range");
  ThresholdChannels(source, target, ranges.data, call[3].Integer(0, 255));
  return call.Nothing();
}

GRATICULE_FUNCTION(thresholdLocally) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  const ImageView mean = call[2].Image(), deviation = call[3].Image();
  RequireSameSize(source, target);
  RequireSameSize(source, mean);
  RequireSameFormat(mean, deviation);
  RequireFormat(source, 1, source.depth);
  RequireFormat(target, 1, Depth::kU8);
  RequireFormat(mean, 1, Depth::kF32);
  const auto term = [&](const char* key) {
    return call[4][key].IsGiven() ? call[4][key].Number(-3e38, 3e38) : 0;
  };
  ThresholdLocally(
      source, mean, deviation,
      {term("sign"), term("constant"), term("perMean"), term("perDeviation"), term("perProduct")},
      target);
  return call.Nothing();
}

}  // namespace graticule::binding
