// What is learned from a template: its samples at each level, and what they can be trusted for.
#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "kernels/core/image.h"
#include "kernels/match/matrix.h"
#include "kernels/match/plane.h"
#include "kernels/match/pose.h"

namespace graticule::match {

// A coarse sample is used only if this share of its blur falls inside the template and its mask.
constexpr float kEnoughCover = 0.98f;

// A self-score from this many samples has a standard error of at most 0.04.
constexpr size_t kSelfScoreProbes = 600;
// See Level::IsFineGrained.
constexpr double kFineGrainedScore = 0.7;

// What is left of a score if a blur keeps `share` of the template's variance, and all of the
// instance's difference from it.
inline double ScoreAfterBlur(double score, double share) {
  return score > 0 ? 1 / std::sqrt(1 + (1 / (score * score) - 1) / share) : 0;
}

// A fraction from 0 to 1 that varies evenly with `index`, by steps of the golden ratio. Taking that
// place in each stretch of a list keeps the chosen pixels from lining up in columns.
inline double Jitter(size_t index) { return (index * 40503 & 65535) / 65536.0; }

// The correlation coefficient of pairs of values, which are added one by one.
class Correlation {
 public:
  void Add(double a, double b) {
    count_ += 1;
    a_ += a;
    b_ += b;
    aa_ += a * a;
    bb_ += b * b;
    ab_ += a * b;
  }
  double count() const { return count_; }
  // 0 if either value never varies.
  double Score() const {
    const double spread = (count_ * aa_ - a_ * a_) * (count_ * bb_ - b_ * b_);
    return spread > 0 ? std::clamp((count_ * ab_ - a_ * b_) / std::sqrt(spread), -1.0, 1.0) : 0;
  }

 private:
  double count_ = 0, a_ = 0, b_ = 0, aa_ = 0, bb_ = 0, ab_ = 0;
};

// Points of a template to compare with an image. Lengths are in the pixels of their level.
struct Samples {
  size_t count = 0;
  // Padded with zeros to whole vectors. `value` has mean 0 and length 1.
  std::vector<float> u, v, value;
  // How the value changes with a move along u, along v, and with a turn that moves a typical sample
  // by one pixel. They are blind to gain and offset.
  std::array<std::vector<float>, 3> slopes;
  // Times a small error in the pose, it gives the image's products with the slopes.
  Matrix3 response{};

  Offset half{};         // of the box around the samples
  double radius = 1;     // root mean square, of the samples from the centre
  double deviation = 0;  // of the values, in grey levels
};

struct Level : Samples {
  // An even spread of the samples, for a quick look first. Empty if there are few anyway.
  Samples subset;
  // The standard error of the subset's score, where that is near 0.
  double subset_error = 0;
  // Of the values, and at least 3. It is high where a few samples hold most of the contrast.
  double kurtosis = 3;

  double share = 1;  // of the template's variance that this level still holds
  double angle_step = 0;
  // What an ideal instance scores at the least favourable phase: once its pose is refined, halfway
  // between two angles, and also between the positions of a scan of every first or second pixel.
  double refined_score = 1, turned_score = 1;
  std::array<double, 2> grid_scores{1, 1};

  // Three independent moves, in the template's pixels and radians, each as long as the next finer
  // level can climb back from.
  Matrix3 capture_ranges{};
  // Twice the share of its score that this level loses by each of them.
  Vector3 capture_losses{};

  // The least that an instance scores here, before the losses above, if it scores `final_score` at
  // full resolution.
  double ScoreFor(double final_score) const { return ScoreAfterBlur(final_score, share); }
  // Whether half a pixel costs so much score that refinement may not climb back from there.
  bool IsFineGrained() const { return grid_scores[0] < kFineGrainedScore; }
};

struct Bank;

struct Model {
  // Throws std::invalid_argument if the template is flat.
  Model(const ImageView& gray, const ImageView* mask);

  // About the memory that it holds: some 50 bytes for each pixel of the template.
  size_t Bytes() const;

  Offset half;
  double contrast = 0;      // greatest less least value
  std::vector<Offset> rim;  // the mask's outermost pixels
  std::vector<Plane> planes;
  std::vector<Level> levels;

  // What searches work out on first need: the turned templates of the latest ones, and RepeatsOf.
  mutable std::mutex mutex;
  mutable std::vector<std::shared_ptr<const Bank>> banks;
  mutable std::optional<std::vector<Offset>> repeats;
};

// The score, from -1 to 1, of a level against itself in another pose, where the two overlap. It is
// estimated from about `probes` samples.
double SelfScore(const Model& model, size_t level, const Pose& pose,
                 size_t probes = kSelfScoreProbes);

}  // namespace graticule::match
