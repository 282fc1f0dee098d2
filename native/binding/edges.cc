#include "binding/core/call.h"
#include "kernels/edges/contrast.h"

namespace graticule::binding {
namespace {

using namespace edges;

Source SourceOf(const Argument& image) {
  const Source source{image.Image(), image["kind"].Text() == "binary"};
  Require(source.image.channels != 2, "the image must have one channel or three");
  return source;
}

// x, y pairs, and for each path the vertex after its last.
std::vector<Path> PathsOf(const Argument& scans) {
  const Span<const double> coordinates = scans["vertices"].Array<const double>();
  for (const double value : coordinates) Require(std::abs(value) < 1e9, "a vertex is too far away");
  const auto* vertices = reinterpret_cast<const Position*>(coordinates.data);
  std::vector<Path> paths;
  size_t begin = 0;
  for (const size_t end : scans["ends"].Array<const uint32_t>()) {
    Require(end >= begin + 2 && end <= coordinates.size / 2, "a path needs two vertices");
    paths.push_back({{vertices + begin, end - begin}});
    Require(paths.back().Length() <= 1 << 21, "a path is too long");
    begin = end;
  }
  return paths;
}

Settings SettingsOf(const Argument& options) {
  return {static_cast<float>(options["minContrast"].Number(0, 1e38)),
          static_cast<int>(options["width"].Integer(1, 1000)),
          static_cast<int>(options["steepness"].Integer(1, 1000)),
          options["polarity"].Choice<Polarity>({"any", "rising", "falling"}),
          options["select"].Choice<Select>({"all", "first", "last", "firstAndLast", "strongest"}),
          options["subpixel"].Flag()};
}

}  // namespace

GRATICULE_FUNCTION(scanEdges) {
  const auto found = FindEdges(SourceOf(call[0]), PathsOf(call[1]), SettingsOf(call[2]));
  return call.Array(reinterpret_cast<const double*>(found.data()), found.size() * 5);
}

GRATICULE_FUNCTION(scanPeak) { return call.Number(PeakLevel(SourceOf(call[0]), PathsOf(call[1]))); }

GRATICULE_FUNCTION(scanProfile) {
  const std::vector<Path> paths = PathsOf(call[1]);
  Require(paths.size() == 1, "there must be one path");
  Profile profile;
  profile.Read(SourceOf(call[0]), paths[0], 0);
  return call.Array(profile.Levels().data, profile.Levels().size);
}

GRATICULE_FUNCTION(scanContrast) {
  const std::vector<Path> paths = PathsOf(call[1]);
  Require(paths.size() == 1, "there must be one path");
  const Settings settings = SettingsOf(call[2]);
  Profile profile;
  profile.Read(SourceOf(call[0]), paths[0], settings.Overlap());
  std::vector<float> contrast(profile.Levels().size);
  ContrastCurve(profile.Levels(), settings, contrast.data());
  return call.Array(contrast.data() + profile.Lead(), contrast.size() - 2 * profile.Lead());
}

}  // namespace graticule::binding
