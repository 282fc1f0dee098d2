#include "kernels/match/scene.h"

#include <utility>

#include "kernels/core/parallel.h"
#include "kernels/image/cast.h"
#include "kernels/match/locate.h"
#include "kernels/match/scorer.h"

namespace graticule::match {

namespace {

// Calls visit(match, other) for each of `others` that overlaps one of `matches` too much.
template <class Visit>
void VisitOverlaps(std::vector<Match>& matches, const std::vector<Match>& others,
                   double max_overlap, const Visit& visit) {
  double reach = 2;
  for (const auto* list : {&std::as_const(matches), &others}) {
    for (const Match& match : *list)
      reach = std::max(reach, 2 * std::hypot(match.footprint.half.x, match.footprint.half.y));
  }
  Neighbours neighbours(reach);
  for (size_t i = 0; i < others.size(); ++i) neighbours.Add(others[i].footprint.pose, i);
  for (Match& match : matches) {
    ThrowIfInterrupted();
    neighbours.Around(match.footprint.pose, [&](size_t i) {
      if (Overlap(match.footprint, others[i].footprint) > max_overlap) visit(match, others[i]);
    });
  }
}

// Gives each place to the pattern that scores best there, and notes the next best.
std::vector<Match> ShareOut(const std::vector<Match>& all, double max_overlap, size_t most) {
  std::vector<Match> kept = KeepBest(all, max_overlap, most);
  VisitOverlaps(kept, all, max_overlap, [](Match& match, const Match& other) {
    if (other.pattern == match.pattern || other.score <= match.runner_up_score ||
        other.score > match.score)
      return;
    match.runner_up = other.pattern;
    match.runner_up_score = other.score;
  });
  return kept;
}

// One for each place, and none that is only a poorer pose of a match.
std::vector<Match> DistinctCut(const SearchResult& result) {
  constexpr double kSamePlace = 0.5;
  std::vector<Match> cut = KeepBest(result.cut, kSamePlace, SIZE_MAX);
  VisitOverlaps(cut, result.matches, kSamePlace, [](Match& match, const Match& other) {
    if (other.score >= match.score) match.score = -1;
  });
  cut.erase(std::remove_if(cut.begin(), cut.end(), [](auto& match) { return match.score < 0; }),
            cut.end());
  return cut;
}

}  // namespace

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
  return pyramids_.try_emplace(mix, gray, contrast_).first->second;
}

ColorImage& Scene::ColorsOf(const ColorBinning& binning) {
  return colors_.try_emplace({binning.sectors, binning.vivid_from}, crop_, binning).first->second;
}

SearchResult Scene::FindOne(const Pattern& pattern, const Query& query,
                            const std::optional<ColorQuery>& color) {
  Pyramid& pyramid = PyramidOf(pattern.mix);
  if (!color) return Search(pyramid, area_, *pattern.model, query, nullptr);
  ColorImage& colors = ColorsOf(pattern.binning);
  if (color->features == Features::kColor) {
    return {LocateColors(colors, pyramid[0], area_, pattern.shares, color->strategy,
                         pattern.window_width, pattern.window_height, query),
            {}};
  }
  const Model& model = *pattern.model;
  if (color->features == Features::kBoth) {
    const SpectrumScorer scorer(colors, pattern.shares, model, query.angles, color->strategy,
                                color->weight);
    return Search(pyramid, area_, model, query, &scorer);
  }
  SearchResult result = Search(pyramid, area_, model, query, nullptr);
  const ColorTarget target(pattern.shares, pattern.binning.sectors);
  for (Match& match : result.matches)
    match.color_score = ScoreFootprint(colors, target, model, match.footprint.pose);
  return result;
}

SearchResult Scene::Find(const std::vector<Pattern>& patterns, Query query,
                         const std::optional<ColorQuery>& color) {
  const auto [x, y] = area_.origin();
  if (auto& box = query.around)
    box = Box{box->left - x, box->top - y, box->right - x, box->bottom - y};
  const size_t most = query.max_matches;
  // Another pattern may take some of one pattern's best places.
  if (patterns.size() > 1 && most > 1) query.max_matches = SIZE_MAX;
  SearchResult all;
  for (size_t i = 0; i < patterns.size(); ++i) {
    const SearchResult one = FindOne(patterns[i], query, color);
    const auto append = [&](const std::vector<Match>& from, std::vector<Match>& to) {
      for (Match match : from) {
        match.pattern = i;
        match.footprint.pose.x += area_.origin().x;
        match.footprint.pose.y += area_.origin().y;
        to.push_back(match);
      }
    };
    append(one.matches, all.matches);
    append(one.cut, all.cut);
    all.is_reliable &= one.is_reliable;
  }
  if (patterns.size() > 1) all.matches = ShareOut(all.matches, query.max_overlap, most);
  if (!all.cut.empty()) all.cut = DistinctCut(all);
  return all;
}

}  // namespace graticule::match
