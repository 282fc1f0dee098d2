#include "kernels/match/search.h"

#include <unordered_set>

#include "kernels/core/parallel.h"
#include "kernels/match/candidates.h"
#include "kernels/match/edge.h"
#include "kernels/match/refine.h"

namespace graticule::match {
namespace {

// A candidate's pose is rough, so it counts as covered only this far past the allowed overlap.
constexpr double kOverlapSlack = 0.1;

// This many of the best candidates are refined before all others, to set the scores to beat.
constexpr size_t kFirstCandidates = 200;
// A candidate that comes this near a match, in the pixels of its level, is that match.
constexpr double kSamePoseDistance = 0.4;
// The thresholds that a search for only the best few matches tries first. One is skipped unless
// it is the second number above min_score.
constexpr double kTrialScores[] = {0.8, 0.6, 0.4}, kTrialLead = 0.1;
// After an untrusted scan, a match under this score is searched for again within this share of
// the template's shorter side.
constexpr double kExactScore = 0.995, kSecondLookReach = 0.25;
// In failed_at_, a candidate that has become a match.
constexpr double kFinished = -1;

// Refines candidates down to full resolution. One that overlaps a finished match has to beat that
// match's score, and once there are max_matches it has to beat the last of them, so most are
// dropped early. A dropped candidate is tried again if the match that it lost to is displaced.
class CandidateRefiner {
 public:
  CandidateRefiner(const Job& job, std::vector<Candidate> candidates)
      : job_(job),
        candidates_(std::move(candidates)),
        failed_at_(candidates_.size(), kUnreachable) {}

  SearchResult Run() {
    // The best candidate of each neighbourhood goes ahead of the others, and the very best first.
    std::unordered_set<int64_t> taken;
    const double cell = std::max(2.0, 2 * std::min(job_.model.half.x, job_.model.half.y));
    for (const size_t end : {kFirstCandidates, SIZE_MAX}) {
      RefineRound([&](size_t i) {
        const Pose& pose = candidates_[i].found.pose;
        return i < end && taken
                              .insert(std::llround(pose.y / cell) * (int64_t{1} << 32) +
                                      std::llround(pose.x / cell))
                              .second;
      });
    }
    while (RefineRound([](size_t) { return true; })) {
    }
    kept_.resize(std::min(kept_.size(), job_.query.max_matches));
    return {kept_, cut_};
  }

 private:
  struct Task {
    size_t candidate;
    double total;        // the score to reach
    const Match* rival;  // the overlapping match that set it, if any
    std::optional<Match> match;
    bool is_cut = false;
  };

  // Refines the due candidates whose score to reach has fallen. False if there was none.
  template <class IsDue>
  bool RefineRound(const IsDue& is_due) {
    std::vector<Task> tasks;
    Neighbours neighbours(2 * std::hypot(job_.model.half.x, job_.model.half.y));
    for (size_t i = 0; i < kept_.size(); ++i) neighbours.Add(kept_[i].footprint.pose, i);
    for (size_t i = 0; i < candidates_.size(); ++i) {
      if (failed_at_[i] <= job_.min_score || !is_due(i)) continue;
      ThrowIfInterrupted();
      const Task task = TaskFor(i, neighbours);
      if (task.total < failed_at_[i]) tasks.push_back(task);
    }
    ParallelFor(tasks.size(), 1, [&](size_t i, size_t) { RefineToFull(tasks[i]); });
    for (const Task& task : tasks) {
      failed_at_[task.candidate] = task.match ? kFinished : task.total;
      if (task.match) (task.is_cut ? cut_ : finished_).push_back(*task.match);
    }
    kept_ = KeepBest(finished_, job_.query.max_overlap, SIZE_MAX);
    return !tasks.empty();
  }

  Task TaskFor(size_t index, const Neighbours& neighbours) const {
    Task task{index, job_.min_score, nullptr, std::nullopt};
    const size_t most = job_.query.max_matches;
    if (kept_.size() >= most) task.total = kept_[most - 1].score;
    const Footprint footprint{candidates_[index].found.pose, job_.model.half};
    const double covering = job_.query.max_overlap + kOverlapSlack;
    if (covering > 1) return task;
    neighbours.Around(footprint.pose, [&](size_t i) {
      const Match& other = kept_[i];
      if (other.score < task.total || Overlap(footprint, other.footprint) < covering) return;
      task.total = other.score;
      task.rival = &other;
    });
    return task;
  }

  void RefineToFull(Task& task) const {
    const Candidate& candidate = candidates_[task.candidate];
    const double shape = job_.ShapeScoreFor(task.total, candidate.color_bound);
    Refined at = candidate.found;
    for (size_t level = candidate.level; level > 0; --level) {
      const double wanted = job_.ThresholdAt(level, shape);
      if (at.score < wanted) return;
      if (task.rival && IsSamePose(at.pose, task.rival->footprint.pose, job_.model.half,
                                   kSamePoseDistance * (1 << level))) {
        return;
      }
      const AngleRanges& angles = job_.query.angles;
      at = RefineFiner(job_.pyramid, job_.model, level, at, angles, wanted,
                       job_.ThresholdAt(level - 1, shape));
    }
    if (at.score <= 0 || at.score < shape || at.contrast < job_.query.min_contrast - 1e-3) return;
    const std::optional<Box>& around = job_.query.around;
    if (around && !around->Holds(at.pose.x, at.pose.y)) return;
    Match match{{at.pose, job_.model.half}, at.score, at.score, 0, at.contrast};
    if (job_.color) {
      match.color_score = job_.color->Score(at.pose);
      match.score += job_.color->Weight() * (match.color_score - at.score);
      if (match.color_score < job_.query.min_score / 2 || match.score < job_.min_score) return;
    }
    task.match = match;
    if (around) return;
    task.is_cut = !IsInArea(job_.area, job_.model, at.pose);
    if (task.is_cut) return;
    if (const auto pose = PoseOverEdge(job_.pyramid[0], job_.area, job_.model, match)) {
      task.is_cut = true;
      task.match->footprint.pose = *pose;
    }
  }

  const Job& job_;
  const std::vector<Candidate> candidates_;
  // The lowest total that each candidate is known not to reach, or kFinished.
  std::vector<double> failed_at_;
  std::vector<Match> finished_, kept_, cut_;
};

// An untrusted scan may have led to a neighbouring peak, such as one a period of a texture away.
// Around a match there are few enough positions for a trusted one.
void SearchAroundMatches(const Job& job, SearchResult& result) {
  Query best_only = job.query;
  best_only.max_matches = 1;
  const double reach = 2 * std::min(job.model.half.x, job.model.half.y) * kSecondLookReach;
  for (Match& match : result.matches) {
    if (match.shape_score >= kExactScore) continue;
    const Pose& pose = match.footprint.pose;
    const Box centres{pose.x - reach, pose.y - reach, pose.x + reach, pose.y + reach};
    const Job around{job.pyramid, job.area, job.model, best_only, job.color, match.score, centres};
    const SearchResult near_by = CandidateRefiner(around, FindCandidates(around).list).Run();
    if (!near_by.matches.empty()) match = near_by.matches[0];
  }
  result.matches = KeepBest(std::move(result.matches), job.query.max_overlap, SIZE_MAX);
}

SearchResult SearchDownTo(const Job& job) {
  auto [candidates, reliability] = FindCandidates(job);
  SearchResult result = CandidateRefiner(job, std::move(candidates)).Run();
  if (reliability != Reliability::kTrusted) SearchAroundMatches(job, result);
  result.is_reliable = reliability != Reliability::kPoor;
  return result;
}

}  // namespace

SearchResult Search(Pyramid& pyramid, const SearchArea& area, const Model& model,
                    const Query& query, const ColorScorer* color) {
  // The best few matches do not depend on worse ones, and a high threshold is far quicker.
  for (const double threshold : kTrialScores) {
    if (query.max_matches == SIZE_MAX || threshold < query.min_score + kTrialLead) break;
    SearchResult result =
        SearchDownTo({pyramid, area, model, query, color, threshold, query.around});
    if (result.matches.size() == query.max_matches) return result;
  }
  return SearchDownTo({pyramid, area, model, query, color, query.min_score, query.around});
}

}  // namespace graticule::match
