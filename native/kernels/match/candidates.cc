#include "kernels/match/candidates.h"

#include <atomic>
#include <tuple>

#include "kernels/core/parallel.h"
#include "kernels/match/sample.h"

namespace graticule::match {
namespace {

// Taken off every coarse threshold, for what the model of the losses leaves out.
constexpr double kMargin = 0.03;
// A scan of more cycles than this is not started while a coarser level exists.
constexpr double kLongestScan = 6e9;
// For a search below kLowestExact, coarse peaks under kChance are still passed over: nearly every
// place has one.
constexpr double kLowestExact = 0.6, kChance = 0.25;
// A peak yields to one at the next angle only if that is clearly better. Near ties are how a round
// part looks, and its faint marks are judged after refinement.
constexpr float kClearLead = 0.02f;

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

double CostOfScan(const Job& job, size_t level) {
  const Box box = CentresAt(job, level);
  const double positions =
      std::max(box.right - box.left + 1, 16.0) * std::max(box.bottom - box.top + 1, 4.0);
  return positions * ScanCost(job.model, level, job.query.angles);
}

// Where a true instance may score too little, clutter can pull its peak away. Many samples bear a
// lower score than few.
bool IsTrusted(const Level& level) {
  if (level.count * level.share < 15) return false;
  return level.ScoreFor(0.8) * level.grid_score >=
         std::clamp(2.6 / std::sqrt(level.count), 0.22, 0.36);
}

// Depends on the template, not on the score asked for, so that raising that never costs time.
size_t FirstLevel(const Job& job) {
  const auto& levels = job.model.levels;
  size_t level = levels.size() - 1;
  while (level > 0 && !IsTrusted(levels[level]) && CostOfScan(job, level - 1) < kLongestScan) {
    --level;
  }
  return level;
}

// Drops the peaks that a neighbour at the next angle clearly beats.
void ThinOut(std::vector<Peak>& peaks, const Bank& bank, double angle_step) {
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
      if (other->score > peak.score + kClearLead) is_beaten[i] = true;
      if (peak.score > other->score + kClearLead) is_beaten[other - peaks.begin()] = true;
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
  LevelScan(const Job& job, size_t index)
      : job_(job),
        index_(index),
        level_(job.model.levels[index]),
        bank_(BankOf(job.model, index, job.query.angles)) {}

  // Nothing if the peaks would take more than `budget` cycles to follow up.
  std::optional<std::vector<Candidate>> Run(double budget) {
    const std::vector<Tile> tiles = TilesOver(CentresAt(job_, index_), *bank_);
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
    return {FromLevel(left - 1, index_), FromLevel(top - 1, index_), FromLevel(right + 1, index_),
            FromLevel(bottom + 1, index_)};
  }

  double CeilingIn(const Box& box) const { return job_.color ? job_.color->Ceiling(box) : 1; }

  double GridScoreFor(double ceiling) const {
    const double shape = job_.ShapeFor(job_.min_score, ceiling);
    const auto least = [&](double score) {
      return level_.ScoreFor(score) * level_.grid_score - kMargin;
    };
    return shape > 1 ? 2 : std::max({0.01, least(shape), std::min(least(kLowestExact), kChance)});
  }

  std::vector<Candidate> InTile(const Tile& tile) {
    const Box box = Around(tile.x, tile.y, tile.x + tile.width - 1, tile.y + tile.height - 1);
    const double reach = std::hypot(job_.model.half.x, job_.model.half.y);
    if (!job_.area.Touches(
            {box.left - reach, box.top - reach, box.right + reach, box.bottom + reach}))
      return {};
    const float min_score = GridScoreFor(CeilingIn(box));
    if (min_score > 1) return {};
    // A window's range may come from a few specks, so only far flatter ones are passed over.
    const double gain = job_.query.min_contrast / job_.model.contrast / 4;
    const float min_deviation = level_.deviation * gain * job_.pyramid.Gain(index_);
    std::vector<Peak> peaks;
    ScanTile(job_.pyramid[index_], *bank_, tile, {min_score, min_deviation}, peaks);
    ThinOut(peaks, *bank_, level_.angle_step);
    std::vector<Candidate> found;
    for (const Peak& peak : peaks) Follow(peak, found);
    spent_ += peaks.size() * (12 * level_.count + 2500) + found.size() * (60 * level_.count + 5000);
    return found;
  }

  // Unblurred texture can be so fine that half a pixel is already too far to climb from.
  Pose BestPhase(const Pose& start) const {
    Pose best = start;
    double best_score = -1;
    for (int i = 0; index_ == 0 && level_.grid_score < 0.7 && i < 9; ++i) {
      const Pose trial{start.x + (i % 3 - 1) / 2.0, start.y + (i / 3 - 1) / 2.0, start.angle};
      const double score = Compare(job_.pyramid[0], level_, trial, Interpolation::kLinear).score;
      if (score > best_score) best = trial, best_score = score;
    }
    return best;
  }

  void Follow(const Peak& peak, std::vector<Candidate>& found) const {
    const Pose start{FromLevel(peak.x, index_), FromLevel(peak.y, index_),
                     NearestAllowed(job_.query.angles, bank_->angles[peak.angle])};
    double ceiling = CeilingIn(Around(peak.x, peak.y, peak.x, peak.y));
    if (peak.score < GridScoreFor(ceiling)) return;
    const auto wanted = [&] {
      return job_.WantedAt(index_, job_.ShapeFor(job_.min_score, ceiling));
    };
    const Refined refined =
        Refine(job_.pyramid, job_.model, index_, BestPhase(start), job_.query.angles, wanted());
    if (refined.score < wanted()) return;
    if (job_.color) ceiling = std::min(ceiling, job_.color->Estimate(refined.pose));
    if (refined.score < wanted()) return;
    found.push_back({refined, index_, ceiling});
  }

  const Job& job_;
  const size_t index_;
  const Level& level_;
  const std::shared_ptr<const Bank> bank_;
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
  return level.ScoreFor(shape) * level.refined_score - kMargin;
}

std::vector<Tile> TilesOver(const Box& positions, const Bank& bank) {
  const int32_t left = positions.left, right = positions.right + 1;
  const int32_t top = positions.top, bottom = positions.bottom + 1;
  // Each tile prepares the template's reach around it as well, so a wide reach wants large ones.
  const int32_t width = 128 * (1 + bank.reach.x / 96), height = 48 * (1 + bank.reach.y / 48);
  std::vector<Tile> tiles;
  for (int32_t y = top; y < bottom; y += height) {
    for (int32_t x = left; x < right; x += width) {
      tiles.push_back({x, y, std::min(width, right - x), std::min(height, bottom - y)});
    }
  }
  return tiles;
}

std::vector<Candidate> FindCandidates(const Job& job) {
  size_t level = FirstLevel(job);
  job.pyramid.BuildUpTo(level);
  for (;; --level) {
    // A finer level has far fewer false peaks, so it is the better deal once they cost as much.
    const double finer = level > 0 ? CostOfScan(job, level - 1) : kLongestScan;
    const double longest = job.min_score < kLowestExact - 0.01 ? kLongestScan / 10 : kLongestScan;
    auto found = LevelScan(job, level).Run(finer < longest ? finer + 2e5 : 1e19);
    if (found) return Distinct(std::move(*found), job.model.half, 0.5 * (1 << level));
  }
}

}  // namespace graticule::match
