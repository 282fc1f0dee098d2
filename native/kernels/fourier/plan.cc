#include "kernels/fourier/plan.h"

#include <algorithm>
#include <deque>
#include <mutex>

#include "kernels/core/parallel.h"

namespace graticule::fourier {
namespace {

using Precise = std::complex<double>;

constexpr size_t kKeptPlans = 8;
constexpr size_t kLongestKept = 1 << 16;

// e^(-2 pi i numerator / denominator)
Precise Rotation(uint64_t numerator, uint64_t denominator) {
  constexpr double kTurn = 6.283185307179586;
  return std::polar(1.0, -kTurn * (numerator % denominator) / denominator);
}

// The largest comes last, because the stage that runs first needs no twiddles.
std::vector<size_t> Radices(size_t length) {
  std::vector<size_t> radices;
  // 16 is better split as 4 x 4 than as 8 x 2.
  for (; length % 8 == 0 && length % 32 != 16; length /= 8) radices.push_back(8);
  for (; length % 4 == 0; length /= 4) radices.push_back(4);
  for (size_t prime = 2; prime * prime <= length; ++prime) {
    for (; length % prime == 0; length /= prime) radices.push_back(prime);
  }
  if (length > 1) radices.push_back(length);
  return radices;
}

Stage MakeStage(size_t radix, size_t span) {
  Stage stage{radix, span, {}, {}};
  for (size_t j = 0; j < span; ++j) {
    for (size_t k = 1; k < radix; ++k) stage.twiddles.emplace_back(Rotation(j * k, radix * span));
  }
  // One row more, because outputs are summed two at a time.
  for (size_t q = 1; radix % 2 == 1 && q <= radix / 2 + 1; ++q) {
    for (size_t k = 1; k <= radix / 2; ++k) stage.roots.emplace_back(conj(Rotation(q * k, radix)));
  }
  return stage;
}

Plan DirectPlan(size_t length) {
  Plan plan{length, {0}, {}, {}, {}, {}};
  size_t span = length;
  for (const size_t radix : Radices(length)) {
    span /= radix;
    plan.stages.push_back(MakeStage(radix, span));
    const size_t known = plan.places.size();
    for (size_t i = known; i < known * radix; ++i) {
      plan.places.push_back(plan.places[i - known] + span);
    }
  }
  return plan;
}

// The transform in doubles, slowly: errors here would be in every result.
std::vector<Precise> PreciseTransform(const Plan& plan, const std::vector<Precise>& inputs) {
  std::vector<Precise> values(plan.length), joined(plan.length), rotations(plan.length);
  for (size_t i = 0; i < plan.length; ++i) {
    values[plan.places[i]] = inputs[i];
    rotations[i] = Rotation(i, plan.length);
  }
  for (auto stage = plan.stages.rbegin(); stage != plan.stages.rend(); ++stage) {
    ThrowIfInterrupted();
    const size_t size = stage->radix * stage->span;
    for (size_t i = 0; i < plan.length; ++i) {
      const Precise* const parts = &values[i - i % size + i % stage->span];
      joined[i] = 0;
      for (size_t k = 0; k < stage->radix; ++k) {
        joined[i] += parts[k * stage->span] * rotations[i * k % size * (plan.length / size)];
      }
    }
    values.swap(joined);
  }
  return values;
}

Plan ConvolutionPlan(size_t length) {
  Plan plan{length, std::vector<uint32_t>(length), {}, {}, {}, {}};
  const size_t longer = FastLength(2 * length - 1);
  plan.longer = std::make_shared<Plan>(DirectPlan(longer));
  std::vector<Precise> kernel(longer);
  for (size_t i = 0; i < length; ++i) {
    const Precise chirp = Rotation(uint64_t{i} * i, 2 * length);
    plan.places[i] = i;
    plan.chirp.emplace_back(chirp);
    kernel[i] = kernel[(longer - i) % longer] = conj(chirp) / static_cast<double>(longer);
  }
  for (const Precise& value : PreciseTransform(*plan.longer, kernel))
    plan.response.emplace_back(value);
  return plan;
}

}  // namespace

size_t FastLength(size_t least) {
  size_t best = SIZE_MAX;
  for (size_t fives = 1; fives < 5 * least; fives *= 5) {
    for (size_t odd = fives; odd < 3 * least; odd *= 3) {
      size_t length = odd;
      while (length < least) length *= 2;
      best = std::min(best, length);
    }
  }
  return best;
}

std::shared_ptr<const Plan> PlanFor(size_t length) {
  static std::mutex mutex;
  static std::deque<std::shared_ptr<const Plan>> kept;
  const std::lock_guard lock(mutex);
  for (const auto& plan : kept) {
    if (plan->length == length) return plan;
  }
  const bool is_direct = length == 1 || Radices(length).back() <= kLargestRadix;
  auto plan =
      std::make_shared<const Plan>(is_direct ? DirectPlan(length) : ConvolutionPlan(length));
  if (length <= kLongestKept) kept.push_front(plan);
  if (kept.size() > kKeptPlans) kept.pop_back();
  return plan;
}

}  // namespace graticule::fourier
