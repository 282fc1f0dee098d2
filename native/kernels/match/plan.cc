#include "kernels/match/plan.h"

namespace graticule::match {
namespace {

// A higher score than this earns no coarser plan, whose false peaks could make it the slower one.
constexpr double kUsualScore = 0.8;
// Every second position is enough for a level that scores this much between them.
constexpr double kSmooth = 0.66;

// Where a true instance may score too little, clutter can pull its peak away. Many samples bear a
// lower score than few.
bool IsTrusted(const Job& job, Plan plan) {
  const Level& level = job.model.levels[plan.level];
  if (level.count * level.share < 15) return false;
  const double score = level.ScoreFor(std::clamp(job.min_score, kLowestExact, kUsualScore));
  return score * level.grid_scores[plan.step - 1] >=
         std::clamp(2.45 / std::sqrt(level.count), 0.235, 0.34);
}

}  // namespace

double Job::ShapeFor(double total, double ceiling) const {
  if (!color) return total;
  const double weight = color->Weight(), least = query.min_score / 2;
  const double lacking = total - weight * ceiling;
  if (ceiling < least || lacking > 1 - weight + 1e-9) return 2;
  return std::clamp(weight < 1 ? lacking / (1 - weight) : 0, least, 1.0);
}

double Job::WantedAt(size_t index, double shape) const {
  if (index == 0 || shape > 1) return shape;
  const Level& level = model.levels[index];
  return level.ScoreFor(shape) * level.refined_score - Margin();
}

std::vector<Plan> PlansFor(const Job& job) {
  const auto& levels = job.model.levels;
  std::vector<Plan> plans;
  for (size_t index = levels.size(); index-- > 0;) {
    const Level& level = levels[index];
    const bool is_smooth = index > 0 && !IsMeagre(level) && level.grid_scores[1] >= kSmooth;
    if (is_smooth && IsTrusted(job, {index, 2})) plans.push_back({index, 2});
    plans.push_back({index, 1});
  }
  while (plans.size() > 1 && CostOf(job, plans[1]) < kLongestScan) {
    const bool has_cheap_better = IsMeagre(levels[plans[0].level]) && plans[1].step == 2;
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
    // Of a mask, only the rim is sure to be inside.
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
