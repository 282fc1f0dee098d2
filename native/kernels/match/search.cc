#include "kernels/match/search.h"

#include <unordered_set>

#include "kernels/core/parallel.h"
#include "kernels/match/candidates.h"
#include "kernels/match/refine.h"

namespace graticule::match {
namespace {

// A candidate's pose is rough, so it counts as covered only this far past the allowed overlap.
constexpr double kOverlapSlack = 0.1;

// Takes candidates down to full resolution. One that overlaps a finished match has to beat that
// match's score, or the last place that is wanted, which mostly ends it at once. It is taken up
// again if that match falls.
class Descent {
 public:
  explicit Descent(const Job& job)
      : job_(job), candidates_(FindCandidates(job)), failed_at_(candidates_.size(), 2) {}

  std::vector<Match> Run() {
    // The best candidate of each neighbourhood goes ahead of the others, and the very best first.
    std::unordered_set<int64_t> taken;
    const double cell = std::max(2.0, 2 * std::min(job_.model.half.x, job_.model.half.y));
    for (const size_t end : {size_t{200}, SIZE_MAX}) {
      Advance([&](size_t i) {
        const Pose& pose = candidates_[i].found.pose;
        return i < end && taken
                              .insert(std::llround(pose.y / cell) * (int64_t{1} << 32) +
                                      std::llround(pose.x / cell))
                              .second;
      });
    }
    while (Advance([](size_t) { return true; })) {
    }
    standing_.resize(std::min(standing_.size(), job_.query.max_matches));
    return standing_;
  }

 private:
  struct Task {
    size_t candidate;
    double total;
    const Match* rival;
    std::optional<Match> match;
  };

  template <class IsDue>
  bool Advance(const IsDue& is_due) {
    std::vector<Task> tasks;
    Neighbours neighbours(2 * std::hypot(job_.model.half.x, job_.model.half.y));
    for (size_t i = 0; i < standing_.size(); ++i) neighbours.Add(standing_[i].footprint.pose, i);
    for (size_t i = 0; i < candidates_.size(); ++i) {
      if (failed_at_[i] <= job_.min_score || !is_due(i)) continue;
      ThrowIfInterrupted();
      const Task task = TaskFor(i, neighbours);
      if (task.total < failed_at_[i]) tasks.push_back(task);
    }
    ParallelFor(tasks.size(), 1, [&](size_t i, size_t) { Descend(tasks[i]); });
    for (const Task& task : tasks) {
      failed_at_[task.candidate] = task.match ? -1 : task.total;
      if (task.match) finished_.push_back(*task.match);
    }
    standing_ = KeepBest(finished_, job_.query.max_overlap, SIZE_MAX);
    return !tasks.empty();
  }

  Task TaskFor(size_t index, const Neighbours& neighbours) const {
    Task task{index, job_.min_score, nullptr, std::nullopt};
    const size_t most = job_.query.max_matches;
    if (standing_.size() >= most) task.total = standing_[most - 1].score;
    const Footprint footprint{candidates_[index].found.pose, job_.model.half};
    const double covering = job_.query.max_overlap + kOverlapSlack;
    if (covering > 1) return task;
    neighbours.Around(footprint.pose, [&](size_t i) {
      const Match& other = standing_[i];
      if (other.score < task.total || Overlap(footprint, other.footprint) < covering) return;
      task.total = other.score;
      task.rival = &other;
    });
    return task;
  }

  void Descend(Task& task) const {
    const Candidate& candidate = candidates_[task.candidate];
    const double shape = job_.ShapeFor(task.total, candidate.ceiling);
    Refined at = candidate.found;
    for (size_t level = candidate.level; level > 0; --level) {
      const double wanted = job_.WantedAt(level, shape);
      if (at.score < wanted) return;
      if (task.rival &&
          IsSamePose(at.pose, task.rival->footprint.pose, job_.model.half, 0.4 * (1 << level))) {
        return;
      }
      const AngleRanges& angles = job_.query.angles;
      at = RefineFiner(job_.pyramid, job_.model, level, at, angles, wanted,
                       job_.WantedAt(level - 1, shape));
    }
    if (at.score <= 0 || at.score < shape || at.contrast < job_.query.min_contrast - 1e-3) return;
    if (!IsInArea(at.pose)) return;
    Match match{{at.pose, job_.model.half}, at.score, at.score, 0, at.contrast};
    if (job_.color) {
      match.color_score = job_.color->Score(at.pose);
      match.score += job_.color->Weight() * (match.color_score - at.score);
      if (match.color_score < job_.query.min_score / 2 || match.score < job_.min_score) return;
    }
    task.match = match;
  }

  bool IsInArea(const Pose& pose) const {
    if (job_.query.around) return job_.query.around->Holds(pose.x, pose.y);
    const Turn turn(pose.angle);
    const auto holds = [&](double u, double v) {
      const Offset at = turn(u, v);
      return job_.area.Holds(pose.x + at.x, pose.y + at.y);
    };
    for (const auto [u, v] : job_.model.rim) {
      if (!holds(u, v)) return false;
    }
    // An area may have holes that the rim encloses.
    const Level& full = job_.model.levels[0];
    for (size_t i = 0; !job_.area.IsBox() && i < full.count; i += 7) {
      if (!holds(full.u[i], full.v[i])) return false;
    }
    return true;
  }

  const Job& job_;
  const std::vector<Candidate> candidates_;
  // The lowest total that each candidate is known not to reach; -1 once it is finished.
  std::vector<double> failed_at_;
  std::vector<Match> finished_, standing_;
};

}  // namespace

std::vector<Match> Search(Pyramid& pyramid, const SearchArea& area, const Model& model,
                          const Query& query, const ColorJudge* color) {
  // The best few matches do not depend on worse ones, and a high bar is far quicker to search for.
  for (const double bar : {0.8, 0.6, 0.4}) {
    if (query.max_matches == SIZE_MAX || bar < query.min_score + 0.1) break;
    const Job job{pyramid, area, model, query, color, bar};
    std::vector<Match> matches = Descent(job).Run();
    if (matches.size() == query.max_matches) return matches;
  }
  const Job job{pyramid, area, model, query, color, query.min_score};
  return Descent(job).Run();
}

}  // namespace graticule::match
