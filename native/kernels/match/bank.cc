#include "kernels/match/bank.h"

#include <numeric>
#include <optional>

#include "kernels/core/parallel.h"

namespace graticule::match {
namespace {

constexpr size_t kBanksKept = 6;
constexpr float kEnoughUnblurredCover = 0.6f;
// A scan's work for each 16 positions, in cycles, by a profile: for each angle, and for each of its
// samples; for each row of a group of angles; and to prepare the pixels.
constexpr double kAngleCycles = 12, kSamplesPerCycle = 3, kRowCycles = 14, kPixelCycles = 80;
// Angles are grouped if they have this share of their pixels in common.
constexpr double kLeastSharedPixels = 0.88;
// The deviation and the bound of the integer weights.
// Small weights let many products share a 16-bit sum. Rounding them costs under 1% of a score.
constexpr double kWeightDeviation = 3.5, kLargestWeight = 60;
// Pixels are within 128 of 128, so this many of them, or weights up to this total without their
// signs, sum within 16 bits.
constexpr int kBatchSize = 255;

struct Tap {
  int32_t y, x;
  float value;
  bool operator<(const Tap& other) const { return y != other.y ? y < other.y : x < other.x; }
};
using Taps = std::vector<Tap>;

Taps TurnedTaps(const Model& model, size_t index, double angle, int32_t row_step) {
  const Level& level = model.levels[index];
  const Turn turn(angle);
  const Offset half{level.half.x + 1, level.half.y + 1}, reach = turn.Reach(half);
  const int32_t skip = std::max<int32_t>(row_step, 1 + level.count / kMostScanSamples);
  const int32_t columns = reach.x, rows = static_cast<int32_t>(reach.y) / skip;
  const double scale = 1 << index;
  // At level 0 most of the weight is enough: a thin mask has hardly a point with all four
  // neighbours
  // inside it.
  const float cover = index == 0 ? kEnoughUnblurredCover : kEnoughCover;
  Taps taps;
  for (int32_t row = -rows; row <= rows; ++row) {
    // Uneven steps cannot fall in with the period of a texture. They mirror, so that groups fold.
    const int32_t y =
        row * skip + static_cast<int32_t>(std::copysign(Jitter(std::abs(row)) * skip, row));
    // A long template at a slant crosses only a short stretch of each row.
    const double middle = -y * turn.cos / (turn.sin + 1e-300),
                 width = half.y / (std::abs(turn.sin) + 1e-300);
    const auto column = [&](double x) {
      return static_cast<int32_t>(std::clamp<double>(x, -columns, columns));
    };
    for (int32_t x = column(middle - width - 1), last = column(middle + width + 1); x <= last;
         ++x) {
      const Offset at = turn.Back(x, y);
      if (std::abs(at.x) > half.x || std::abs(at.y) > half.y) continue;
      const Plane::Sample sample = model.planes[index].At(at.x * scale, at.y * scale);
      if (sample.cover >= cover) taps.push_back({y, x, sample.value});
    }
  }
  if (taps.size() > 2 * kMostScanSamples) taps.resize(2 * kMostScanSamples);
  return taps;
}

Taps Within(const Taps& taps, const Taps& places) {
  Taps kept;
  std::set_intersection(taps.begin(), taps.end(), places.begin(), places.end(),
                        std::back_inserter(kept));
  return kept;
}

Taps Mirrored(Taps taps) {
  std::reverse(taps.begin(), taps.end());
  for (Tap& tap : taps) tap = {-tap.y, -tap.x, tap.value};
  return taps;
}

// Which of a place and its mirror image a folded group lists. The other's pixel is in effect
// rounded up, so rows take turns: a whole side that is brighter would look like a slope.
bool IsListed(const Tap& tap) { return tap.y == 0 ? tap.x >= 0 : (tap.y > 0) == (tap.y % 2 == 0); }

using Weights = std::vector<int8_t>;

// The values less their mean, scaled to a deviation unless the largest forbids it.
std::vector<double> Centred(const Taps& taps, double deviation) {
  double mean = 0, largest = 1e-30, variance = 1e-60;
  for (const Tap& tap : taps) mean += tap.value / static_cast<double>(taps.size());
  for (const Tap& tap : taps) {
    largest = std::max(largest, std::abs(tap.value - mean));
    variance += (tap.value - mean) * (tap.value - mean) / taps.size();
  }
  const double scale = std::min(deviation / std::sqrt(variance), kLargestWeight / largest);
  std::vector<double> values;
  for (const Tap& tap : taps) values.push_back((tap.value - mean) * scale);
  return values;
}

// Each rounding error is carried to the next weight, so that they sum to exactly zero.
Weights RoundToZeroSum(const std::vector<double>& values) {
  Weights weights;
  double total = 0;
  int64_t given = 0;
  for (const double value : values) {
    total += value;
    weights.push_back(std::llrint(total) - given);
    given += weights.back();
  }
  return weights;
}

double EnergyOf(const Weights& weights) {
  return std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
}

void AddChannel(const Taps& taps, std::vector<Weights>& channels, std::vector<float>& units) {
  channels.push_back(RoundToZeroSum(Centred(taps, kWeightDeviation)));
  units.push_back(1 / std::sqrt(std::max(EnergyOf(channels.back()), 1.0)));
}

// Adds the even and the odd part of taps that lie symmetrically about the centre.
void AddFoldedChannels(const Taps& taps, std::vector<Weights>& channels,
                       std::vector<float>& units) {
  // Both parts are rounded, which adds half as much error again.
  const std::vector<double> values = Centred(taps, kWeightDeviation * std::sqrt(1.5));
  std::vector<double> evens;
  Weights odd;
  std::optional<size_t> centre;
  for (size_t i = 0, mirror = taps.size() - 1; i < taps.size(); ++i, --mirror) {
    if (!IsListed(taps[i])) continue;
    if (i == mirror) centre = evens.size();
    // The centre is its own mirror image, so its weight counts twice.
    evens.push_back((values[i] + values[mirror]) / (i == mirror ? 4 : 2));
    odd.push_back(std::lrint((values[i] - values[mirror]) / 2));
  }
  const Weights even = RoundToZeroSum(evens);
  const double again = centre ? even[*centre] * even[*centre] : 0;
  const double length = std::sqrt(std::max(EnergyOf(even) + EnergyOf(odd) + again, 1.0) / 2);
  channels.insert(channels.end(), {even, odd});
  units.insert(units.end(), 2, 1 / length);
}

void SplitIntoBatches(AngleGroup& group) {
  const size_t channels = group.Channels();
  const auto* bytes = reinterpret_cast<const int8_t*>(group.weights.data());
  int sizes[4] = {};
  for (size_t pair = 0; pair < group.pairs.size(); ++pair, bytes += 4 * channels) {
    const auto size = [&](size_t k) { return std::abs(bytes[4 * k]) + std::abs(bytes[4 * k + 1]); };
    bool is_full = pair == 0;
    for (size_t k = 0; k < channels; ++k) is_full |= sizes[k] + size(k) > kBatchSize;
    if (is_full) group.batches.push_back({});
    for (size_t k = 0; k < channels; ++k) {
      sizes[k] = (is_full ? 0 : sizes[k]) + size(k);
      group.batches.back().start[k] -= 128 * (bytes[4 * k] + bytes[4 * k + 1]);
    }
    group.batches.back().end = pair + 1;
  }
}

int LengthOf(const AngleGroup::Segment& segment) {
  return segment.end.x - segment.begin.x + segment.end.y - segment.begin.y;
}

std::vector<size_t> BatchesOf(const std::vector<AngleGroup::Segment>& segments) {
  std::vector<size_t> ends;
  int size = 0;
  for (size_t i = 0; i < segments.size(); size += LengthOf(segments[i++])) {
    if (size + LengthOf(segments[i]) > kBatchSize) {
      ends.push_back(i);
      size = 0;
    }
  }
  ends.push_back(segments.size());
  return ends;
}

std::vector<AngleGroup::Segment> SegmentsOf(Taps taps, bool by_columns) {
  if (by_columns)
    std::stable_sort(taps.begin(), taps.end(), [](Tap a, Tap b) { return a.x < b.x; });
  std::vector<AngleGroup::Segment> segments;
  for (const auto [y, x, value] : taps) {
    if (segments.empty() || segments.back().end.x != x || segments.back().end.y != y ||
        LengthOf(segments.back()) == kBatchSize) {
      segments.push_back({{x, y}, {}});
    }
    segments.back().end = {x + !by_columns, y + by_columns};
  }
  return segments;
}

AngleGroup Pack(std::vector<size_t> members, bool is_folded, const std::vector<Taps>& turned,
                const Taps& shared) {
  AngleGroup group;
  group.members = std::move(members);
  group.is_folded = is_folded;
  group.count = shared.size();
  group.segments = SegmentsOf(shared, false);
  if (auto columns = SegmentsOf(shared, true); columns.size() < 0.8 * group.segments.size()) {
    group.segments = std::move(columns);
    group.by_columns = true;
  }
  group.segment_batches = BatchesOf(group.segments);
  std::vector<Weights> channels;
  for (size_t k = 0; k < turned.size(); k += is_folded ? 2 : 1) {
    (is_folded ? AddFoldedChannels : AddChannel)(Within(turned[k], shared), channels, group.units);
  }
  size_t listed = 0;
  for (const Tap& tap : shared) {
    const auto [y, x, value] = tap;
    group.reach = {std::max(group.reach.x, std::abs(x)), std::max(group.reach.y, std::abs(y))};
    if (is_folded && !IsListed(tap)) continue;
    if (group.pairs.empty() || group.pairs.back().y != y || group.pairs.back().x + 2 <= x) {
      group.pairs.push_back({x, y});
      group.weights.resize(group.weights.size() + channels.size());
    }
    auto* bytes = reinterpret_cast<int8_t*>(&*(group.weights.end() - channels.size()));
    for (size_t k = 0; k < channels.size(); ++k) {
      const size_t at = 4 * k + x - group.pairs.back().x;
      bytes[at] = bytes[at + 2] = channels[k][listed];
    }
    ++listed;
  }
  SplitIntoBatches(group);
  return group;
}

// How many quarter turns lie between two angles, if that is a whole number.
std::optional<long> QuartersBetween(double a, double b) {
  const double quarters = (b - a) / (kPi / 2);
  return std::abs(quarters - std::round(quarters)) < 1e-6 ? std::optional(std::lround(quarters))
                                                          : std::nullopt;
}

bool AreOpposite(double a, double b) {
  return std::abs(QuartersBetween(a, b).value_or(0)) % 4 == 2;
}

// The different angles that are whole quarter turns apart. Opposite ones come first, in turn.
std::vector<std::vector<size_t>> FamiliesOf(const std::vector<double>& angles) {
  std::vector<std::vector<size_t>> families;
  for (size_t i = 0; i < angles.size(); ++i) {
    const auto is_quarter_turns_away = [&](size_t k) {
      return QuartersBetween(angles[k], angles[i]).value_or(0) % 4 != 0;
    };
    const auto family = std::find_if(families.begin(), families.end(), [&](const auto& members) {
      return std::all_of(members.begin(), members.end(), is_quarter_turns_away);
    });
    auto& members = family == families.end() ? families.emplace_back() : *family;
    members.push_back(i);
    if (members.size() == 3 && !AreOpposite(angles[members[0]], angles[members[1]])) {
      std::swap(members[2], members[AreOpposite(angles[members[0]], angles[i]) ? 1 : 0]);
    }
  }
  return families;
}

// Makes one group of a family if its shapes allow, else of those `apart` quarter turns from each
// other.
void GroupFamily(const std::vector<double>& angles, const std::vector<size_t>& family,
                 const std::vector<Taps>& turned, long apart, std::vector<AngleGroup>& groups) {
  if (family.empty()) return;
  Taps shared = turned[0];
  for (size_t k = 1; k < turned.size(); ++k) shared = Within(shared, turned[k]);
  const bool is_folded = family.size() > 1 && AreOpposite(angles[family[0]], angles[family[1]]);
  if (is_folded) shared = Within(shared, Mirrored(shared));
  if (apart > 4 || shared.size() >= kLeastSharedPixels * turned[0].size()) {
    if (shared.size() >= 4) groups.push_back(Pack(family, is_folded, turned, shared));
    return;
  }
  std::vector<size_t> parts[2];
  std::vector<Taps> part_taps[2];
  for (size_t k = 0; k < family.size(); ++k) {
    const bool is_other = QuartersBetween(angles[family[0]], angles[family[k]]).value_or(0) % apart;
    parts[is_other].push_back(family[k]);
    part_taps[is_other].push_back(turned[k]);
  }
  for (const int part : {0, 1})
    GroupFamily(angles, parts[part], part_taps[part], 2 * apart, groups);
}

Bank MakeBank(const Model& model, size_t level, const AngleRanges& ranges, int32_t row_step) {
  Bank bank{level, row_step, ranges, AnglesOf(ranges, model.levels[level].angle_step), {}};
  const auto families = FamiliesOf(bank.angles);
  std::vector<std::vector<AngleGroup>> groups(families.size());
  ParallelFor(families.size(), 1, [&](size_t family, size_t) {
    std::vector<Taps> turned;
    for (const size_t i : families[family])
      turned.push_back(TurnedTaps(model, level, bank.angles[i], row_step));
    GroupFamily(bank.angles, families[family], turned, 2, groups[family]);
  });
  for (auto& family : groups) {
    for (AngleGroup& group : family) {
      bank.reach = {std::max(bank.reach.x, group.reach.x), std::max(bank.reach.y, group.reach.y)};
      bank.has_folds |= group.is_folded;
      bank.groups.push_back(std::move(group));
    }
  }
  return bank;
}

}  // namespace

std::vector<double> AnglesOf(const AngleRanges& ranges, double step) {
  std::vector<double> angles;
  double span = 0;
  for (const auto& [low, high] : ranges) span += high - low;
  // A wide search takes its angles from a grid that repeats each quarter turn, so they form groups.
  if (span > kPi / 2 + 1e-9) {
    const int count = 4 * static_cast<int>(std::ceil(kPi / 2 / step));
    for (int i = 0; i < count; ++i) {
      const double angle = 2 * kPi * i / count;
      if (std::abs(NearestAllowed(ranges, angle) - angle) <= kPi / count + 1e-9)
        angles.push_back(angle);
    }
    return angles;
  }
  for (const auto& [low, high] : ranges) {
    const int count = std::max(1.0, std::ceil((high - low) / step));
    for (int i = 0; i < count; ++i) angles.push_back(low + (high - low) * (i + 0.5) / count);
  }
  return angles;
}

std::shared_ptr<const Bank> BankOf(const Model& model, size_t level, const AngleRanges& ranges,
                                   int32_t row_step) {
  const std::lock_guard lock(model.mutex);
  for (const auto& bank : model.banks) {
    if (bank->level == level && bank->row_step == row_step && bank->ranges == ranges) return bank;
  }
  auto bank = std::make_shared<const Bank>(MakeBank(model, level, ranges, row_step));
  if (model.banks.size() == kBanksKept) model.banks.erase(model.banks.begin());
  return model.banks.emplace_back(std::move(bank));
}

double ScanCost(const Model& model, size_t index, const AngleRanges& ranges, int32_t row_step) {
  const Level& level = model.levels[index];
  const double samples = std::min(level.count / row_step, kMostScanSamples);
  const double rows = std::sqrt(samples / row_step);
  const double angles = AnglesOf(ranges, level.angle_step).size();
  const double groups = std::min(angles, std::ceil(kPi / 2 / level.angle_step));
  return (angles * (samples / kSamplesPerCycle + kAngleCycles) + groups * kRowCycles * rows +
          kPixelCycles) /
         16;
}

}  // namespace graticule::match
