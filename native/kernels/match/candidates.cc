#include "kernels/match/candidates.h"

#include <atomic>
#include <limits>
#include <numeric>
#include <tuple>

#include "kernels/core/parallel.h"
#include "kernels/match/flaws.h"
#include "kernels/match/sample.h"

namespace graticule::match {
namespace {

// Nearly every place has a coarse peak of this score by chance. However low min_score is, lower
// peaks are passed over, unless an instance of kLowestReliableScore could give one.
constexpr double kChanceScore = 0.25;
constexpr double kLowestPeak = 0.01;
// What refining a peak's pose may add to its colour score.
constexpr double kUnrefinedColor = 0.06;
// A peak is dropped if one at the next angle scores this much more; the second applies to a level
// with few samples. To derive them again, lower them until the recall suite misses a ring or gear.
constexpr float kAngleLead = 0.02f, kFewSamplesAngleLead = 0.1f;
// At a level with few samples, refinement turns a peak by at most this many angle steps, so that
// the ranges of neighbouring angles just overlap.
constexpr double kOwnAngleSteps = 0.6;
// A peak that falls under this score within half a pixel is too narrow to fit a parabola to.
constexpr double kNarrowPeakScore = 0.6;
// The top of that parabola scores up to this much more than a refined pose, whose interpolation
// blurs; and at most the second, as the scan's weights are rounded.
constexpr double kVertexGain = 0.03, kHighestScanScore = 0.98;
// A window's range may come from a few specks, so the scan passes over only those that vary this
// many times less than an instance of min_contrast would.
constexpr double kContrastSlack = 4;
// What all peaks would cost is estimated from one tile in seven, or from all if they are few, and
// from some peaks of each.
constexpr size_t kTilesPerSample = 7, kFewTiles = 14, kMostSampledTiles = 64, kSampledPeaks = 16;
constexpr double kUnlimited = std::numeric_limits<double>::infinity();
// A scan of only some rows lowers its threshold by this many of their standard errors.
constexpr double kRowErrors = 2;
// The cycles that any scan takes to set up.
constexpr double kSetUpCycles = 2e5;

// The cycles, by a profile, to refine a peak at its own level and a candidate at the next ones.
size_t PeakCost(const Level& level) { return 12 * level.count + 2500; }
size_t CandidateCost(const Level& level) { return 60 * level.count + 5000; }

// Drops the peaks that a neighbour at the next angle beats by more than `lead`. Near ties are kept:
// a round part gives them, and only refinement can tell its angle from its faint marks.
void SuppressAcrossAngles(std::vector<Peak>& peaks, const Bank& bank, double angle_step,
                          float lead) {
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
        bank_(BankOf(job.model, index_, job.query.angles, plan.row_step)),
        row_error_(RowSamplingError(level_, plan)),
        floor_(index_ == 0 && plan.reliability == Reliability::kPoor ? kChanceScore : kLowestPeak),
        keeps_angles_(index_ > 0 && HasFewSamples(level_)) {}

  // Nothing if the peaks would take more than `budget` cycles to refine.
  std::optional<std::vector<Candidate>> Run(double budget) {
    const std::vector<Tile> tiles = TilesOver(CentresAt(job_, index_), step_, *bank_);
    std::vector<std::optional<std::vector<Peak>>> peaks(tiles.size());
    if (budget < kUnlimited) {
      EstimateFromSample(tiles, budget, peaks);
      // A sample of the tiles can be off by a factor of two.
      if (estimate_ > (tiles.size() > kFewTiles ? 2 : 1) * budget) return std::nullopt;
    }
    std::vector<std::vector<Candidate>> found(tiles.size());
    std::atomic<uint64_t> spent{0};
    ParallelFor(tiles.size(), 1, [&](size_t i, size_t) {
      if (spent > budget) return;
      const std::vector<Peak> own = peaks[i] ? std::move(*peaks[i]) : PeaksIn(tiles[i]);
      for (const Peak& peak : own) RefinePeak(peak, found[i]);
      spent += own.size() * PeakCost(level_) + found[i].size() * CandidateCost(level_);
    });
    if (spent > budget) {
      // A sample that foresaw nothing like this says nothing about the whole.
      estimate_ = estimate_ > budget / 2 ? std::max(estimate_, budget) : kUnlimited;
      return std::nullopt;
    }
    std::vector<Candidate> all;
    for (const auto& some : found) all.insert(all.end(), some.begin(), some.end());
    return all;
  }

  // After Run has given nothing: the cycles that refining all peaks would take.
  double estimate() const { return estimate_; }

 private:
  // Scans some tiles and refines a few of their peaks, so that a hopeless level is given up early.
  void EstimateFromSample(const std::vector<Tile>& tiles, double budget,
                          std::vector<std::optional<std::vector<Peak>>>& peaks) {
    const size_t stride =
        tiles.size() > kFewTiles ? std::max(kTilesPerSample, tiles.size() / kMostSampledTiles) : 1;
    const size_t count = (tiles.size() + stride - 1) / stride;
    const auto sampled = [&](size_t k) {
      return std::min(k * stride + static_cast<size_t>(Jitter(k) * stride), tiles.size() - 1);
    };
    std::vector<double> costs(count);
    ParallelFor(count, 1, [&](size_t k, size_t) {
      const std::vector<Peak>& own = peaks[sampled(k)].emplace(PeaksIn(tiles[sampled(k)]));
      costs[k] = own.size() * PeakCost(level_);
      // Few peaks cost little, whatever becomes of them.
      if (own.size() * (PeakCost(level_) + CandidateCost(level_)) < budget / tiles.size()) return;
      const size_t tried = std::min(own.size(), kSampledPeaks);
      std::vector<Candidate> found;
      for (size_t i = 0; i < tried; ++i) RefinePeak(own[i * own.size() / tried], found);
      costs[k] += static_cast<double>(own.size()) / std::max<size_t>(tried, 1) * found.size() *
                  CandidateCost(level_);
    });
    estimate_ = std::accumulate(costs.begin(), costs.end(), 0.0) * tiles.size() /
                std::max<size_t>(count, 1);
  }

  Box Around(double left, double top, double right, double bottom) const {
    return {PixelAt(left - 1), PixelAt(top - 1), PixelAt(right + 1), PixelAt(bottom + 1)};
  }

  double PixelAt(double position) const { return FromLevel(position * step_, index_); }

  double ColorBoundIn(const Box& box) const { return job_.color ? job_.color->UpperBound(box) : 1; }

  // What a peak has to score beside a colour score of `color_bound`, if an ideal one scores
  // `ideal`.
  float PeakThreshold(double color_bound, double ideal) const {
    const double shape = job_.ShapeScoreFor(job_.min_score, color_bound);
    const auto least = [&](double score) {
      const double expected = level_.ScoreFor(score) * ideal;
      return expected - job_.Margin() - kRowErrors * row_error_ * (1 - expected * expected);
    };
    return shape > 1 ? kUnreachable
                     : std::max({floor_, least(shape),
                                 std::min(least(kLowestReliableScore), kChanceScore)});
  }

  ScanLimits LimitsFor(double color_bound) const {
    const double gain = job_.query.min_contrast / job_.model.contrast / kContrastSlack;
    // Turning an unblurred template interpolates it, which costs its finest detail.
    const double on_grid = level_.grid_scores[step_ - 1] * (index_ == 0 ? level_.refined_score : 1);

    const double at_top =
        level_.grid_scores[0] < kNarrowPeakScore
            ? on_grid
            : level_.turned_score * std::min(kHighestScanScore, level_.refined_score + kVertexGain);
    return {PeakThreshold(color_bound, on_grid), PeakThreshold(color_bound, at_top),
            static_cast<float>(level_.deviation * gain * job_.pyramid.Gain(index_)),
            job_.pyramid.IsDeep()};
  }

  std::vector<Peak> PeaksIn(const Tile& tile) const {
    const Box box = Around(tile.x, tile.y, tile.x + tile.width - 1, tile.y + tile.height - 1);
    const double reach = std::hypot(job_.model.half.x, job_.model.half.y);
    if (!job_.area.Touches(
            {box.left - reach, box.top - reach, box.right + reach, box.bottom + reach}))
      return {};
    const ScanLimits limits = LimitsFor(ColorBoundIn(box));
    if (limits.min_score > 1) return {};
    std::vector<Peak> peaks;
    ScanTile(job_.pyramid[index_], *bank_, tile, limits, peaks);
    SuppressAcrossAngles(peaks, *bank_, level_.angle_step,
                         keeps_angles_ ? kFewSamplesAngleLead : kAngleLead);
    return peaks;
  }

  // The best of the nine starts within half a pixel, for a peak that is too narrow to climb.
  Pose BestPhase(const Pose& start) const {
    const Samples& samples = level_.subset.count > 0 ? level_.subset : level_;
    Pose best = start;
    double best_score = -1;
    for (int i = 0; index_ == 0 && level_.IsFineGrained() && i < 9; ++i) {
      const Pose trial{start.x + (i % 3 - 1) / 2.0, start.y + (i / 3 - 1) / 2.0, start.angle};
      const double score = Compare(job_.pyramid[0], samples, trial, Interpolation::kLinear).score;
      if (score <= best_score) continue;
      best = trial;
      best_score = score;
    }
    return best;
  }

  void RefinePeak(const Peak& peak, std::vector<Candidate>& found) const {
    const Pose start{PixelAt(peak.x + peak.shift_x), PixelAt(peak.y + peak.shift_y),
                     NearestAllowed(job_.query.angles, bank_->angles[peak.angle])};
    double color_bound = ColorBoundIn(Around(peak.x, peak.y, peak.x, peak.y));
    if (job_.color) {
      const auto passes = [&](const ScanLimits& limits) {
        return peak.score >= limits.min_score && peak.top >= limits.min_top;
      };
      if (!passes(LimitsFor(color_bound))) return;
      color_bound = std::min(color_bound, job_.color->Estimate(start) + kUnrefinedColor);
      if (!passes(LimitsFor(color_bound))) return;
    }
    const auto wanted = [&] {
      return job_.ThresholdAt(index_, job_.ShapeScoreFor(job_.min_score, color_bound));
    };
    const AngleRanges& angles = job_.query.angles;
    const auto turned_by = [&](double steps) {
      return NearestAllowed(angles, start.angle + steps * level_.angle_step);
    };
    const AngleRanges own =
        keeps_angles_ ? AngleRanges{{turned_by(-kOwnAngleSteps), turned_by(kOwnAngleSteps)}}
                      : AngleRanges{};
    Refined refined = Refine(job_.pyramid, job_.model, index_, {BestPhase(start)},
                             keeps_angles_ ? own : angles, wanted());
    if (refined.score < wanted()) return;
    refined.pose.angle = NearestAllowed(angles, refined.pose.angle);
    if (job_.color) color_bound = std::min(color_bound, job_.color->Estimate(refined.pose));
    if (refined.score < wanted()) return;
    found.push_back({refined, index_, color_bound});
  }

  const Job& job_;
  const size_t index_;
  const int32_t step_;
  const Level& level_;
  const std::shared_ptr<const Bank> bank_;
  const double row_error_;
  // The lowest threshold. If even level 0 is poor, a threshold by the model would let every place
  // pass.
  const double floor_;
  // With few samples the best angle is unreliable, so each scanned angle is refined on its own.
  const bool keeps_angles_;
  double estimate_ = 0;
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

// All over a ramp the scan's scores differ by less than their rounding, so its peaks lie anywhere,
// and only faint detail marks the true place. Refinement sees that detail, so it is started from
// every position, at the best candidate's angle, and the best few results are added.
void AddBestOfPlateau(const Job& job, size_t index, std::vector<Candidate>& found) {
  constexpr size_t kKept = 32;
  const auto is_better = [](const Candidate& a, const Candidate& b) {
    return a.found.score > b.found.score;
  };
  const auto keep_best = [&](std::vector<Candidate>& some) {
    std::stable_sort(some.begin(), some.end(), is_better);
    some.resize(std::min(some.size(), kKept));
  };
  const Candidate best = *std::min_element(found.begin(), found.end(), is_better);
  const Box box = CentresAt(job, index);
  std::vector<std::vector<Candidate>> rows(
      static_cast<size_t>(std::max(box.bottom - box.top + 1, 0.0)));
  ParallelFor(rows.size(), 1, [&](size_t row, size_t) {
    std::vector<Candidate> some;
    for (double x = box.left; x <= box.right; ++x) {
      const Pose start{FromLevel(x, index), FromLevel(box.top + row, index), best.found.pose.angle};
      const Refined refined =
          Refine(job.pyramid, job.model, index, {start}, job.query.angles, best.found.score);
      if (refined.score > best.found.score) some.push_back({refined, index, 1});
    }
    keep_best(some);
    rows[row] = std::move(some);
  });
  std::vector<Candidate> all;
  for (const auto& some : rows) all.insert(all.end(), some.begin(), some.end());
  keep_best(all);
  found.insert(found.end(), all.begin(), all.end());
}

// What a finer plan may cost beside the cheapest so far. It also finds more of the places that
// barely reach min_score, so it may cost several times as much while that takes no time to speak
// of.
double Allowance(double least_cost) {
  constexpr double kTimes = 8, kShortSearch = 6e8;
  return std::max(least_cost, std::min(kTimes * least_cost, kShortSearch));
}

}  // namespace

// A finer plan mostly has far fewer false peaks, so it is tried once those of a coarser one cost
// more than its scan. Where the peaks are true, as all over a ramp, it has more, and the coarser
// one is taken after all.
Candidates FindCandidates(const Job& job) {
  const std::vector<Plan> plans = PlansFor(job);
  job.pyramid.BuildUpTo(plans[0].level);
  const auto finished = [&](Plan plan, std::vector<Candidate> found) {
    return Candidates{Distinct(std::move(found), job.model.half, 0.5 * (1 << plan.level)),
                      plan.reliability};
  };
  Plan cheapest = plans[0];
  double least_cost = kUnlimited;
  for (size_t i = 0; i < plans.size() && CostOf(job, plans[i]) < Allowance(least_cost); ++i) {
    const double scan_cost = CostOf(job, plans[i]);
    const double finer =
        i + 1 < plans.size() ? CostOf(job, plans[i + 1]) + kSetUpCycles : kUnlimited;
    LevelScan scan(job, plans[i]);
    auto found = scan.Run(std::min(finer, Allowance(least_cost) - scan_cost));
    if (found) return finished(plans[i], std::move(*found));
    if (scan_cost + scan.estimate() >= least_cost) continue;
    cheapest = plans[i];
    least_cost = scan_cost + scan.estimate();
  }
  std::vector<Candidate> found = *LevelScan(job, cheapest).Run(kUnlimited);
  if (cheapest.level > 0 && !found.empty() && SlideOf(job.model))
    AddBestOfPlateau(job, cheapest.level, found);
  return finished(cheapest, std::move(found));
}

}  // namespace graticule::match
