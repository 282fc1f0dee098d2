#include "kernels/match/refine.h"

#include "kernels/match/sample.h"

namespace graticule::match {
namespace {

// Steps, in the level's pixels, below which each stage has arrived.
constexpr double kRoughStep = 0.12, kFineStep = 0.006;
constexpr int kMostRoughSteps = 12, kMostFineSteps = 8;
// Keeps a direction that the template does not pin down, as along a stripe, from running away.
constexpr double kDamping = 3e-4;
// With this many samples, the pose from a subset is precise enough to go on from.
constexpr size_t kSufficientSubset = 800;
// Each of several starts searches this many pixels around itself.
constexpr double kStartRadius = 3;

// When to give up. A climb goes on while its score, plus the gain that its step predicts, plus
// kPredictionSlack, reaches the wanted one. To derive the constants of this group again, move each
// towards giving up sooner until the recall suite misses a part.
constexpr double kPredictionSlack = 0.015;
// A linear model underrates a peak that is still far, so the first gain is multiplied by this.
constexpr double kFirstGainFactor = 1.5;
// A start that may be far gets this many steps anyway, while each predicts this gain.
constexpr int kFarSteps = 3;
constexpr double kFarGain = 0.03;
// The model also underrates the last few points of a good match, which goes on at a smaller gain.
constexpr double kGoodScore = 0.8, kGoodGain = 0.002;
// A subset's score is taken to be within this many standard errors, plus a slack, of the full one.
constexpr double kSubsetErrors = 2, kSubsetSlack = 0.01;

// Bilinear interpolation alone changes the score by up to this much with the subpixel phase.
constexpr double kInterpolationRipple = 0.015;
// From this score on, the least-squares pose is the top of the score as well.
constexpr double kExactFitScore = 0.97;
// Under this many samples the fine steps fall short and cost little, so there are twice as many,
// down to this share of kFineStep.
constexpr size_t kTinyTemplate = 200;
constexpr double kTinyStepShare = 0.2;
// The fine steps end at this many times kFineStep for each unit that the score lacks.
constexpr double kStepPerLostScore = 60;
// Under this many samples, chance may add this many standard errors to a score near a pose.
constexpr size_t kSmallTemplate = 4000;
constexpr double kChanceGainErrors = 0.5;
// A step is divided by the root of the score, taken to be at least this.
constexpr double kLeastStepScore = 0.25;
// A coarse peak under this score is not worth several starts: it has no definite place, and a low
// min_score lets thousands through.
constexpr double kLeastRestartScore = 0.45;
// Another start has to beat the best one by this much.
constexpr double kRestartLead = 0.005;

class PoseFit {
 public:
  PoseFit(const ImageView& image, const Samples& level, const AngleRanges& angles, bool is_full,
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
  // a `known` peak also fails, with a score of -1, once it heads there or goes past kStartRadius.
  bool FitRoughly(double wanted, bool is_far, const std::optional<Pose>& known) {
    const Pose start = pose;
    Pose trial = pose;
    for (int i = 0; i < kMostRoughSteps; ++i) {
      const Comparison seen = Compare(image_, level_, trial, Interpolation::kLinear);
      if (i == 0 || seen.score > at.score) {
        pose = trial;
        at = seen;
        step_ = StepFor(seen);
        const double gain = std::max(0.0, -Dot(step_, seen.products));
        const double predicted =
            seen.score + (i == 0 ? kFirstGainFactor : 1) * gain + kPredictionSlack + ChanceGain();
        const bool climbs_on = (is_far && i < kFarSteps && gain > kFarGain) ||
                               (predicted > kGoodScore && gain > kGoodGain);
        if (predicted < wanted && !climbs_on) return false;
      } else {
        for (double& part : step_) part /= 2;
      }
      if (Dot(step_, step_) < kRoughStep * kRoughStep) break;
      trial = Moved(pose, step_);
      if (known &&
          (Distance(trial, start) > kStartRadius ||
           Distance(trial, *known) < std::min(kStartRadius, Distance(start, *known)) / 2)) {
        at.score = -1;
        return false;
      }
    }
    return true;
  }

  void TakeLastStep() { pose = Moved(pose, step_); }

  // Takes the pose to full precision, with cubic interpolation.
  void FitFinely() {
    const Pose rough = pose;
    const Comparison rough_at = at;
    TakeLastStep();
    double step_scale = 1;

    const bool is_tiny = level_.count < kTinyTemplate;
    for (int i = 0; i < (is_tiny ? 2 : 1) * kMostFineSteps; ++i) {
      const Comparison seen = Compare(image_, level_, pose, Interpolation::kCubic);
      Vector3 step = StepFor(seen);
      // Slopes understate very fine detail, which makes the steps swing about the peak.
      if (i > 0 && Dot(step, step_) < -0.5 * Dot(step_, step_)) step_scale /= 2;
      for (double& part : step) part *= step_scale;
      step_ = step;
      TakeLastStep();
      // A poor match converges slowly, and its pose is less certain anyway.
      const double enough =
          kFineStep *
          (is_tiny ? kTinyStepShare : std::max(1.0, kStepPerLostScore * (1 - seen.score)));
      if (Dot(step, step) < enough * enough) break;
    }
    at = Compare(image_, level_, pose, Interpolation::kLinear);
    // A larger fall than interpolation explains means that the steps diverged.
    if (at.score < rough_at.score - kInterpolationRipple) {
      pose = rough;
      at = rough_at;
    }
  }

  // Least squares stops short of the top where the image is not much like the template, so there
  // the score itself is climbed. Whole-pixel trials keep interpolation's ripple out of it.
  // True if that gained anything.
  bool MaximizeScore(double wanted) {
    const double first = at.score;
    if (at.score > kExactFitScore || at.score < wanted - MaximizingGain()) return false;
    for (int round = 0; round < 10; ++round) {
      const Pose before = pose;
      bool moved = false;
      for (const Pose way : {Pose{1, 0, 0}, Pose{0, 1, 0}, Pose{0, 0, 1 / level_.radius}})
        moved |= ClimbAlong(way);
      for (size_t k = 0; ChanceGain() > 0 && k < 3; ++k) {
        const Pose end = Moved(pose, CommonAxes({{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, response_)[k]);
        moved |= ClimbAlong({end.x - pose.x, end.y - pose.y, AngleBetween(pose.angle, end.angle)});
      }
      // Going on the same way follows a ridge that runs across the three axes.
      if (!moved) break;
      ClimbAlong({pose.x - before.x, pose.y - before.y, AngleBetween(before.angle, pose.angle)});
    }
    return at.score > first;
  }

  // The most that MaximizeScore can be expected to add.
  double MaximizingGain() const { return 2 * ChanceGain() + kInterpolationRipple; }

  Pose pose;
  Comparison at{};

 private:
  // What chance may add to the score of a small template, beyond what its slopes foresee.
  double ChanceGain() const {
    return is_full_ && level_.count < kSmallTemplate ? kChanceGainErrors / std::sqrt(level_.count)
                                                     : 0;
  }

  // How far a typical sample moves from one pose to another.
  double Distance(const Pose& a, const Pose& b) const {
    const Vector3 move{a.x - b.x, a.y - b.y, AngleBetween(a.angle, b.angle) * level_.radius};
    return std::sqrt(Dot(move, move));
  }

  double Overhang(const Pose& trial) const {
    const Offset reach = Turn(trial.angle).Reach(level_.half);
    return std::max(reach.x - std::min(trial.x, image_.width - 1 - trial.x),
                    reach.y - std::min(trial.y, image_.height - 1 - trial.y));
  }

  // Moves to the top of a parabola through three scores along `way`. True if that gained anything.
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
    const double slope = (ahead - behind) / 2;
    const double bend = std::max(2 * at.score - ahead - behind, std::abs(slope));
    if (!(slope * slope > 2 * kWorthwhile * bend)) return false;
    const Pose trial = moved(slope / bend);
    // Past the image's edge the pixels are only repeated, so a gain there is not real.
    if (Overhang(trial) > std::max(0.5, Overhang(pose))) return false;
    const Comparison there = seen(trial);
    if (there.score < at.score + kWorthwhile / 2) return false;
    pose = trial;
    at = there;
    return true;
  }

  // Along u, along v and around, in the template's frame, keeping to the allowed angles.
  Vector3 StepFor(const Comparison& seen) const {
    const double scale = -1 / std::sqrt(std::max(seen.score, kLeastStepScore));
    Vector3 gradient;
    for (int k = 0; k < 3; ++k) gradient[k] = seen.products[k] * scale;
    Vector3 step = Solve(response_, gradient);
    const double turned = pose.angle + std::clamp(step[2], -1.0, 1.0) / level_.radius;
    const double allowed = NearestAllowed(angles_, turned);
    if (allowed != turned) {
      Matrix3 held = response_;
      held[2] = {0, 0, 1};
      gradient[2] = AngleBetween(pose.angle, allowed) * level_.radius;
      step = Solve(held, gradient);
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

Refined ResultOf(const PoseFit& fit, const Pyramid& pyramid, size_t level) {
  const auto [x, y, angle] = fit.pose;
  return {{FromLevel(x, level), FromLevel(y, level), angle},
          fit.at.score,
          fit.at.contrast / pyramid.Gain(level)};
}

}  // namespace

Refined Refine(const Pyramid& pyramid, const Model& model, size_t index, const Start& start,
               const AngleRanges& angles, double wanted) {
  const auto at_level = [&](const Pose& pose) {
    return Pose{ToLevel(pose.x, index), ToLevel(pose.y, index), pose.angle};
  };
  const Level& level = model.levels[index];
  const auto known = start.known ? std::optional(at_level(*start.known)) : std::nullopt;
  PoseFit fit(pyramid[index], level, angles, index == 0, at_level(start.pose));
  bool needs_maximizing = true;
  if (level.subset.count > 0) {
    PoseFit subset_fit(pyramid[index], level.subset, angles, false, fit.pose);
    const double uncertainty =
        kSubsetErrors * level.subset_error * (1 - wanted * wanted) + kSubsetSlack;
    const double least = wanted - uncertainty - (index == 0 ? fit.MaximizingGain() : 0);
    if (!subset_fit.FitRoughly(least, start.is_far, known) || subset_fit.at.score < least) {
      subset_fit.at.score = std::min(subset_fit.at.score, least);
      return ResultOf(subset_fit, pyramid, index);
    }
    // A small subset may lack the faint mark that gives a round part its angle.
    if (level.subset.count >= kSufficientSubset) {
      if (index > 0) {
        subset_fit.TakeLastStep();
        if (subset_fit.at.score > wanted + uncertainty) return ResultOf(subset_fit, pyramid, index);
      } else {
        subset_fit.FitFinely();
        needs_maximizing = subset_fit.MaximizeScore(least);
      }
      fit.pose = subset_fit.pose;
    }
  }
  const bool is_promising = fit.FitRoughly(wanted, start.is_far, known);
  if (is_promising && index > 0) fit.TakeLastStep();
  if (is_promising && index == 0) {
    fit.FitFinely();
    if (needs_maximizing || fit.at.score < wanted) fit.MaximizeScore(wanted);
  }
  return ResultOf(fit, pyramid, index);
}

Refined RefineFiner(const Pyramid& pyramid, const Model& model, size_t index, const Refined& peak,
                    const AngleRanges& angles, double wanted_here, double wanted_finer) {
  // Whatever differs from the template displaces a peak. The change that the displacement makes to
  // the template is at most this share of the difference.
  constexpr double kDisplacementShare = 0.75;
  constexpr int kMostSteps = 2, kSide = 2 * kMostSteps + 1;
  const Level &level = model.levels[index], &finer = model.levels[index - 1];
  const double score = std::max(peak.score, 0.1);
  // Twice the part of the peak's score that the true pose may lack.
  double allowed_loss =
      std::min(2 * (1 - wanted_here / score),
               kDisplacementShare * kDisplacementShare * (1 / (score * score) - 1));
  const double least_loss =
      *std::min_element(level.capture_losses.begin(), level.capture_losses.end());
  Refined best = Refine(pyramid, model, index - 1, {peak.pose, allowed_loss > least_loss / 4},
                        angles, wanted_finer);
  if (score < kLeastRestartScore) return best;
  // Another start matters only if it can beat `best`, which narrows the range to try.
  const double better = ScoreAfterBlur(best.score, level.share / finer.share) *
                        std::min(1.0, level.refined_score / finer.refined_score);
  allowed_loss = std::min(allowed_loss, 2 * (1 - better / score));
  const Turn turn(peak.pose.angle);
  double turn_reach = 0;
  for (const Vector3& range : level.capture_ranges) turn_reach += std::abs(range[2]);
  // Starts lie two capture ranges apart. Each is tried if the true pose could be within its range.
  for (int i = 0; allowed_loss >= least_loss && i < kSide * kSide * kSide; ++i) {
    const int steps[3] = {i % kSide - kMostSteps, i / kSide % kSide - kMostSteps,
                          i / kSide / kSide - kMostSteps};
    double loss = 0;
    for (int k = 0; k < 3; ++k) {
      const int nearest = std::max(0, 2 * std::abs(steps[k]) - 1);
      loss += level.capture_losses[k] * nearest * nearest;
    }
    if (!(loss > 0 && loss <= allowed_loss)) continue;
    Vector3 move{};
    for (int j = 0; j < 9; ++j)
      move[j % 3] += 2 * steps[j / 3] * level.capture_ranges[j / 3][j % 3];
    const Offset shift = turn(move[0], move[1]);
    const double turned = peak.pose.angle + move[2], allowed = NearestAllowed(angles, turned);
    if (std::abs(AngleBetween(turned, allowed)) > turn_reach) continue;
    const Start start{
        {peak.pose.x + shift.x, peak.pose.y + shift.y, allowed}, finer.IsFineGrained(), best.pose};
    const double threshold = std::max(wanted_finer, best.score + kRestartLead);
    const Refined other = Refine(pyramid, model, index - 1, start, angles, threshold);
    if (other.score >= threshold) best = other;
  }
  return best;
}

}  // namespace graticule::match
