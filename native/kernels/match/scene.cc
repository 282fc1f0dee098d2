#include "kernels/match/scene.h"

#include "kernels/image/cast.h"
#include "kernels/match/locate.h"
#include "kernels/match/scorer.h"

namespace graticule::match {

ImageView Scene::NewPlane(Depth depth) {
  const size_t stride = crop_.width * SampleBytes(depth);
  return {storage_.emplace_back(stride * crop_.height).data(),
          crop_.width,
          crop_.height,
          1,
          depth,
          stride};
}

Pyramid& Scene::PyramidOf(const std::optional<ChannelMix>& mix) {
  if (const auto known = pyramids_.find(mix); known != pyramids_.end()) return known->second;
  ImageView gray = crop_;
  if (crop_.channels == 3) {
    gray = NewPlane(crop_.depth);
    mix ? MixChannels(crop_, *mix, gray) : Luminance(crop_, gray);
  }
  return pyramids_.try_emplace(mix, gray).first->second;
}

ColorImage& Scene::ColorsOf(const ColorBinning& binning) {
  return colors_.try_emplace({binning.sectors, binning.vivid_from}, crop_, binning).first->second;
}

std::vector<Match> Scene::FindOne(const Pattern& pattern, const Query& query,
                                  const std::optional<ColorQuery>& color) {
  Pyramid& pyramid = PyramidOf(pattern.mix);
  if (!color) return Search(pyramid, area_, *pattern.model, query, nullptr);
  ColorImage& colors = ColorsOf(pattern.binning);
  if (color->features == Features::kColor) {
    return LocateColors(colors, pyramid[0], area_, pattern.shares, color->strategy,
                        pattern.window_width, pattern.window_height, query);
  }
  const Model& model = *pattern.model;
  if (color->features == Features::kBoth) {
    const SpectrumScorer scorer(colors, pattern.shares, model, query.angles, color->strategy,
                                color->weight);
    return Search(pyramid, area_, model, query, &scorer);
  }
  std::vector<Match> matches = Search(pyramid, area_, model, query, nullptr);
  const ColorTarget target(pattern.shares, pattern.binning.sectors);
  for (Match& match : matches)
    match.color_score = ScoreFootprint(colors, target, model, match.footprint.pose);
  return matches;
}

std::vector<Match> Scene::Find(const std::vector<Pattern>& patterns, Query query,
                               const std::optional<ColorQuery>& color) {
  const auto [x, y] = area_.origin();
  if (auto& box = query.around)
    box = Box{box->left - x, box->top - y, box->right - x, box->bottom - y};
  const size_t most = query.max_matches;
  // Another pattern may take some of one pattern's best places.
  if (patterns.size() > 1 && most > 1) query.max_matches = SIZE_MAX;
  std::vector<Match> all;
  for (size_t i = 0; i < patterns.size(); ++i) {
    for (Match& match : FindOne(patterns[i], query, color)) {
      match.pattern = i;
      match.footprint.pose.x += x;
      match.footprint.pose.y += y;
      all.push_back(match);
    }
  }
  return patterns.size() > 1 ? KeepBest(std::move(all), query.max_overlap, most) : all;
}

}  // namespace graticule::match
