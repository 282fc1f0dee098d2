#include "kernels/match/plan.h"

namespace graticule::match {
namespace {

// Plans are chosen as if min_score were at most this. A higher one would allow a coarser plan,
// whose many false peaks could make it the slower one.
constexpr double kHighestPlannedScore = 0.8;
// Every second position is enough for a level that scores this much halfway between them.
constexpr double kSmoothScore = 0.66;

// A level is scanned only if a true instance stands out from chance there. The correlation of n
// unrelated samples has a standard error of 1 / sqrt(n), so the instance has to score some
// multiple of that. Real clutter is not independent from pixel to pixel, so more samples stop
// helping at about 110, which gives the floor; the cap applies under about 50. To derive these
// again, lower each until the recall suite misses a part.
constexpr double kChanceErrors = 2.45;
constexpr double kLeastTrustedScore = 0.235;
constexpr double kAlwaysTrustedScore = 0.34;
// The least that a level's samples, times its share of the template's variance, may come to.
constexpr double kFewestEffectiveSamples = 15;

// The margin of every coarse threshold. Under kWholePartScore, some of an instance may be hidden,
// which the model does not predict, so the margin grows down to kLowestReliableScore. To derive
// these again, lower them until the recall suite misses a part.
constexpr double kLeastMargin = 0.03;
constexpr double kWholePartScore = 0.75;
constexpr double kMarginPerScore = 0.15;

// Whether an instance that reaches min_score is sure to give a peak of its own in this scan.
bool IsTrusted(const Job& job, Plan plan) {
  const Level& level = job.model.levels[plan.level];
  if (level.count * level.share < kFewestEffectiveSamples) return false;
  const double score =
      level.ScoreFor(std::clamp(job.min_score, kLowestReliableScore, kHighestPlannedScore));
  const double chance = kChanceErrors / std::sqrt(level.count);
  return score * level.grid_scores[plan.step - 1] >=
         std::clamp(chance, kLeastTrustedScore, kAlwaysTrustedScore);
}

}  // namespace

double Job::Margin() const {
  const double hidden =
      kWholePartScore - std::clamp(min_score, kLowestReliableScore, kWholePartScore);
  return kLeastMargin + kMarginPerScore * hidden;
}

double Job::ShapeScoreFor(double total, double color_bound) const {
  if (!color) return total;
  const double weight = color->Weight(), least = query.min_score / 2;
  const double lacking = total - weight * color_bound;
  if (color_bound < least || lacking > 1 - weight + 1e-9) return kUnreachable;
  return std::clamp(weight < 1 ? lacking / (1 - weight) : 0, least, 1.0);
}

double Job::ThresholdAt(size_t index, double shape) const {
  if (index == 0 || shape > 1) return shape;
  const Level& level = model.levels[index];
  return level.ScoreFor(shape) * level.refined_score - Margin();
}

std::vector<Plan> PlansFor(const Job& job) {
  const auto& levels = job.model.levels;
  std::vector<Plan> plans;
  for (size_t index = levels.size(); index-- > 0;) {
    const Level& level = levels[index];
    const bool is_smooth =
        index > 0 && !HasFewSamples(level) && level.grid_scores[1] >= kSmoothScore;
    if (is_smooth && IsTrusted(job, {index, 2})) plans.push_back({index, 2});
    plans.push_back({index, 1});
  }
  while (plans.size() > 1 && CostOf(job, plans[1]) < kLongestScan) {
    // Every second position of the next level costs about the same, and has more samples.
    const bool has_cheap_better = HasFewSamples(levels[plans[0].level]) && plans[1].step == 2;
    if (IsTrusted(job, plans[0]) && !has_cheap_better) break;
    plans.erase(plans.begin());
  }
  return plans;
}

double CostOf(const Job& job, Plan plan) {
  const Box box = CentresAt(job, plan.level);
  const double positions = std::max((box.right - box.left) / plan.step + 1, 16.0) *
                           std::max((box.bottom - box.top) / plan.step + 1, 4.0);
  return positions * ScanCost(job.model, plan.level, job.query.angles);
}

Box CentresAt(const Job& job, size_t index) {
  const Level& level = job.model.levels[index];
  Box box = job.query.around.value_or(job.area.bounds());
  if (!job.query.around) {
    Offset least{1e9, 1e9};
    for (const double angle : AnglesOf(job.query.angles, level.angle_step)) {
      const Offset reach = Turn(angle).Reach(level.half);
      least = {std::min(least.x, reach.x), std::min(least.y, reach.y)};
    }
    // The box of a masked template may hang over the edge, so its centre can be anywhere.
    const bool is_whole = job.model.levels[0].count == 4 * job.model.half.x * job.model.half.y;
    const double scale = is_whole ? 1 << index : 0;
    const double x = std::max(0.0, least.x - 2) * scale, y = std::max(0.0, least.y - 2) * scale;
    box = {box.left + x, box.top + y, box.right - x, box.bottom - y};
  }
  return {std::floor(ToLevel(box.left, index)), std::floor(ToLevel(box.top, index)),
          std::ceil(ToLevel(box.right, index)), std::ceil(ToLevel(box.bottom, index))};
}

std::vector<Tile> TilesOver(const Box& positions, int32_t step, const Bank& bank) {
  const int32_t left = std::floor(positions.left / step), top = std::floor(positions.top / step);
  const int32_t right = std::ceil(positions.right / step) + 1;
  const int32_t bottom = std::ceil(positions.bottom / step) + 1;
  // Each tile prepares the template's reach around it as well, so a wide reach wants large ones.
  const int32_t width = 128 / step * (1 + bank.reach.x / 96), height = 48 * (1 + bank.reach.y / 48);
  std::vector<Tile> tiles;
  for (int32_t y = top; y < bottom; y += height) {
    for (int32_t x = left; x < right; x += width) {
      tiles.push_back({x, y, std::min(width, right - x), std::min(height, bottom - y), step});
    }
  }
  return tiles;
}

}  // namespace graticule::match
