// What is learned from a template: its samples at each level, and what they can be trusted for.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "kernels/core/image.h"
#include "kernels/match/matrix.h"
#include "kernels/match/plane.h"
#include "kernels/match/pose.h"

namespace graticule::match {

// A coarse sample is used only where the unknown background barely reaches it.
constexpr float kEnoughCover = 0.98f;

// Lengths are in the level's own pixels.
struct Level {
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
  double share = 1;      // of the template's variance that this level still holds
  double angle_step = 0;
  // What an ideal instance scores at the least favourable phase: once its pose is refined, and on
  // a grid of whole pixels and angle steps.
  double refined_score = 1, grid_score = 1;

  // Three moves, in the template's pixels and radians, from as far as the next finer level can
  // still climb to its peak; and twice the part of its score that this level loses by each.
  Matrix3 strides{};
  Vector3 stiffness{};

  // The least that an instance scores here, before the losses above, if it scores `final_score` at
  // full resolution. The worst case is that all of its difference survives the blur.
  double ScoreFor(double final_score) const;
};

struct Bank;

struct Model {
  // Throws std::invalid_argument if the template is flat.
  Model(const ImageView& gray, const ImageView* mask);

  Offset half;
  double contrast = 0;      // greatest less least value
  std::vector<Offset> rim;  // the mask's outermost pixels
  std::vector<Plane> planes;
  std::vector<Level> levels;
  // The turned templates of the latest searches.
  mutable std::vector<std::shared_ptr<const Bank>> banks;
};

// The model of a template, from a cache of recent ones that is keyed by their pixels. Keeping it
// here, not in a JavaScript object, bounds the memory of a loop that learns many patterns.
std::shared_ptr<const Model> ModelOf(const ImageView& gray, const ImageView* mask);

// The score, from -1 to 1, of a level against itself in another pose, where the two overlap.
double SelfScore(const Model& model, size_t level, const Pose& pose);

}  // namespace graticule::match
