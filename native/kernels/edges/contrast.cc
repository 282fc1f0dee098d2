#include "kernels/edges/contrast.h"

#include "kernels/core/parallel.h"

namespace graticule::edges {
namespace {

struct Step {
  double at;  // in samples
  float contrast;
};

// Finds the steps of one profile after another, reusing its memory.
class StepFinder {
 public:
  explicit StepFinder(const Settings& settings) : settings_(settings) {}

  // Every step of either polarity, in order, at its steepest sample.
  const std::vector<Step>& Find(Span<const float> levels) {
    levels_ = levels;
    if (contrast_.size() < levels.size) contrast_.resize(levels.size);
    ContrastCurve(levels, settings_, contrast_.data());
    steps_.clear();
    const int count = levels.size;
    for (int i = 0; i < count;) {
      i = std::abs(contrast_[i]) > settings_.min_contrast ? TakeLobe(i) : i + 1;
    }
    std::sort(steps_.begin(), steps_.end(), [](Step a, Step b) { return a.at < b.at; });
    return steps_;
  }

  // The peak of the gradient under a Gaussian, by Newton's method. Weighing the whole flank halves
  // the noise of a three-point parabola. The Gaussian narrows to keep clear of a neighbour.
  double Refine(size_t index) const {
    const Step step = steps_[index];
    double sigma = 0.5 + 0.5 * std::max(settings_.steepness, 2);
    if (index > 0) sigma = std::min(sigma, (step.at - steps_[index - 1].at) / 5);
    if (index + 1 < steps_.size()) sigma = std::min(sigma, (steps_[index + 1].at - step.at) / 5);
    sigma = std::max(sigma, 0.7);
    const int centre = step.at, radius = std::ceil(3.5 * sigma + 0.5);
    const int begin = std::max(centre - radius, 0);
    const int end = std::min<int>(centre + radius, levels_.size - 1);
    const double sign = step.contrast > 0 ? 1 : -1, precision = 1 / (sigma * sigma);
    const double decay = std::exp(-precision), leeway = settings_.Gap() + 1;
    double at = step.at;
    for (int round = 0; round < 12; ++round) {
      double t = begin + 0.5 - at, weight = 1, ratio = std::exp(-(t + 0.5) * precision);
      double mass = 0, moment = 0, spread = 0;
      for (int i = begin; i < end; ++i, t += 1, weight *= ratio, ratio *= decay) {
        const double slope = sign * (levels_[i + 1] - levels_[i]) * weight;
        if (std::isnan(slope)) continue;
        mass += slope;
        moment += slope * t;
        spread += slope * t * t;
      }
      if (!(mass > 0) || !std::isfinite(spread)) break;
      const double move = moment / std::max(mass - spread * precision, mass / 20);
      at = std::clamp(at + std::clamp(move, -0.7, 0.7), step.at - leeway, step.at + leeway);
      // Convergence is cubic, so what is left is under 0.0001.
      if (std::abs(move) < 0.03) break;
    }
    return at;
  }

 private:
  // Follows the contrast from `begin` over one peak, and gives the sample after it. A dip has to
  // be clear of the noise to part two peaks.
  int TakeLobe(int begin) {
    const int count = levels_.size;
    const float sign = contrast_[begin] > 0 ? 1 : -1, least = settings_.min_contrast;
    float peak = sign * contrast_[begin], valley = peak;
    int end = begin + 1, valley_at = begin;
    for (; end < count; ++end) {
      const float value = sign * contrast_[end], dip = std::max(least / 4, peak / 10);
      if (!(value > least * 0.75f)) break;
      if (value - valley > dip && peak - valley > dip) {
        end = valley_at + 1;
        break;
      }
      if (value > peak || value < valley) {
        peak = std::max(peak, value);
        valley = value;
        valley_at = end;
      }
    }
    Place(begin, end, sign, peak);
    return end;
  }

  void Place(int begin, int end, float sign, float peak) {
    const int last = levels_.size - 2, gap = settings_.Gap();
    const auto slope = [&](int i) { return sign * (levels_[i + 1] - levels_[i - 1]); };
    int best = begin;
    float best_score = -INFINITY;
    for (int i = std::max(begin - gap, 1); i <= std::min(end - 1 + gap, last); ++i) {
      // On an even ramp, the contrast tells where the middle is.
      const float score = slope(i) + (i >= begin && i < end ? sign * contrast_[i] / 8 : 0);
      if (score > best_score) best_score = score, best = i;
    }
    // The flank of an edge whose own windows leave the path.
    if (std::isnan(contrast_[best]) || !std::isfinite(peak)) return;
    const bool repeats = !steps_.empty() && steps_.back().contrast * sign > 0 &&
                         std::abs(steps_.back().at - best) < 2;
    if (!repeats) steps_.push_back({static_cast<double>(best), sign * peak});
  }

  const Settings& settings_;
  Span<const float> levels_;
  std::vector<float> contrast_;
  std::vector<Step> steps_;
};

void KeepSelected(const std::vector<Step>& steps, Select select, std::vector<size_t>& chosen) {
  if (chosen.size() < 2 || select == Select::kAll) return;
  const size_t first = chosen.front(), last = chosen.back();
  const size_t strongest = *std::max_element(chosen.begin(), chosen.end(), [&](size_t a, size_t b) {
    return std::abs(steps[a].contrast) < std::abs(steps[b].contrast);
  });
  chosen.assign(1, select == Select::kLast        ? last
                   : select == Select::kStrongest ? strongest
                                                  : first);
  if (select == Select::kFirstAndLast) chosen.push_back(last);
}

size_t PathGrain(const std::vector<Path>& paths) {
  return 1 + 4096 / static_cast<size_t>(paths.empty() ? 1 : paths.back().Length() + 32);
}

}  // namespace

void ContrastCurve(Span<const float> levels, const Settings& settings, float* contrast) {
  const int count = levels.size, reach = settings.Reach(), end = count - reach;
  std::fill_n(contrast, count, NAN);
  if (end <= reach) return;
  std::fill(contrast + reach, contrast + end, 0.0f);
  for (int k = settings.Gap(); k <= reach; ++k) {
    for (int i = reach; i < end; ++i) contrast[i] += levels[i + k] - levels[i - k];
  }
  const float width = settings.width;
  for (int i = reach; i < end; ++i) contrast[i] /= width;
}

std::vector<Edge> FindEdges(const Source& source, const std::vector<Path>& paths,
                            const Settings& settings) {
  const size_t grain = PathGrain(paths);
  std::vector<std::vector<Edge>> chunks(paths.size() / grain + 1);
  ParallelFor(paths.size(), grain, [&](size_t begin, size_t end) {
    Profile profile;
    StepFinder finder(settings);
    std::vector<size_t> chosen;
    std::vector<Edge>& edges = chunks[begin / grain];
    for (size_t p = begin; p < end; ++p) {
      profile.Read(source, paths[p], settings.Overlap());
      const std::vector<Step>& steps = finder.Find(profile.Levels());
      const double lead = profile.Lead(), length = paths[p].Length();
      const auto distance = [&](size_t i) {
        return (settings.subpixel ? finder.Refine(i) : steps[i].at) - lead;
      };
      chosen.clear();
      for (size_t i = 0; i < steps.size(); ++i) {
        const Polarity polarity = steps[i].contrast > 0 ? Polarity::kRising : Polarity::kFalling;
        if (settings.polarity != Polarity::kAny && settings.polarity != polarity) continue;
        // A closed path sees its seam twice. The odd margin keeps the cut off a likely edge.
        const double around = lead > 0 ? distance(i) + 0.37 : 0;
        if (around >= 0 && around < length) chosen.push_back(i);
      }
      KeepSelected(steps, settings.select, chosen);
      for (const size_t i : chosen) {
        const double along = distance(i);
        const Position point = paths[p].At(along < 0 && lead > 0 ? along + length : along);
        edges.push_back({static_cast<double>(p), point.x, point.y, along, steps[i].contrast});
      }
    }
  });
  std::vector<Edge> all;
  for (const auto& chunk : chunks) all.insert(all.end(), chunk.begin(), chunk.end());
  return all;
}

float PeakLevel(const Source& source, const std::vector<Path>& paths) {
  const size_t grain = PathGrain(paths);
  std::vector<float> peaks(paths.size() / grain + 1);
  ParallelFor(paths.size(), grain, [&](size_t begin, size_t end) {
    Profile profile;
    float peak = 0;
    for (size_t p = begin; p < end; ++p) {
      profile.Read(source, paths[p], 0);
      for (const float level : profile.Levels()) {
        if (std::isfinite(level)) peak = std::max(peak, std::abs(level));
      }
    }
    peaks[begin / grain] = peak;
  });
  return *std::max_element(peaks.begin(), peaks.end());
}

}  // namespace graticule::edges
