#include "binding/core/call.h"
#include "kernels/particles/circles.h"
#include "kernels/particles/components.h"
#include "kernels/particles/hull.h"
#include "kernels/particles/measure.h"
#include "kernels/particles/shapes.h"

namespace graticule::binding {
namespace {

using particles::Particles;
using particles::Point;

void RequireParticle(const Particles& all, size_t index) {
  Run previous{-1, 0, 0};
  for (const Run& run : all[index]) {
    // Connected runs skip no row, which bounds the work on a particle by its runs.
    const bool follows =
        run.y == previous.y ? run.begin > previous.end : previous.y < 0 || run.y == previous.y + 1;
    Require(follows, "runs are out of order");
    Require(run.begin >= 0 && run.begin < run.end && static_cast<size_t>(run.end) <= all.width &&
                static_cast<size_t>(run.y) < all.height,
            "a run leaves the image");
    previous = run;
  }
}

Particles ParticlesFrom(const Argument& from) {
  const size_t width = from["width"].Integer(1, 1 << 24);
  const size_t height = from["height"].Integer(1, 1 << 24);
  Require(width * height <= UINT32_MAX, "the image is too large");
  const bool diagonal = from["diagonal"].Flag();
  const auto numbers = from["runs"].Array<const int32_t>();
  const Particles all{width,
                      height,
                      diagonal,
                      {reinterpret_cast<const Run*>(numbers.data), numbers.size / 3},
                      from["spans"].Array<const uint32_t>()};
  for (size_t i = 0, done = 0; i < all.Count(); ++i) {
    const size_t begin = all.spans[2 * i], end = all.spans[2 * i + 1];
    Require(done <= begin && begin < end && end <= all.runs.size, "spans are out of order");
    RequireParticle(all, i);
    done = end;
  }
  return all;
}

ImageView ImageOfSize(const Argument& from, const Particles& all) {
  const ImageView image = from.Image();
  Require(image.width == all.width && image.height == all.height && image.channels == 1,
          "the image does not fit the particles");
  return image;
}

// Writing to `target` may not change the runs that have just been checked.
void RequireApart(const Particles& all, const ImageView& target) {
  const auto is_apart = [&](auto items) {
    return reinterpret_cast<const uint8_t*>(items.end()) <= target.data ||
           reinterpret_cast<const uint8_t*>(items.begin()) >= target.Row<uint8_t>(target.height);
  };
  Require(is_apart(all.runs) && is_apart(all.spans), "the image and the runs share memory");
}

// Ends that rise by at least `least` each, up to at most `limit`.
Span<const uint32_t> EndsFrom(const Argument& from, size_t least, size_t limit) {
  const auto ends = from.Array<const uint32_t>();
  size_t done = 0;
  for (const uint32_t end : ends) {
    Require(end >= done + least && end <= limit, "ends are out of order");
    done = end;
  }
  return ends;
}

}  // namespace

GRATICULE_FUNCTION(findComponents) {
  const ImageView image = call[0].Image();
  const bool by_value = call[3].Flag();
  RequireFormat(image, 1, by_value ? image.depth : Depth::kU8);
  const auto found = particles::FindComponents(image, call[1].Runs(image.width, image.height),
                                               call[2].Flag(), by_value);
  Napi::Object result = Napi::Object::New(call.env());
  result["runs"] = call.Array(found.runs);
  result["spans"] = call.Array(found.spans);
  result["labels"] = call.Array(found.labels);
  return result;
}

GRATICULE_FUNCTION(paintParticles) {
  const Particles all = ParticlesFrom(call[0]);
  const ImageView target = ImageOfSize(call[1], all);
  const auto values = call[2].IsGiven() ? call[2].Array<const uint32_t>() : Span<const uint32_t>();
  Require(values.size == 0 || values.size == all.Count(), "each particle needs a value");
  RequireApart(all, target);
  Paint(all, values, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(paintHulls) {
  const Particles all = ParticlesFrom(call[0]);
  const ImageView target = ImageOfSize(call[1], all);
  RequireFormat(target, 1, Depth::kU8);
  PaintHulls(all, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(fillParticleHoles) {
  const ImageView binary = call[0].Image(), target = call[2].Image();
  RequireFormat(binary, 1, Depth::kU8);
  RequireSameFormat(binary, target);
  particles::FillHoles(binary, call[1].Flag(), target);
  return call.Nothing();
}

GRATICULE_FUNCTION(measureParticleBoxes) {
  return call.Array(MeasureBoxes(ParticlesFrom(call[0])));
}

GRATICULE_FUNCTION(measureParticleRuns) { return call.Array(MeasureRuns(ParticlesFrom(call[0]))); }

GRATICULE_FUNCTION(measureParticleContours) {
  return call.Array(MeasureContours(ParticlesFrom(call[0])));
}

GRATICULE_FUNCTION(measureParticleHulls) {
  return call.Array(MeasureHulls(ParticlesFrom(call[0])));
}

GRATICULE_FUNCTION(measureParticleContact) {
  const Particles all = ParticlesFrom(call[0]);
  return call.Array(MeasureContact(all, call[1].Runs(all.width, all.height)));
}

GRATICULE_FUNCTION(measureParticleGray) {
  const Particles all = ParticlesFrom(call[0]);
  return call.Array(MeasureGray(all, ImageOfSize(call[1], all)));
}

GRATICULE_FUNCTION(findDiscs) {
  const Particles all = ParticlesFrom(call[0]);
  const ImageView distances = ImageOfSize(call[1], all);
  RequireFormat(distances, 1, Depth::kF32);
  return call.Array(FindDiscs(all, distances));
}

GRATICULE_FUNCTION(compareShapes) {
  const Particles all = ParticlesFrom(call[0]), model = ParticlesFrom(call[1]);
  Require(model.Count() > 0, "the model has no particle");
  return call.Array(CompareShapes(all, model, call[2].Number()));
}

GRATICULE_FUNCTION(traceParticles) {
  const auto style = call[1].Choice<particles::OutlineStyle>({"steps", "corners", "centers"});
  const auto outlines = TraceOutlines(ParticlesFrom(call[0]), style);
  Napi::Object result = Napi::Object::New(call.env());
  result["points"] = call.Array(reinterpret_cast<const double*>(outlines.points.data()),
                                2 * outlines.points.size());
  result["contourEnds"] = call.Array(outlines.contour_ends);
  result["particleEnds"] = call.Array(outlines.particle_ends);
  return result;
}

GRATICULE_FUNCTION(measureMappedOutlines) {
  const auto numbers = call[0]["points"].Array<const double>();
  const particles::Ring points{reinterpret_cast<const Point*>(numbers.data), numbers.size / 2};
  const auto contour_ends = EndsFrom(call[0]["contourEnds"], 4, points.size);
  const auto particle_ends = EndsFrom(call[0]["particleEnds"], 1, contour_ends.size);
  return call.Array(
      particles::MeasureMapped({points, contour_ends, particle_ends}, call[1].Flag()));
}

}  // namespace graticule::binding
