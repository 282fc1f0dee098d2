#include "binding/core/call.h"
#include "kernels/fourier/correlate.h"
#include "kernels/fourier/spectrum.h"
#include "kernels/fourier/transform.h"

namespace graticule::binding {
namespace {

constexpr size_t kLongestSide = 1 << 20;

ImageView FloatsOf(const Argument& argument, size_t channels) {
  const ImageView image = argument.Image();
  RequireFormat(image, channels, Depth::kF32);
  return image;
}

void RequireTransformable(const ImageView& image, const ImageView& spectrum) {
  RequireSameSize(image, spectrum);
  RequireSeparate(image, spectrum);
  if (image.channels != 1) RequireFormat(image, 2, Depth::kF32);
  Require(std::max(image.width, image.height) <= kLongestSide, "a side is too long");
}

}  // namespace

GRATICULE_FUNCTION(fourierForward) {
  const ImageView source = call[0].Image(), spectrum = FloatsOf(call[1], 2);
  RequireTransformable(source, spectrum);
  fourier::Forward(source, spectrum);
  return call.Nothing();
}

GRATICULE_FUNCTION(fourierInverse) {
  const ImageView spectrum = FloatsOf(call[0], 2), target = call[1].Image();
  RequireTransformable(target, spectrum);
  fourier::Inverse(spectrum, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(applyFrequencyGain) {
  const ImageView source = FloatsOf(call[0], 2), target = FloatsOf(call[1], 2);
  RequireSameSize(source, target);
  const auto gain = call[2].Choice<fourier::Gain>({"falling", "rising", "upTo", "above"});
  fourier::ApplyGain(source, target, gain, call[3].Number(0, 1), call[4].Flag());
  return call.Nothing();
}

GRATICULE_FUNCTION(conjugatePairs) {
  const ImageView source = FloatsOf(call[0], 2), target = FloatsOf(call[1], 2);
  RequireSameSize(source, target);
  fourier::Conjugate(source, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(phaseOfPairs) {
  const ImageView source = FloatsOf(call[0], 2), phases = FloatsOf(call[1], 1);
  RequireSameSize(source, phases);
  fourier::PhaseOf(source, phases);
  return call.Nothing();
}

GRATICULE_FUNCTION(pairsFromPolar) {
  const ImageView magnitudes = FloatsOf(call[0], 1), phases = FloatsOf(call[1], 1);
  const ImageView target = FloatsOf(call[2], 2);
  RequireSameSize(magnitudes, target);
  RequireSameSize(phases, target);
  fourier::FromPolar(magnitudes, phases, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(correlateEverywhere) {
  const ImageView source = call[0].Image(), pattern = FloatsOf(call[1], 1);
  const ImageView scores = FloatsOf(call[2], 1);
  RequireFormat(source, 1, source.depth);
  RequireSameSize(source, scores);
  RequireSeparate(source, scores);
  Require(std::max(pattern.width, pattern.height) <= 1 << 14, "the template is too large");
  fourier::Correlate(source, pattern, scores);
  return call.Nothing();
}

}  // namespace graticule::binding
