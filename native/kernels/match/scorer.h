// The colour side of a search for shape and colour together.
#pragma once

#include "kernels/match/colors.h"
#include "kernels/match/search.h"

namespace graticule::match {

// The colour score of exactly the pixels under a template.
double ScoreFootprint(const ColorImage& image, const ColorTarget& target, const Model& model,
                      const Pose& pose);

// Bounds the colour score everywhere by that of an upright window that holds the template at
// every allowed angle, so that the shape stage passes over what has the wrong colours.
class SpectrumScorer : public ColorScorer {
 public:
  SpectrumScorer(ColorImage& image, const Shares& shares, const Model& model,
                 const AngleRanges& angles, Strategy strategy, double weight);

  double Weight() const override { return weight_; }
  double UpperBound(const Box& centres) const override;
  double Estimate(const Pose& pose) const override;
  double Score(const Pose& pose) const override {
    return ScoreFootprint(image_, target_, model_, pose);
  }

 private:
  const ColorImage& image_;
  const ColorTarget target_;
  const Model& model_;
  const double weight_;
  Sampling sampling_;
  ImageView bins_;
  SamplePoints points_;  // in the pixels of `bins_`
  WindowGrid grid_;
  std::vector<float> bounds_;
};

}  // namespace graticule::match
