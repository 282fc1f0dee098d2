#include "binding/core/call.h"
#include "kernels/filters/canny.h"
#include "kernels/filters/convolve.h"
#include "kernels/filters/edges.h"
#include "kernels/filters/local.h"
#include "kernels/filters/morphology.h"
#include "kernels/filters/rank.h"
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

filters::Window WindowOf(const Argument& argument) {
  return {static_cast<size_t>(argument["width"].Integer(1, kMostWindow)),
          static_cast<size_t>(argument["height"].Integer(1, kMostWindow))};
}

filters::Extreme ExtremeOf(const Argument& argument) {
  return argument.Choice<filters::Extreme>({"least", "greatest"});
}

}  // namespace

GRATICULE_FUNCTION(smoothSeparably) {
  const auto [source, target] = Images(call);
  filters::Smooth(source, target, HalfWeightsOf(call[2]), HalfWeightsOf(call[3]));
  return call.Nothing();
}

GRATICULE_FUNCTION(convolve) {
  const auto [source, target] = Images(call);
  const filters::Window window = WindowOf(call[2]);
  const auto weights = call[3].Array<const float>();
  Require(weights.size == window.Area(), "each cell needs a weight");
  filters::Convolve(source, target, window, weights, call[4].Number(-3e38, 3e38));
  return call.Nothing();
}

GRATICULE_FUNCTION(localMean) {
  const auto [source, target] = Images(call);
  filters::LocalMean(source, target, WindowOf(call[2]));
  return call.Nothing();
}

GRATICULE_FUNCTION(localDeviation) {
  const auto [source, target] = Images(call);
  filters::LocalDeviation(source, target, WindowOf(call[2]));
  return call.Nothing();
}

GRATICULE_FUNCTION(replaceOutliers) {
  const auto [source, target] = Images(call);
  filters::ReplaceOutliers(source, target, WindowOf(call[2]), call[3].Number(0));
  return call.Nothing();
}

GRATICULE_FUNCTION(rankInWindow) {
  const auto [source, target] = Images(call);
  RequireSameFormat(source, target);
  const filters::Window window = WindowOf(call[2]);
  Require(window.Area() < 1 << 24, "the window is too large");
  filters::Rank(source, target, window, call[3].Integer(0, window.Area() - 1));
  return call.Nothing();
}

GRATICULE_FUNCTION(edgeFilter) {
  const auto [source, target] = Images(call);
  const auto method = call[2].Choice<filters::EdgeMethod>(
      {"sobel", "prewitt", "roberts", "gradient", "difference", "sigma"});
  filters::EdgeFilter(source, target, method);
  return call.Nothing();
}

GRATICULE_FUNCTION(canny) {
  const auto [source, target] = Images(call);
  RequireFormat(target, 1, Depth::kU8);
  const bool are_relative = call[3]["areRelative"].Flag();
  const double most = are_relative ? 1 : 1e19;
  const filters::CannyLimits limits{call[3]["low"].Number(0, most), call[3]["high"].Number(0, most),
                                    are_relative};
  const auto runs = call[4].Runs(source.width, source.height);
  filters::Canny(source, target, HalfWeightsOf(call[2]), limits, runs);
  return call.Nothing();
}

GRATICULE_FUNCTION(extremeUnder) {
  const auto [source, target] = Images(call);
  RequireSameFormat(source, target);
  filters::Element element{WindowOf(call[2]), {}};
  if (call[2]["cells"].IsGiven()) {
    element.cells = call[2]["cells"].Array<const uint8_t>();
    const size_t area = element.window.Area();
    Require(element.cells.size == 2 * area, "an element has cells for even and for odd rows");
    for (const uint8_t* cells : {element.cells.data, element.cells.data + area}) {
      Require(*std::max_element(cells, cells + area) != 0, "an element needs a cell");
    }
  }
  filters::ExtremeUnder(source, target, element, ExtremeOf(call[3]), call[4].Flag());
  return call.Nothing();
}

GRATICULE_FUNCTION(extremeOfTwo) {
  const ImageView a = call[0].Image(), b = call[1].Image(), target = call[2].Image();
  RequireSameFormat(a, b);
  RequireSameFormat(a, target);
  filters::ExtremeOfTwo(a, b, target, ExtremeOf(call[3]));
  return call.Nothing();
}

GRATICULE_FUNCTION(subtractSaturated) {
  const ImageView a = call[0].Image(), b = call[1].Image(), target = call[2].Image();
  RequireSameFormat(a, b);
  RequireSameFormat(a, target);
  filters::SubtractSaturated(a, b, target);
  return call.Nothing();
}

}  // namespace graticule::binding
