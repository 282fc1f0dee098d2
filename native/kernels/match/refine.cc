#include "kernels/match/refine.h"

#include "kernels/match/sample.h"

namespace graticule::match {
namespace {

using Vector3 = std::array<double, 3>;

// Steps, in the level's pixels, below which each stage has arrived.
constexpr double kRoughStep = 0.12, kFineStep = 0.004;
constexpr int kMostRoughSteps = 12, kMostFineSteps = 8;
// Keeps a direction that the template does not pin down, as along a stripe, from running away.
constexpr double kDamping = 3e-4;

double Dot(const Vector3& a, const Vector3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

double Determinant(const Matrix3& m) {
  return m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
         m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
         m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]);
}

// The inverse compositional method: the slopes are the template's, so they are known in advance.
class Climber {
 public:
  Climber(const ImageView& image, const Level& level, const AngleRanges& angles)
      : image_(image), level_(level), angles_(angles), response_(level.response) {
    const double trace = response_[0][0] + response_[1][1] + response_[2][2];
    for (int k = 0; k < 3; ++k) response_[k][k] += kDamping * trace + 1e-12;
  }

  // Ends on the best pose that it saw. False if the peak is clearly below `wanted`.
  bool Approach(double wanted) {
    Pose trial = pose;
    for (int i = 0; i < kMostRoughSteps; ++i) {
      const Comparison seen = Compare(image_, level_, trial, Interpolation::kLinear);
      if (i == 0 || seen.score > at.score) {
        pose = trial;
        at = seen;
        step_ = StepFor(seen);
        const double gain = std::max(0.0, -Dot(step_, seen.products));
        // A linear model underrates a peak that is still far, so its promise is doubled.
        const double hope = seen.score + (i == 0 ? 1.5 : 1) * gain + 0.01;
        if (hope < wanted) return false;
      } else {
        for (double& part : step_) part /= 2;
      }
      if (Dot(step_, step_) < kRoughStep * kRoughStep) break;
      trial = Moved(pose, step_);
    }
    return true;
  }

  void TakeLastStep() { pose = Moved(pose, step_); }

  void Settle() {
    const Pose rough = pose;
    const Comparison rough_at = at;
    TakeLastStep();
    double caution = 1;
    for (int i = 0; i < kMostFineSteps; ++i) {
      Vector3 step = StepFor(Compare(image_, level_, pose, Interpolation::kCubic));
      // Slopes understate very fine detail, which makes the steps swing about the peak.
      if (i > 0 && Dot(step, step_) < -0.5 * Dot(step_, step_)) caution /= 2;
      for (double& part : step) part *= caution;
      step_ = step;
      TakeLastStep();
      if (Dot(step, step) < kFineStep * kFineStep) break;
    }
    at = Compare(image_, level_, pose, Interpolation::kLinear);
    // Interpolation alone ripples the score a little; a larger fall means the steps went astray.
    if (at.score < rough_at.score - 0.015) pose = rough, at = rough_at;
  }

  Pose pose{};
  Comparison at{};

 private:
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
  const Level& level_;
  const AngleRanges& angles_;
  Matrix3 response_;
  Vector3 step_{};
};

}  // namespace

Vector3 Solve(const Matrix3& matrix, const Vector3& values) {
  const double determinant = Determinant(matrix);
  Vector3 solution;
  for (int column = 0; column < 3; ++column) {
    Matrix3 replaced = matrix;
    for (int row = 0; row < 3; ++row) replaced[row][column] = values[row];
    solution[column] = Determinant(replaced) / determinant;
  }
  return solution;
}

Refined Refine(const Pyramid& pyramid, const Model& model, size_t level, const Pose& start,
               const AngleRanges& angles, double wanted) {
  Climber climber(pyramid[level], model.levels[level], angles);
  climber.pose = {ToLevel(start.x, level), ToLevel(start.y, level), start.angle};
  if (climber.Approach(wanted)) level == 0 ? climber.Settle() : climber.TakeLastStep();
  const auto [x, y, angle] = climber.pose;
  return {{FromLevel(x, level), FromLevel(y, level), angle},
          climber.at.score,
          climber.at.contrast / pyramid.Gain(level)};
}

}  // namespace graticule::match
