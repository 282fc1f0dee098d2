#include "binding/core/call.h"
#include "kernels/match/diagnostics.h"
#include "kernels/match/scene.h"

namespace graticule::binding {
namespace {

using namespace match;

constexpr double kDegree = kPi / 180, kReach = 1e7;

ChannelMix MixOf(const Argument& argument) {
  const std::vector<Argument> weights = argument.List();
  Require(weights.size() == 4, "a mix has three weights and an offset");
  ChannelMix mix;
  for (size_t i = 0; i < 4; ++i) mix[i] = weights[i].Number(-1e3, 1e3);
  return mix;
}

ColorBinning BinningOf(const Argument& argument) {
  return {static_cast<size_t>(argument["sectors"].Integer(2, 28)),
          static_cast<uint8_t>(argument["vividFrom"].Integer(0, 255))};
}

std::shared_ptr<const Model> LearnedModel(const Argument& pattern) {
  const Argument mask_argument = pattern["mask"];
  const ImageView gray = pattern["gray"].Image();
  RequireFormat(gray, 1, gray.depth);
  if (!mask_argument.IsGiven()) return ModelOf(gray, nullptr);
  const ImageView mask = mask_argument.Image();
  RequireFormat(mask, 1, Depth::kU8);
  RequireSameSize(gray, mask);
  return ModelOf(gray, &mask);
}

Pattern PatternOf(const Argument& argument, const std::optional<ColorQuery>& color = std::nullopt) {
  Pattern pattern{};
  if (!color || color->features != Features::kColor) pattern.model = LearnedModel(argument);
  if (argument["mix"].IsGiven()) pattern.mix = MixOf(argument["mix"]);
  if (!color) return pattern;
  const Argument colors = argument["colors"];
  pattern.binning = BinningOf(colors);
  const std::vector<Argument> shares = colors["shares"].List();
  Require(shares.size() == pattern.binning.Bins(), "there is a share for each bin");
  for (size_t i = 0; i < shares.size(); ++i) pattern.shares[i] = shares[i].Number(-1, 1);
  pattern.window_width = colors["windowWidth"].Integer(1, kReach);
  pattern.window_height = colors["windowHeight"].Integer(1, kReach);
  return pattern;
}

AngleRanges AnglesIn(const Argument& argument) {
  AngleRanges ranges;
  for (const Argument& range : argument.List()) {
    const std::vector<Argument> ends = range.List();
    Require(ends.size() == 2, "an angle range has two ends");
    const double low = ends[0].Number(-1e6, 1e6);
    ranges.push_back({low * kDegree, ends[1].Number(low, low + 360.001) * kDegree});
  }
  Require(!ranges.empty() && ranges.size() <= 360, "there are 1 to 360 angle ranges");
  return ranges;
}

Query QueryOf(const Argument& argument) {
  Query query{AnglesIn(argument["angles"]),
              argument["minScore"].Number(-1, 1),
              argument["maxOverlap"].Number(0, 1),
              argument["minContrast"].Number(0),
              SIZE_MAX,
              {}};
  if (argument["maxMatches"].IsGiven())
    query.max_matches = argument["maxMatches"].Integer(1, INT32_MAX);
  if (const Argument around = argument["around"]; around.IsGiven()) {
    const double x = around["x"].Number(-kReach, kReach), y = around["y"].Number(-kReach, kReach);
    const double reach = around["reach"].Number(0, 1e4);
    query.around = Box{x - reach, y - reach, x + reach, y + reach};
  }
  return query;
}

std::optional<ColorQuery> ColorQueryOf(const Argument& argument) {
  if (!argument.IsGiven()) return std::nullopt;
  return ColorQuery{argument["features"].Choice<Features>({"both", "color", "shape"}),
                    argument["strategy"].Choice<Strategy>(
                        {"conservative", "balanced", "aggressive", "veryAggressive"}),
                    argument["weight"].Number(0, 1)};
}

// The first two arguments: an image and the runs of its search area.
Scene SceneOf(const Call& call, bool needs_color) {
  const ImageView image = call[0].Image();
  const Span<const Run> runs = call[1].Runs(image.width, image.height);
  Require(runs.size > 0, "the area has pixels");
  if (needs_color) RequireFormat(image, 3, Depth::kU8);
  Require(image.channels == 1 || image.channels == 3, "the image is gray or RGB");
  return Scene(image, runs);
}

}  // namespace

GRATICULE_FUNCTION(learnModel) {
  LearnedModel(call[0]);
  return call.Nothing();
}

GRATICULE_FUNCTION(findPatterns) {
  const Query query = QueryOf(call[3]);
  const std::optional<ColorQuery> color = ColorQueryOf(call[3]["color"]);
  std::vector<Pattern> patterns;
  bool needs_color = color.has_value();
  for (const Argument& pattern : call[2].List()) {
    needs_color |= patterns.emplace_back(PatternOf(pattern, color)).mix.has_value();
  }
  std::vector<double> numbers;
  for (const Match& match : SceneOf(call, needs_color).Find(patterns, query, color)) {
    const auto [pose, half] = match.footprint;
    numbers.insert(numbers.end(), {pose.x, pose.y, pose.angle / kDegree, 2 * half.x, 2 * half.y,
                                   match.score, match.shape_score, match.color_score,
                                   match.contrast, static_cast<double>(match.pattern)});
  }
  return call.Array(numbers);
}

GRATICULE_FUNCTION(footprintOverlap) {
  const auto footprint = [](const Argument& box) {
    const auto number = [&](const char* key) { return box[key].Number(-kReach, kReach); };
    return Footprint{{number("x"), number("y"), number("angle") * kDegree},
                     {number("width") / 2, number("height") / 2}};
  };
  return call.Number(Overlap(footprint(call[0]), footprint(call[1])));
}

GRATICULE_FUNCTION(templateFacts) {
  const TemplateFacts facts = FactsOf(*LearnedModel(call[0]));
  std::vector<double> numbers{facts.contrast,           facts.deviation, facts.detail,
                              facts.background,         facts.errors[0], facts.errors[1],
                              facts.errors[2] / kDegree};
  numbers.insert(numbers.end(), facts.turned_scores.begin(), facts.turned_scores.end());
  return call.Array(numbers);
}

GRATICULE_FUNCTION(mapScores) {
  const Pattern pattern = PatternOf(call[2]);
  const AngleRanges angles = AnglesIn(call[3]);
  Scene scene = SceneOf(call, pattern.mix.has_value());
  const ImageView scores = call[4].Image();
  RequireFormat(scores, 1, Depth::kF32);
  return call.Number(MapScores(scene, pattern, angles, scores));
}

GRATICULE_FUNCTION(straightenPatch) {
  const Pattern pattern = PatternOf(call[2]);
  const Pose pose{call[3]["x"].Number(-kReach, kReach), call[3]["y"].Number(-kReach, kReach),
                  call[3]["angle"].Number(-360, 360) * kDegree};
  Scene scene = SceneOf(call, pattern.mix.has_value());
  const ImageView patch = call[4].Image(), difference = call[5].Image();
  RequireFormat(patch, 1, Depth::kF32);
  RequireSameFormat(patch, difference);
  const Offset half = pattern.model->half;
  Require(patch.width == 2 * half.x && patch.height == 2 * half.y,
          "the patch has the template's size");
  Straighten(scene, pattern, pose, patch, difference);
  return call.Nothing();
}

GRATICULE_FUNCTION(countColors) {
  const ColorBinning binning = BinningOf(call[2]);
  const ImageView rgb = call[0].Image();
  RequireFormat(rgb, 3, Depth::kU8);
  return call.Array(CountColors(rgb, call[1].Runs(rgb.width, rgb.height), binning).data(),
                    binning.Bins());
}

GRATICULE_FUNCTION(mixChannels) {
  const ChannelMix mix = MixOf(call[1]);
  const ImageView rgb = call[0].Image(), gray = call[2].Image();
  RequireFormat(rgb, 3, Depth::kU8);
  RequireFormat(gray, 1, Depth::kU8);
  RequireSameSize(rgb, gray);
  MixChannels(rgb, mix, gray);
  return call.Nothing();
}

}  // namespace graticule::binding
