#include "binding/core/call.h"
#include "kernels/filters/smooth.h"

namespace graticule::binding {
namespace {

constexpr int64_t kMostWindow = 1 << 14;

// The first two arguments of every filter.
struct Images {
  explicit Images(const Call& call) : source(call[0].Image()), target(call[1].Image()) {
    RequireSameSize(source, target);
    RequireFormat(target, source.channels, target.depth);
    RequireSeparate(source, target);
  }

  const ImageView source, target;
};

Span<const float> HalfWeightsOf(const Argument& argument) {
  const auto weights = argument.Array<const float>();
  Require(weights.size >= 1 && weights.size <= kMostWindow, "too few or too many weights");
  return weights;
}

}  // namespace

GRATICULE_FUNCTION(smoothSeparably) {
  const auto [source, target] = Images(call);
  filters::Smooth(source, target, HalfWeightsOf(call[2]), HalfWeightsOf(call[3]));
  return call.Nothing();
}

}  // namespace graticule::binding
