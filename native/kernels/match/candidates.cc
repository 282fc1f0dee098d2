#include "kernels/match/candidates.h"

#include <atomic>
#include <tuple>

#include "kernels/core/parallel.h"
#include "kernels/match/sample.h"

namespace graticule::match {
namespace {

// For a search below kLowestExact, coarse peaks under this are still passed over: nearly every
// place has one.
constexpr double kChance = 0.25;
// What refining a peak's pose may add to its colour score.
constexpr double kUnrefinedColor = 0.06;

// Drops the peaks that a neighbour at the next angle beats by more than `lead`. Near ties are how
// a round part looks, and its faint marks are judged after refinement.
void ThinOut(std::vector<Peak>& peaks, const Bank& bank, double angle_step, float lead) {
  const auto key = [](const Peak& peak) { return std::tuple(peak.angle, peak.y, peak.x); };
  std::sort(peaks.begin(), peaks.end(), [&](auto& a, auto& b) { return key(a) < key(b); });
  const size_t count = bank.angles.size();
  std::vector<bool> is_beaten(peaks.size());
  for (size_t i = 0; i < peaks.size(); ++i) {
    const Peak& peak = peaks[i];
    const size_t next = (peak.angle + 1) % count;
    const double turn = std::abs(AngleBetween(bank.angles[peak.angle], bank.angles[next]));
    if (next == peak.angle || turn > 1.01 * angle_step) continue;
    auto other = std::partition_point(peaks.begin(), peaks.end(), [&](const Peak& p) {
      return key(p) < std::tuple(next, peak.y - 1, peak.x - 1);
    });
    for (; other != peaks.end() && other->angle == next && other->y <= peak.y + 1; ++other) {
      if (std::abs(other->x - peak.x) > 1) continue;
      if (other->score > peak.score + lead) is_beaten[i] = true;
      if (peak.score > other->score + lead) is_beaten[other - peaks.begin()] = true;
    }
  }
  size_t kept = 0;
  for (size_t i = 0; i < peaks.size(); ++i) {
    if (!is_beaten[i]) peaks[kept++] = peaks[i];
  }
  peaks.resize(kept);
}

class LevelScan {
 public:
  LevelScan(const Job& job, Plan plan)
      : job_(job),
        index_(plan.level),
        step_(plan.step),
        level_(job.model.levels[index_]),
        bank_(BankOf(job.model, index_, job.query.angles)),
        keeps_angles_(index_ > 0 && IsMeagre(level_)) {}

  // Nothing if the peaks would take more than `budget` cycles to follow up.
  std::optional<std::vector<Candidate>> Run(double budget) {
    const std::vector<Tile> tiles = TilesOver(CentresAt(job_, index_), step_, *bank_);
    std::vector<std::vector<Candidate>> found(tiles.size());
    // A sample of the tiles goes first, so that a hopeless level is given up early.
    for (const bool is_sample : {true, false}) {
      const size_t sample_step = 7;
      const double allowed =
          is_sample && tiles.size() > 2 * sample_step ? 2 * budget / sample_step : budget;
      ParallelFor(tiles.size(), 1, [&](size_t i, size_t) {
        if ((i % sample_step == 0) == is_sample && spent_ <= allowed) found[i] = InTile(tiles[i]);
      });
      if (spent_ > allowed) return std::nullopt;
    }
    std::vector<Candidate> all;
    for (const auto& some : found) all.insert(all.end(), some.begin(), some.end());
    return all;
  }

 private:
  Box Around(double left, double top, double right, double bottom) const {
    return {PixelAt(left - 1), PixelAt(top - 1), PixelAt(right + 1), PixelAt(bottom + 1)};
  }

  double PixelAt(double position) const { return FromLevel(position * step_, index_); }

  double CeilingIn(const Box& box) const { return job_.color ? job_.color->Ceiling(box) : 1; }

  // What a peak has to score beside a colour score of `ceiling`, if an ideal one scores `ideal`.
  float LeastFor(double ceiling, double ideal) const {
    const double shape = job_.ShapeFor(job_.min_score, ceiling);
    const auto least = [&](double score) { return level_.ScoreFor(score) * ideal - job_.Margin(); };
    return shape > 1 ? 2 : std::max({0.01, least(shape), std::min(least(kLowestExact), kChance)});
  }

  ScanLimits LimitsFor(double ceiling) const {
    // A window's range may come from a few specks, so only far flatter ones are passed over.
    const double gain = job_.query.min_contrast / job_.model.contrast / 4;
    // Turning an unblurred template interpolates it, which costs its finest detail.
    const double on_grid = level_.grid_scores[step_ - 1] * (index_ == 0 ? level_.refined_score : 1);
    // No parabola tells how high a peak is that is narrower than a pixel.
    const double at_top = level_.grid_scores[0] < 0.6
                              ? on_grid
                              : level_.turned_score * std::min(0.98, level_.refined_score + 0.03);
    return {LeastFor(ceiling, on_grid), LeastFor(ceiling, at_top),
            static_cast<float>(level_.deviation * gain * job_.pyramid.Gain(index_))};
  }

  std::vector<Candidate> InTile(const Tile& tile) {
    const Box box = Around(tile.x, tile.y, tile.x + tile.width - 1, tile.y + tile.height - 1);
    const double reach = std::hypot(job_.model.half.x, job_.model.half.y);
    if (!job_.area.Touches(
            {box.left - reach, box.top - reach, box.right + reach, box.bottom + reach}))
      return {};
    const ScanLimits limits = LimitsFor(CeilingIn(box));
    if (limits.min_score > 1) return {};
    std::vector<Peak> peaks;
    ScanTile(job_.pyramid[index_], *bank_, tile, limits, peaks);
    ThinOut(peaks, *bank_, level_.angle_step, keeps_angles_ ? 0.1f : 0.02f);
    std::vector<Candidate> found;
    for (const Peak& peak : peaks) Follow(peak, found);
    spent_ += peaks.size() * (12 * level_.count + 2500) + found.size() * (60 * level_.count + 5000);
    return found;
  }

  Pose BestPhase(const Pose& start) const {
    Pose best = start;
    double best_score = -1;
    for (int i = 0; index_ == 0 && level_.IsFineGrained() && i < 9; ++i) {
      const Pose trial{start.x + (i % 3 - 1) / 2.0, start.y + (i / 3 - 1) / 2.0, start.angle};
      const double score = Compare(job_.pyramid[0], level_, trial, Interpolation::kLinear).score;
      if (score > best_score) best = trial, best_score = score;
    }
    return best;
  }

  void Follow(const Peak& peak, std::vector<Candidate>& found) const {
    const Pose start{PixelAt(peak.x + peak.shift_x), PixelAt(peak.y + peak.shift_y),
                     NearestAllowed(job_.query.angles, bank_->angles[peak.angle])};
    double ceiling = CeilingIn(Around(peak.x, peak.y, peak.x, peak.y));
    if (job_.color) {
      const auto passes = [&](const ScanLimits& limits) {
        return peak.score >= limits.min_score && peak.top >= limits.min_top;
      };
      if (!passes(LimitsFor(ceiling))) return;
      ceiling = std::min(ceiling, job_.color->Estimate(start) + kUnrefinedColor);
      if (!passes(LimitsFor(ceiling))) return;
    }
    const auto wanted = [&] {
      return job_.WantedAt(index_, job_.ShapeFor(job_.min_score, ceiling));
    };
    const AngleRanges& angles = job_.query.angles;
    const auto aside = [&](double steps) {
      return NearestAllowed(angles, start.angle + steps * level_.angle_step);
    };
    const AngleRanges own = keeps_angles_ ? AngleRanges{{aside(-0.6), aside(0.6)}} : AngleRanges{};
    Refined refined = Refine(job_.pyramid, job_.model, index_, {BestPhase(start)},
                             keeps_angles_ ? own : angles, wanted());
    if (refined.score < wanted()) return;
    refined.pose.angle = NearestAllowed(angles, refined.pose.angle);
    if (job_.color) ceiling = std::min(ceiling, job_.color->Estimate(refined.pose));
    if (refined.score < wanted()) return;
    found.push_back({refined, index_, ceiling});
  }

  const Job& job_;
  const size_t index_;
  const int32_t step_;
  const Level& level_;
  const std::shared_ptr<const Bank> bank_;
  // The best angle at this level says little, so each scanned one is followed on its own.
  const bool keeps_angles_;
  std::atomic<uint64_t> spent_{0};
};

std::vector<Candidate> Distinct(std::vector<Candidate> all, Offset half, double tolerance) {
  std::stable_sort(all.begin(), all.end(),
                   [](auto& a, auto& b) { return a.found.score > b.found.score; });
  std::vector<Candidate> kept;
  Neighbours neighbours(tolerance);
  for (const Candidate& candidate : all) {
    bool is_known = false;
    neighbours.Around(candidate.found.pose, [&](size_t i) {
      is_known = is_known || IsSamePose(candidate.found.pose, kept[i].found.pose, half, tolerance);
    });
    if (is_known) continue;
    ThrowIfInterrupted();
    neighbours.Add(candidate.found.pose, kept.size());
    kept.push_back(candidate);
  }
  return kept;
}

}  // namespace

std::vector<Candidate> FindCandidates(const Job& job) {
  const std::vector<Plan> plans = PlansFor(job);
  job.pyramid.BuildUpTo(plans[0].level);
  for (size_t i = 0;; ++i) {
    const size_t level = plans[i].level;
    // A finer plan has far fewer false peaks, so it is the better deal once they cost as much.
    const double finer = i + 1 < plans.size() ? CostOf(job, plans[i + 1]) : kLongestScan;
    const double longest = job.min_score < kLowestExact - 0.01 ? kLongestScan / 10 : kLongestScan;
    auto found = LevelScan(job, plans[i]).Run(finer < longest ? finer + 2e5 : 1e19);
    if (found) return Distinct(std::move(*found), job.model.half, 0.5 * (1 << level));
  }
}

}  // namespace graticule::match
