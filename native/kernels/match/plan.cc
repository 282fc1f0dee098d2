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

// A fair plan is one in which the instance scores this much. It lies between what white noise
// scores at level 1, 0.17 to 0.22, which is enough, and what a check of 3 px does, 0.12, which is
// not.
constexpr double kLeastFairScore = 0.15;
// A fair plan gives way to a finer one that takes at most this many cycles, about two seconds, or
// that much for each five megapixels. A poor one gives way to one that takes a few seconds for
// each.
constexpr double kLongestScan = 6e9;
constexpr double kFairCyclesPerPixel = 1200, kPoorCyclesPerPixel = 12000;
// Cycles that nobody waits for.
constexpr double kQuickScan = 3e7;
// A scan of more cycles than this compares only some of the template's rows.
constexpr double kLongestFullScan = 1e9;
// It keeps so many samples that a true instance scores this many standard errors: two go to the
// threshold's margin, and the rest keep chance peaks rare.
constexpr double kSampledScanErrors = 7.5;
// Neighbouring samples of a blurred level are alike, so it takes this many to count as one.
constexpr double kBlurredSamplesPerIndependent = 2;
// It also keeps this many rows, and this many samples for each unit of kurtosis.
constexpr double kFewestRows = 8, kRowSamplesPerKurtosis = 128;

// The least that an instance which reaches min_score is expected to score in a scan.
double ExpectedScore(const Job& job, Plan plan) {
  const Level& level = job.model.levels[plan.level];
  return level.ScoreFor(std::clamp(job.min_score, kLowestReliableScore, kHighestPlannedScore)) *
         level.grid_scores[plan.step - 1];
}

Reliability ReliabilityOf(const Job& job, Plan plan) {
  const Level& level = job.model.levels[plan.level];
  const double score = ExpectedScore(job, plan);
  const double chance = kChanceErrors / std::sqrt(level.count);
  if (level.count * level.share < kFewestEffectiveSamples) return Reliability::kPoor;
  if (score >= std::clamp(chance, kLeastTrustedScore, kAlwaysTrustedScore))
    return Reliability::kTrusted;
  return score >= std::max(chance, kLeastFairScore) ? Reliability::kFair : Reliability::kPoor;
}

Plan PlanOf(const Job& job, size_t index, int32_t step) {
  const Level& level = job.model.levels[index];
  Plan plan{index, step};
  // Turning an unblurred template interpolates it, which costs its finest detail.
  const double score = ExpectedScore(job, plan) * (index == 0 ? level.refined_score : 1);
  if (index > 0) {
    plan.reliability = ReliabilityOf(job, plan);
  } else if (level.grid_scores[0] < kLeastFairScore && !HasFewSamples(level)) {
    plan.reliability = Reliability::kPoor;
  }
  if (CostOf(job, plan) < kLongestFullScan) return plan;
  const double independent = std::pow(kSampledScanErrors / std::max(score, 0.01), 2);
  const double samples = std::max(independent * (index > 0 ? kBlurredSamplesPerIndependent : 1),
                                  kRowSamplesPerKurtosis * level.kurtosis);
  const double rows = 2 * std::min(level.half.x, level.half.y) + 1;
  plan.row_step = std::max(1.0, std::min(level.count / samples, rows / kFewestRows));
  return plan;
}

// Whether a plan that is not trusted should give way to the next finer one.
bool IsWorthReplacing(const Job& job, Plan plan, Plan finer) {
  if (CostOf(job, {finer.level, finer.step}) < kLongestScan) return true;
  const double per_pixel = ScanCost(job.model, finer.level, job.query.angles, finer.row_step) /
                           std::pow(finer.step << finer.level, 2);
  if (plan.reliability != Reliability::kPoor) return per_pixel < kFairCyclesPerPixel;
  return per_pixel < kPoorCyclesPerPixel || CostOf(job, finer) < kLongestScan;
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
    if (is_smooth && ReliabilityOf(job, {index, 2}) == Reliability::kTrusted)
      plans.push_back(PlanOf(job, index, 2));
    plans.push_back(PlanOf(job, index, 1));
  }
  while (plans.size() > 1 && IsWorthReplacing(job, plans[0], plans[1])) {
    // Every second position of the next level costs about the same, and has more samples.
    const bool has_cheap_better = HasFewSamples(levels[plans[0].level]) && plans[1].step == 2;
    // Around one place the finer scan costs little, and it also finds what is mostly hidden.
    const bool is_quick = job.query.around && CostOf(job, plans[1]) < kQuickScan;
    if (plans[0].reliability == Reliability::kTrusted && !has_cheap_better && !is_quick) break;
    plans.erase(plans.begin());
  }
  return plans;
}

double CostOf(const Job& job, Plan plan) {
  const Box box = CentresAt(job, plan.level);
  const double positions = std::max((box.right - box.left) / plan.step + 1, 16.0) *
                           std::max((box.bottom - box.top) / plan.step + 1, 4.0);
  return positions * ScanCost(job.model, plan.level, job.query.angles, plan.row_step);
}

double RowSamplingError(const Level& level, Plan plan) {
  return std::sqrt((plan.row_step - 1.0) / level.count);
}

Box CentresAt(const Job& job, size_t index) {
  const Level& level = job.model.levels[index];
  Box box = job.centres.value_or(job.area.bounds());
  if (!job.centres) {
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
