#include "binding/core/call.h"
#include "binding/core/handle.h"
#include "kernels/match/diagnostics.h"
#include "kernels/match/flaws.h"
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

Pose PoseOf(const Argument& argument) {
  return {argument["x"].Number(-kReach, kReach), argument["y"].Number(-kReach, kReach),
          argument["angle"].Number(-360, 360) * kDegree};
}

Pattern PatternOf(const Argument& argument, const std::optional<ColorQuery>& color = std::nullopt) {
  Pattern pattern{};
  if (!color || color->features != Features::kColor)
    pattern.model = FromHandle<Model>(argument["model"]);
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
Scene SceneOf(const Call& call, const std::vector<Pattern>& patterns, bool needs_color = false) {
  double contrast = 0;
  for (const Pattern& pattern : patterns) {
    needs_color |= pattern.mix.has_value();
    if (pattern.model) contrast = std::max(contrast, pattern.model->contrast);
  }
  const ImageView image = call[0].Image();
  const Span<const Run> runs = call[1].Runs(image.width, image.height);
  Require(runs.size > 0, "the area has pixels");
  if (needs_color) RequireFormat(image, 3, Depth::kU8);
  Require(image.channels == 1 || image.channels == 3, "the image is gray or RGB");
  return Scene(image, runs, contrast);
}

Napi::Object Record(const Call& call,
                    std::initializer_list<std::pair<const char*, double>> fields) {
  auto record = Napi::Object::New(call.env());
  for (const auto& [name, value] : fields) record.Set(name, value);
  return record;
}

Napi::Array Records(const Call& call, const std::vector<Match>& matches) {
  auto records = Napi::Array::New(call.env(), matches.size());
  for (uint32_t i = 0; i < matches.size(); ++i) {
    const Match& match = matches[i];
    const auto [pose, half] = match.footprint;
    auto record = Record(call, {{"x", pose.x},
                                {"y", pose.y},
                                {"angle", pose.angle / kDegree},
                                {"width", 2 * half.x},
                                {"height", 2 * half.y},
                                {"score", match.score},
                                {"shapeScore", match.shape_score},
                                {"colorScore", match.color_score},
                                {"contrast", match.contrast},
                                {"pattern", static_cast<double>(match.pattern)}});
    if (match.runner_up_score >= 0) {
      record.Set("runnerUp", Record(call, {{"pattern", static_cast<double>(match.runner_up)},
                                           {"score", match.runner_up_score}}));
    }
    records.Set(i, record);
  }
  return records;
}

}  // namespace

GRATICULE_FUNCTION(learnModel) {
  const ImageView gray = call[0].Image();
  RequireFormat(gray, 1, gray.depth);
  std::optional<ImageView> mask;
  if (call[1].IsGiven()) {
    RequireFormat(mask.emplace(call[1].Image()), 1, Depth::kU8);
    RequireSameSize(gray, *mask);
  }
  const auto model = std::make_shared<const Model>(gray, mask ? &*mask : nullptr);
  return NewHandle(call.env(), model, model->Bytes());
}

GRATICULE_FUNCTION(templateFlaws) {
  const auto model = FromHandle<Model>(call[0]);
  const Specks specks = SpecksOf(*model);
  auto flaws = Napi::Object::New(call.env());
  flaws.Set("specks",
            Record(call, {{"share", specks.share}, {"x", specks.worst.x}, {"y", specks.worst.y}}));
  if (const auto slide = SlideOf(*model)) {
    flaws.Set("slide", Record(call, {{"distance", slide->distance}, {"score", slide->score}}));
  }
  return flaws;
}

GRATICULE_FUNCTION(findPatterns) {
  const Query query = QueryOf(call[3]);
  const std::optional<ColorQuery> color = ColorQueryOf(call[3]["color"]);
  std::vector<Pattern> patterns;
  for (const Argument& pattern : call[2].List()) patterns.push_back(PatternOf(pattern, color));
  Require(!patterns.empty(), "there is a pattern");
  Scene scene = SceneOf(call, patterns, color.has_value());
  const SearchResult found = scene.Find(patterns, query, color);
  auto result = Record(call, {{"levelStep", 1 / scene.PyramidOf(patterns[0].mix).Gain(0)}});
  result.Set("hits", Records(call, found.matches));
  result.Set("cut", Records(call, found.cut));
  result.Set("isReliable", found.is_reliable);
  return result;
}

GRATICULE_FUNCTION(scorePose) {
  const Pattern pattern = PatternOf(call[2]);
  const Pose pose = PoseOf(call[3]);
  Scene scene = SceneOf(call, {pattern});
  return call.Number(ScoreAt(scene, pattern, pose));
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
  const TemplateFacts facts = FactsOf(*FromHandle<Model>(call[0]));
  auto result = Record(call, {{"detail", facts.detail}, {"background", facts.background}});
  result.Set("errors", Record(call, {{"x", facts.errors[0]},
                                     {"y", facts.errors[1]},
                                     {"angle", facts.errors[2] / kDegree}}));
  result.Set("turnedScores", call.Array(facts.turned_scores.data(), facts.turned_scores.size()));
  return result;
}

GRATICULE_FUNCTION(mapScores) {
  const Pattern pattern = PatternOf(call[2]);
  const AngleRanges angles = AnglesIn(call[3]);
  Scene scene = SceneOf(call, {pattern});
  const ImageView scores = call[4].Image();
  RequireFormat(scores, 1, Depth::kF32);
  return call.Number(MapScores(scene, pattern, angles, scores));
}

GRATICULE_FUNCTION(straightenPatch) {
  const Pattern pattern = PatternOf(call[2]);
  const Pose pose = PoseOf(call[3]);
  Scene scene = SceneOf(call, {pattern});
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
