#include "kernels/match/model.h"

#include <numeric>
#include <stdexcept>

#include "kernels/core/parallel.h"

namespace graticule::match {
namespace {

// A level with fewer samples than this correlates well with almost anything, and is not made.
constexpr size_t kFewestSamples = 24;

// The part of the score that may be lost halfway between two angles.
constexpr double kAngleLoss = 0.12;
// The rim moves at most this many of a level's pixels from one angle to the next, even if the
// template is round, so that refinement can still find a faint mark there.
constexpr double kLongestRimStep = 3.5;
// Where part of an instance is hidden only its fine detail still peaks at the true pose, and that
// peak is no wider than this, in pixels.
constexpr double kLongestCaptureRange = 2;
// Refinement climbs back from a pose that scores this much, if the score falls by at least the
// second number at each step on the way there. That is not asked within the third of the peak.
constexpr double kLeastCaptureScore = 0.45, kLeastCaptureFall = 0.015, kFlatTop = 0.6;
// A subset has this many samples for each unit of the template's kurtosis, which is 3 for normal
// values and higher where a few pixels hold most of the contrast, as in thin lines.
constexpr double kSamplesPerKurtosis = 64, kNormalKurtosis = 3;
// It is used only if it is this many times smaller than its level.
constexpr double kLeastSubsetSaving = 2.5;
// A level that holds less of the template's variance than this is not made.
constexpr double kLeastVarianceShare = 1e-4;
// A true pose is within half a step of a scanned position, and seldom that far along both axes.
constexpr double kWorstPhase = 0.45;
// The width, in a level's pixels, that a peak is taken to have along a direction without slopes.
constexpr double kWidestPeak = 20;

using Slopes = std::array<std::vector<float>, 3>;

double Dot(const std::vector<float>& a, const std::vector<float>& b) {
  double sums[4] = {};
  for (size_t i = 0; i < a.size(); i += 4) {
    for (size_t k = 0; k < 4; ++k) sums[k] += static_cast<double>(a[i + k]) * b[i + k];
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

void RemoveMean(std::vector<float>& values, size_t count) {
  const float mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  for (size_t i = 0; i < count; ++i) values[i] -= mean;
}

// A difference across a sample, or to one side of it at the mask's edge.
float Slope(Plane::Sample before, float here, Plane::Sample after, float distance) {
  const bool has_before = before.cover > 0.5f, has_after = after.cover > 0.5f;
  const float rise = (has_after ? after.value : here) - (has_before ? before.value : here);
  return rise / (has_before && has_after ? 2 * distance : distance);
}

// Collects a level's samples. `slope` is the template's own, and `weight` is what refinement
// multiplies the image by.
class LevelBuilder {
 public:
  void Add(float u, float v, float value, Offset slope, Offset weight) {
    level_.u.push_back(u);
    level_.v.push_back(v);
    level_.value.push_back(value);
    Append(slopes_, slope, u, v);
    Append(level_.slopes, weight, u, v);
    level_.half = {std::max<double>(level_.half.x, std::abs(u)),
                   std::max<double>(level_.half.y, std::abs(v))};
  }

  Level Finish() {
    LevelBuilder all = *this;
    Level level;
    static_cast<Samples&>(level) = Normalized();
    if (!(level.deviation > 0)) return level;

    double kurtosis = 0;
    for (const double value : level.value) kurtosis += value * value * value * value;
    kurtosis = std::max(kNormalKurtosis, kurtosis * level.count);
    level.kurtosis = kurtosis;
    const size_t count =
        std::max<size_t>(kSamplesPerKurtosis * kurtosis, level.count / 16) / 16 * 16;
    if (count > level.count / kLeastSubsetSaving) return level;
    level.subset = all.Spread(count).Normalized();
    level.subset_error = std::sqrt(1.0 / count - 1.0 / level.count);
    if (level.subset.deviation < level.deviation / 2) level.subset = {};
    return level;
  }

 private:
  LevelBuilder Spread(size_t count) const {
    LevelBuilder some;
    for (size_t k = 0; k < count; ++k) {
      const size_t i = (k + Jitter(k)) * level_.u.size() / count;
      some.Add(level_.u[i], level_.v[i], level_.value[i], {slopes_[0][i], slopes_[1][i]},
               {level_.slopes[0][i], level_.slopes[1][i]});
    }
    return some;
  }

  Samples Normalized() {
    Samples& level = level_;
    const size_t count = level.count = level.u.size(), padded = (count + 15) / 16 * 16;
    if (count == 0) return std::move(level);
    for (auto* values : {&level.u, &level.v, &level.value}) values->resize(padded);
    RemoveMean(level.value, count);
    const double length = std::sqrt(Dot(level.value, level.value));
    level.deviation = length / std::sqrt(count);
    if (!(length > 0)) return std::move(level);
    level.radius = std::sqrt((Dot(level.u, level.u) + Dot(level.v, level.v)) / count);
    for (float& value : level.value) value /= length;
    for (size_t k = 0; k < 3; ++k) {
      const float scale = 1 / length / (k == 2 ? level.radius : 1);
      for (auto* values : {&slopes_[k], &level.slopes[k]}) {
        values->resize(padded);
        for (float& value : *values) value *= scale;
      }
      std::vector<float>& weights = level.slopes[k];
      RemoveMean(weights, count);
      const float along = Dot(weights, level.value);
      for (size_t i = 0; i < count; ++i) weights[i] -= along * level.value[i];
    }
    for (size_t i = 0; i < 9; ++i) {
      level.response[i / 3][i % 3] = Dot(level.slopes[i / 3], slopes_[i % 3]);
    }
    return std::move(level);
  }

  static void Append(Slopes& slopes, Offset slope, float u, float v) {
    slopes[0].push_back(slope.x);
    slopes[1].push_back(slope.y);
    slopes[2].push_back(slope.x * v - slope.y * u);
  }

  Samples level_;
  Slopes slopes_;
};

// The weights are smoothed slopes, which keeps the finest detail, where aliasing lives, out of the
// pose. Pixels on the rim get none, as they mix with a background that may change.
Level FullLevel(const Plane& plane, size_t width, size_t height, std::vector<Offset>& rim) {
  const auto is_inner = [&](ptrdiff_t x, ptrdiff_t y) {
    float cover = 0;
    for (int i = 0; i < 9; ++i) cover += plane.Pixel(x + i % 3 - 1, y + i / 3 - 1).cover;
    return cover == 9;
  };
  for (const bool weighs_rim : {false, true}) {
    LevelBuilder builder;
    double inner_energy = 0, energy = 0;
    rim.clear();
    for (ptrdiff_t y = 0; y < static_cast<ptrdiff_t>(height); ++y) {
      ThrowIfInterrupted();
      for (ptrdiff_t x = 0; x < static_cast<ptrdiff_t>(width); ++x) {
        const auto at = [&](int dx, int dy) { return plane.Pixel(x + dx, y + dy); };
        if (at(0, 0).cover == 0) continue;
        const float value = at(0, 0).value, u = x - (width - 1.0) / 2, v = y - (height - 1.0) / 2;
        const Offset slope{Slope(at(-1, 0), value, at(1, 0), 1),
                           Slope(at(0, -1), value, at(0, 1), 1)};
        Offset weight = weighs_rim ? slope : Offset{0, 0};
        energy += slope.x * slope.x + slope.y * slope.y;
        if (is_inner(x, y)) {
          const float falling = at(1, 1).value - at(-1, -1).value;
          const float rising = at(1, -1).value - at(-1, 1).value;
          weight = {slope.x / 2 + (falling + rising) / 8, slope.y / 2 + (falling - rising) / 8};
          inner_energy += slope.x * slope.x + slope.y * slope.y;
        } else {
          rim.push_back({u, v});
        }
        builder.Add(u, v, value, slope, weight);
      }
    }
    if (weighs_rim || inner_energy >= energy / 3) return builder.Finish();
  }
  return {};
}

Level CoarseLevel(const Plane& plane, Offset half, double scale) {
  constexpr float kReach = 0.75f;
  const auto points = [&](double half_side) {
    return static_cast<int>(2 * half_side / scale - 1.2);
  };
  const int columns = points(half.x), rows = points(half.y);
  LevelBuilder builder;
  for (int row = 0; row < rows; ++row) {
    ThrowIfInterrupted();
    for (int column = 0; column < columns; ++column) {
      const float u = column - (columns - 1) / 2.0, v = row - (rows - 1) / 2.0;
      const auto at = [&](float du, float dv) {
        return plane.At((u + du) * scale, (v + dv) * scale);
      };
      const auto [value, cover] = at(0, 0);
      if (cover < kEnoughCover) continue;
      const Offset slope{Slope(at(-kReach, 0), value, at(kReach, 0), kReach),
                         Slope(at(0, -kReach), value, at(0, kReach), kReach)};
      builder.Add(u, v, value, slope, slope);
    }
  }
  return builder.Finish();
}

// Correlates a spread of a level's samples with what `read` gives for their places.
template <class Read>
double CorrelateSpread(const Level& level, const Read& read, size_t most = kSelfScoreProbes) {
  const size_t probes = std::min(level.count, most);
  Correlation correlation;
  for (size_t k = 0; k < probes; ++k) {
    // Multiples of a large prime visit every row and column alike, whatever the row length.
    const size_t i = probes == level.count ? k : k * uint64_t{2654435761} % level.count;
    const Plane::Sample other = read(level.u[i], level.v[i]);
    if (other.cover >= 0.5f) correlation.Add(level.value[i], other.value);
  }
  return correlation.Score();
}

// Sets a level's angle step, and what an ideal instance scores between angles and positions.
void MeasureLosses(Model& model, size_t index) {
  Level& level = model.levels[index];
  const double scale = 1 << index;
  double step = std::min(kPi / 6, kLongestRimStep / std::hypot(level.half.x, level.half.y));
  for (int round = 0; round < 2; ++round) {
    const double loss = 1 - SelfScore(model, index, {0, 0, step / 2});
    if (loss > kAngleLoss) step *= std::max(0.4, std::sqrt(kAngleLoss / loss));
  }
  // Teeth or spokes give peaks at several angles. If one lies within three steps, the step shrinks
  // to a third of the way to it.
  double last = 1;
  for (int i = 1, rise = 0; i <= 14; ++i) {
    const double score = SelfScore(model, index, {0, 0, i * step / 5});
    if (score > last + 0.002) {
      rise = i;
    } else if (rise > 0) {
      step *= rise / 15.0;
      break;
    }
    last = score;
  }
  level.angle_step = step;
  level.turned_score = SelfScore(model, index, {0, 0, step / 2});
  for (int i = 0; i < 8; ++i) {
    const double shift = kWorstPhase * scale * (1 + i / 4);
    const Pose off{i & 1 ? shift : -shift, i & 2 ? shift : -shift, step / 2};
    level.grid_scores[i / 4] = std::min(level.grid_scores[i / 4], SelfScore(model, index, off));
  }
  // A texture may fit again a whole pixel away, but a scan also has to bear the shifts in between.
  level.grid_scores[1] = std::min(level.grid_scores[0], level.grid_scores[1]);
  level.refined_score = CorrelateSpread(level, [&](double u, double v) {
    Plane::Sample mean{0, 1};
    for (int i = 0; i < 4; ++i) {
      const auto corner =
          model.planes[index].At((u + i % 2 - 0.5) * scale, (v + i / 2 - 0.5) * scale);
      mean = {mean.value + corner.value / 4, std::min(mean.cover, corner.cover)};
    }
    return mean;
  });
}

// A level's response to moves in the template's pixels and radians.
Matrix3 Curvature(const Level& level, double scale) {
  const Vector3 units{1 / scale, 1 / scale, level.radius};
  Matrix3 curvature;
  for (size_t i = 0; i < 9; ++i) {
    const size_t row = i / 3, column = i % 3;
    curvature[row][column] =
        (level.response[row][column] + (row == column) / (kWidestPeak * kWidestPeak)) * units[row] *
        units[column];
  }
  return curvature;
}

void MeasureCaptureRanges(Model& model, size_t index) {
  Level& level = model.levels[index];
  const Matrix3 own = Curvature(level, 1 << index);
  level.capture_ranges = CommonAxes(Curvature(model.levels[index - 1], 1 << (index - 1)), own);
  for (size_t k = 0; k < 3; ++k) {
    Vector3& range = level.capture_ranges[k];

    constexpr double kTrial = 0.25;
    double reach = kTrial, last = 1;
    for (double distance = kTrial; distance < 3; distance += kTrial) {
      double score = 1;
      for (const double way : {distance, -distance}) {
        score = std::min(
            score, SelfScore(model, index - 1, {range[0] * way, range[1] * way, range[2] * way}));
      }
      if (score < kLeastCaptureScore || (distance > kFlatTop && score > last - kLeastCaptureFall))
        break;
      reach = distance;
      last = score;
    }
    const double length = std::hypot(range[0], range[1], range[2] * level.radius * (1 << index));
    reach = std::min(reach, kLongestCaptureRange * (1 << (index - 1)) / length);
    for (double& part : range) part *= reach;
    level.capture_losses[k] = Form(own, range, range);
  }
}

}  // namespace

double SelfScore(const Model& model, size_t level, const Pose& pose, size_t probes) {
  const Turn turn(pose.angle);
  const double scale = 1 << level;
  return CorrelateSpread(
      model.levels[level],
      [&](double u, double v) {
        const Offset at = turn(u * scale, v * scale);
        return model.planes[level].At(pose.x + at.x, pose.y + at.y);
      },
      probes);
}

size_t Model::Bytes() const {
  size_t bytes = sizeof(Model) + rim.capacity() * sizeof(Offset);
  for (const Plane& plane : planes) bytes += plane.Bytes();
  // Each sample has a place, a value and three slopes.
  for (const Level& level : levels)
    bytes += 6 * sizeof(float) * (level.u.capacity() + level.subset.u.capacity());
  return bytes;
}

Model::Model(const ImageView& gray, const ImageView* mask)
    : half{gray.width / 2.0, gray.height / 2.0} {
  planes.emplace_back(gray, mask);
  levels.push_back(FullLevel(planes[0], gray.width, gray.height, rim));
  const size_t count = levels[0].count;
  const double deviation = levels[0].deviation;
  if (count < 4 || !(deviation > 0) || !std::isfinite(deviation)) {
    throw std::invalid_argument("the template is flat");
  }
  const auto [low, high] = std::minmax_element(levels[0].value.begin(), levels[0].value.end());
  contrast = (*high - *low) * deviation * std::sqrt(count);
  for (double scale = 2;; scale *= 2) {
    Plane plane = planes.back().Coarser();
    Level level = CoarseLevel(plane, half, scale);
    const double covered = level.count * scale * scale / count;
    level.share = std::min(1.0, std::pow(level.deviation / deviation, 2) * covered);
    if (level.count < kFewestSamples || level.share < kLeastVarianceShare) break;
    planes.push_back(std::move(plane));
    levels.push_back(std::move(level));
    MeasureCaptureRanges(*this, levels.size() - 1);
  }
  for (size_t level = 0; level < levels.size(); ++level) MeasureLosses(*this, level);
}

}  // namespace graticule::match
