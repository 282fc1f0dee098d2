#include "kernels/match/refine.h"

#include "kernels/match/sample.h"

namespace graticule::match {
namespace {

// Steps, in the level's pixels, below which each stage has arrived.
constexpr double kRoughStep = 0.12, kFineStep = 0.006;
constexpr int kMostRoughSteps = 12, kMostFineSteps = 8;
// Keeps a direction that the template does not pin down, as along a stripe, from running away.
constexpr double kDamping = 3e-4;
// With this many samples a sketch's pose is as good as the next step needs.
constexpr size_t kTellingSketch = 800;
// One of several starts answers for this many pixels around it.
constexpr double kLeash = 3;

// The inverse compositional method: the slopes are the template's, so they are known in advance.
class Climber {
 public:
  Climber(const ImageView& image, const Samples& level, const AngleRanges& angles, bool is_full,
          const Pose& start)
      : pose(start),
        image_(image),
        level_(level),
        angles_(angles),
        is_full_(is_full),
        response_(level.response) {
    const double trace = response_[0][0] + response_[1][1] + response_[2][2];
    for (int k = 0; k < 3; ++k) response_[k][k] += kDamping * trace + 1e-12;
  }

  // Ends on the best pose that it saw. False if the peak is clearly below `wanted`. A climb beside
  // a `known` peak also fails, with a score of -1, once it heads there or leaves its own ground.
  bool Approach(double wanted, bool is_far, const std::optional<Pose>& known) {
    const Pose start = pose;
    Pose trial = pose;
    for (int i = 0; i < kMostRoughSteps; ++i) {
      const Comparison seen = Compare(image_, level_, trial, Interpolation::kLinear);
      if (i == 0 || seen.score > at.score) {
        pose = trial;
        at = seen;
        step_ = StepFor(seen);
        const double gain = std::max(0.0, -Dot(step_, seen.products));
        // A linear model underrates a peak that is still far, so its promise is raised.
        const double hope = seen.score + (i == 0 ? 1.5 : 1) * gain + 0.015 + Luck();
        // Nor does it foresee the last few points of a very good match.
        const bool climbs_on = (is_far && i < 3 && gain > 0.03) || (hope > 0.8 && gain > 0.002);
        if (hope < wanted && !climbs_on) return false;
      } else {
        for (double& part : step_) part /= 2;
      }
      if (Dot(step_, step_) < kRoughStep * kRoughStep) break;
      trial = Moved(pose, step_);
      if (known && (Apart(trial, start) > kLeash ||
                    Apart(trial, *known) < std::min(kLeash, Apart(start, *known)) / 2)) {
        at.score = -1;
        return false;
      }
    }
    return true;
  }

  void TakeLastStep() { pose = Moved(pose, step_); }

  void Settle() {
    const Pose rough = pose;
    const Comparison rough_at = at;
    TakeLastStep();
    double caution = 1;
    // With so few samples the steps fall short, and cost next to nothing.
    const bool is_tiny = level_.count < 200;
    for (int i = 0; i < (is_tiny ? 2 : 1) * kMostFineSteps; ++i) {
      const Comparison seen = Compare(image_, level_, pose, Interpolation::kCubic);
      Vector3 step = StepFor(seen);
      // Slopes understate very fine detail, which makes the steps swing about the peak.
      if (i > 0 && Dot(step, step_) < -0.5 * Dot(step_, step_)) caution /= 2;
      for (double& part : step) part *= caution;
      step_ = step;
      TakeLastStep();
      // A poor match converges slowly, on a pose that it does not pin down so finely.
      const double enough = kFineStep * (is_tiny ? 0.2 : std::max(1.0, 60 * (1 - seen.score)));
      if (Dot(step, step) < enough * enough) break;
    }
    at = Compare(image_, level_, pose, Interpolation::kLinear);
    // Interpolation alone ripples the score a little; a larger fall means the steps went astray.
    if (at.score < rough_at.score - 0.015) pose = rough, at = rough_at;
  }

  // Least squares stops short of the top where the image is not much like the template, so there
  // the score itself is climbed. Whole-pixel trials keep interpolation's ripple out of it.
  // True if that gained anything.
  bool Polish(double wanted) {
    const double first = at.score;
    if (at.score > 0.97 || at.score < wanted - PolishGain()) return false;
    for (int round = 0; round < 10; ++round) {
      const Pose before = pose;
      bool moved = false;
      for (const Pose way : {Pose{1, 0, 0}, Pose{0, 1, 0}, Pose{0, 0, 1 / level_.radius}})
        moved |= ClimbAlong(way);
      for (size_t k = 0; Luck() > 0 && k < 3; ++k) {
        const Pose end = Moved(pose, CommonAxes({{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, response_)[k]);
        moved |= ClimbAlong({end.x - pose.x, end.y - pose.y, AngleBetween(pose.angle, end.angle)});
      }
      // Going on the same way follows a ridge that runs across the three axes.
      if (!moved) break;
      ClimbAlong({pose.x - before.x, pose.y - before.y, AngleBetween(before.angle, pose.angle)});
    }
    return at.score > first;
  }

  // The most that polishing can be expected to add.
  double PolishGain() const { return 2 * Luck() + 0.015; }

  Pose pose;
  Comparison at{};

 private:
  // What chance may add to the score of a small template, beyond what its slopes foresee.
  double Luck() const {
    return is_full_ && level_.count < 4000 ? 0.5 / std::sqrt(level_.count) : 0;
  }

  // How far a typical sample moves from one pose to another.
  double Apart(const Pose& a, const Pose& b) const {
    const Vector3 move{a.x - b.x, a.y - b.y, AngleBetween(a.angle, b.angle) * level_.radius};
    return std::sqrt(Dot(move, move));
  }

  double Overhang(const Pose& trial) const {
    const Offset reach = Turn(trial.angle).Reach(level_.half);
    return std::max(reach.x - std::min(trial.x, image_.width - 1 - trial.x),
                    reach.y - std::min(trial.y, image_.height - 1 - trial.y));
  }

  bool ClimbAlong(const Pose& way) {
    constexpr double kWorthwhile = 0.001;
    const auto moved = [&](double share) {
      return Pose{pose.x + share * way.x, pose.y + share * way.y,
                  NearestAllowed(angles_, pose.angle + share * way.angle)};
    };
    const auto seen = [&](const Pose& trial) {
      return Compare(image_, level_, trial, Interpolation::kLinear);
    };
    const double behind = seen(moved(-1)).score, ahead = seen(moved(1)).score;
    const double slope = (ahead - behind) / 2,
                 bend = std::max(2 * at.score - ahead - behind, std::abs(slope));
    if (!(slope * slope > 2 * kWorthwhile * bend)) return false;
    const Pose trial = moved(slope / bend);
    // Past the image's edge there is nothing real to gain from.
    if (Overhang(trial) > std::max(0.5, Overhang(pose))) return false;
    const Comparison there = seen(trial);
    if (there.score < at.score + kWorthwhile / 2) return false;
    pose = trial, at = there;
    return true;
  }

  // Along u, along v and around, in the template's frame, keeping to the allowed angles.
  Vector3 StepFor(const Comparison& seen) const {
    const double scale = -1 / std::sqrt(std::max(seen.score, 0.25));
    Vector3 pull;
    for (int k = 0; k < 3; ++k) pull[k] = seen.products[k] * scale;
    Vector3 step = Solve(response_, pull);
    const double turned = pose.angle + std::clamp(step[2], -1.0, 1.0) / level_.radius;
    const double allowed = NearestAllowed(angles_, turned);
    if (allowed != turned) {
      Matrix3 held = response_;
      held[2] = {0, 0, 1};
      pull[2] = AngleBetween(pose.angle, allowed) * level_.radius;
      step = Solve(held, pull);
    }
    const double length = std::sqrt(Dot(step, step));
    if (!std::isfinite(length)) return {};
    for (double& part : step) part /= std::max(length, 1.0);
    return step;
  }

  Pose Moved(const Pose& from, const Vector3& step) const {
    const Offset move = Turn(from.angle)(step[0], step[1]);
    return {from.x + move.x, from.y + move.y,
            NearestAllowed(angles_, from.angle + step[2] / level_.radius)};
  }

  const ImageView& image_;
  const Samples& level_;
  const AngleRanges& angles_;
  const bool is_full_;
  Matrix3 response_;
  Vector3 step_{};
};

Refined ResultOf(const Climber& climber, const Pyramid& pyramid, size_t level) {
  const auto [x, y, angle] = climber.pose;
  return {{FromLevel(x, level), FromLevel(y, level), angle},
          climber.at.score,
          climber.at.contrast / pyramid.Gain(level)};
}

}  // namespace

Refined Refine(const Pyramid& pyramid, const Model& model, size_t index, const Start& start,
               const AngleRanges& angles, double wanted) {
  const auto at_level = [&](const Pose& pose) {
    return Pose{ToLevel(pose.x, index), ToLevel(pose.y, index), pose.angle};
  };
  const Level& level = model.levels[index];
  const auto known = start.known ? std::optional(at_level(*start.known)) : std::nullopt;
  Climber climber(pyramid[index], level, angles, index == 0, at_level(start.pose));
  bool needs_polish = true;
  if (level.sketch.count > 0) {
    Climber quick(pyramid[index], level.sketch, angles, false, climber.pose);
    const double doubt = 2 * level.sketch_error * (1 - wanted * wanted) + 0.01;
    const double least = wanted - doubt - (index == 0 ? climber.PolishGain() : 0);
    if (!quick.Approach(least, start.is_far, known) || quick.at.score < least) {
      quick.at.score = std::min(quick.at.score, least);
      return ResultOf(quick, pyramid, index);
    }
    // A small sketch may lack the faint mark that holds a round part's angle.
    if (level.sketch.count >= kTellingSketch) {
      if (index > 0) {
        quick.TakeLastStep();
        if (quick.at.score > wanted + doubt) return ResultOf(quick, pyramid, index);
      } else {
        quick.Settle();
        needs_polish = quick.Polish(least);
      }
      climber.pose = quick.pose;
    }
  }
  const bool is_promising = climber.Approach(wanted, start.is_far, known);
  if (is_promising && index > 0) climber.TakeLastStep();
  if (is_promising && index == 0) {
    climber.Settle();
    if (needs_polish || climber.at.score < wanted) climber.Polish(wanted);
  }
  return ResultOf(climber, pyramid, index);
}

Refined RefineFiner(const Pyramid& pyramid, const Model& model, size_t index, const Refined& peak,
                    const AngleRanges& angles, double wanted_here, double wanted_finer) {
  // What differs from the template pulls a peak aside, by up to this much of its own size.
  constexpr double kPull = 0.75;
  constexpr int kMostSteps = 2, kSide = 2 * kMostSteps + 1;
  const Level &level = model.levels[index], &finer = model.levels[index - 1];
  const double score = std::max(peak.score, 0.1);
  // Twice the part of the peak's score that the true pose may lack.
  double room = std::min(2 * (1 - wanted_here / score), kPull * kPull * (1 / (score * score) - 1));
  const double softest = *std::min_element(level.stiffness.begin(), level.stiffness.end());
  Refined best =
      Refine(pyramid, model, index - 1, {peak.pose, room > softest / 4}, angles, wanted_finer);
  // A peak this poor has no place to speak of, and a low minScore lets thousands through.
  if (score < 0.45) return best;
  // Only a pose that is better still is of use.
  const double better = ScoreAfterBlur(best.score, level.share / finer.share) *
                        std::min(1.0, level.refined_score / finer.refined_score);
  room = std::min(room, 2 * (1 - better / score));
  const Turn turn(peak.pose.angle);
  double turn_reach = 0;
  for (const Vector3& stride : level.strides) turn_reach += std::abs(stride[2]);
  // Starts lie two strides apart. Each is tried if the true pose could be within a stride of it.
  for (int i = 0; room >= softest && i < kSide * kSide * kSide; ++i) {
    const int steps[3] = {i % kSide - kMostSteps, i / kSide % kSide - kMostSteps,
                          i / kSide / kSide - kMostSteps};
    double loss = 0;
    for (int k = 0; k < 3; ++k) {
      const int nearest = std::max(0, 2 * std::abs(steps[k]) - 1);
      loss += level.stiffness[k] * nearest * nearest;
    }
    if (!(loss > 0 && loss <= room)) continue;
    Vector3 move{};
    for (int j = 0; j < 9; ++j) move[j % 3] += 2 * steps[j / 3] * level.strides[j / 3][j % 3];
    const Offset shift = turn(move[0], move[1]);
    const double turned = peak.pose.angle + move[2], allowed = NearestAllowed(angles, turned);
    if (std::abs(AngleBetween(turned, allowed)) > turn_reach) continue;
    const Start start{
        {peak.pose.x + shift.x, peak.pose.y + shift.y, allowed}, finer.IsFineGrained(), best.pose};
    const double bar = std::max(wanted_finer, best.score + 0.005);
    const Refined other = Refine(pyramid, model, index - 1, start, angles, bar);
    if (other.score >= bar) best = other;
  }
  return best;
}

}  // namespace graticule::match
