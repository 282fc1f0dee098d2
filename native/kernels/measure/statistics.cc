#include "kernels/measure/statistics.h"

#include <mutex>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/measure/statistics.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

SampleSummary SummarizeValues(const double* block, size_t count, double low, double high) {
  const hn::ScalableTag<double> d;
  const auto lowest = hn::Set(d, std::max(low, std::numeric_limits<double>::lowest()));
  const auto highest = hn::Set(d, std::min(high, std::numeric_limits<double>::max()));
  const auto counts = [&](auto v)
                          HWY_ATTR { return hn::And(hn::Ge(v, lowest), hn::Le(v, highest)); };
  auto sum = hn::Zero(d), scatter = sum, min = hn::Inf(d), max = hn::Neg(min);
  size_t held = 0;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto v = hn::LoadU(d, block + i);
    const auto inside = counts(v);
    held += hn::CountTrue(d, inside);
    sum = hn::MaskedAddOr(sum, inside, sum, v);
    min = hn::MaskedMinOr(min, inside, min, v);
    max = hn::MaskedMaxOr(max, inside, max, v);
  }
  if (held == 0) return {};
  const double mean = hn::ReduceSum(d, sum) / held;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto v = hn::LoadU(d, block + i);
    const auto gap = hn::IfThenElseZero(counts(v), hn::Sub(v, hn::Set(d, mean)));
    scatter = hn::MulAdd(gap, gap, scatter);
  }
  return {static_cast<double>(held), mean, hn::ReduceSum(d, scatter), hn::ReduceMin(d, min),
          hn::ReduceMax(d, max)};
}

// Up to 2^15 samples of 8 or 16 bits keep all of these sums exact.
template <class T>
SampleSummary SummarizeIntegers(const T* samples, size_t count) {
  const hn::ScalableTag<int32_t> d;
  const hn::Repartition<int64_t, decltype(d)> d64;
  auto sums = hn::Zero(d), mins = hn::Set(d, *samples), maxes = mins;
  auto all_squares = hn::Zero(d64);
  size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    const auto v = hn::PromoteTo(d, hn::LoadU(hn::Rebind<T, decltype(d)>(), samples + i));
    sums = hn::Add(sums, v), mins = hn::Min(mins, v), maxes = hn::Max(maxes, v);
    all_squares = hn::Add(all_squares, hn::Add(hn::MulEven(v, v), hn::MulOdd(v, v)));
  }
  int64_t sum = hn::ReduceSum(d, sums), squares = hn::ReduceSum(d64, all_squares);
  int64_t min = hn::ReduceMin(d, mins), max = hn::ReduceMax(d, maxes);
  for (; i < count; ++i) {
    const int64_t v = samples[i];
    sum += v, squares += v * v, min = std::min(min, v), max = std::max(max, v);
  }
  const double n = count, scatter = (static_cast<int64_t>(count) * squares - sum * sum) / n;
  return {n, sum / n, scatter, static_cast<double>(min), static_cast<double>(max)};
}

SampleSummary SummarizeShortSamples(const ImageView& image, size_t first, size_t count) {
  if (image.depth == Depth::kU8) return SummarizeIntegers(PixelAt(image, first), count);
  if (image.depth == Depth::kU16) return SummarizeIntegers(PixelAt<uint16_t>(image, first), count);
  return SummarizeIntegers(PixelAt<int16_t>(image, first), count);
}

// Values outside the range are counted in an extra bin after the last.
void BinValues(const double* block, size_t count, const Binning& binning, size_t bins,
               uint32_t* counts) {
  const hn::ScalableTag<double> d;
  const hn::Rebind<int32_t, decltype(d)> di;
  const auto low = hn::Set(d, binning.low), high = hn::Set(d, binning.high);
  const auto extra = hn::Set(d, static_cast<double>(bins)), last = hn::Set(d, bins - 1.0);
  int32_t places[kDoubleBlock];
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto v = hn::LoadU(d, block + i);
    const auto bin = hn::Div(hn::Mul(hn::Sub(v, low), extra), hn::Set(d, binning.span));
    const auto inside = hn::And(hn::Ge(v, low), hn::Le(v, high));
    const auto place = hn::IfThenElse(inside, hn::Min(bin, last), extra);
    hn::StoreU(hn::DemoteInRangeTo(di, place), di, places + i);
  }
  for (size_t i = 0; i < count; ++i) ++counts[places[i]];
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(SummarizeValues);
HWY_EXPORT(SummarizeShortSamples);
HWY_EXPORT(BinValues);

namespace {

constexpr size_t kChunkPixels = 1 << 15, kExactCount = 1 << 15;

// Neighbours are often equal. With a table each, one's increment does not wait for the other's.
// Vector scatters are slower than this on every processor.
struct ByteTally {
  static constexpr size_t kTables = 8;
  // The padding keeps equal values of different tables from aliasing 4 kB apart.
  uint32_t tables[kTables][256 + 16] = {};

  void Add(const uint8_t* bytes, size_t count) {
    size_t i = 0;
    for (; i + kTables <= count; i += kTables) {
      uint32_t words[2];
      std::memcpy(words, bytes + i, sizeof(words));
      for (size_t k = 0; k < kTables; ++k) ++tables[k][(words[k / 4] >> (k % 4 * 8)) & 255];
    }
    for (; i < count; ++i) ++tables[0][bytes[i]];
  }
};

}  // namespace

SampleSummary SummarizeStretch(const ImageView& image, size_t first, size_t count, double low,
                               double high) {
  SampleSummary summary;
  if (SampleBytes(image.depth) <= 2 && low == -INFINITY && high == INFINITY) {
    for (size_t at = 0; at < count; at += kExactCount) {
      summary.Include(HWY_DYNAMIC_DISPATCH(SummarizeShortSamples)(
          image, first + at, std::min(kExactCount, count - at)));
    }
    return summary;
  }
  ForBlocksOf(image, first, count, [&](const double* block, size_t held, size_t) {
    summary.Include(HWY_DYNAMIC_DISPATCH(SummarizeValues)(block, held, low, high));
  });
  return summary;
}

SampleSummary SummarizeSamples(const Selection& selection, double low, double high) {
  const SelectionChunks chunks(selection, kChunkPixels);
  std::vector<SampleSummary> parts(chunks.size());
  ParallelFor(chunks.size(), 1, [&](size_t chunk, size_t) {
    SampleSummary part;
    chunks.ForStretches(chunk, [&](size_t first, size_t count) {
      part.Include(SummarizeStretch(selection.image, first, count, low, high));
    });
    parts[chunk] = part;
  });
  SampleSummary total;
  for (const SampleSummary& part : parts) total.Include(part);
  return total;
}

void CountByteValues(const Selection& selection, uint32_t* counts) {
  const SelectionChunks chunks(selection, kChunkPixels);
  std::mutex mutex;
  ParallelFor(chunks.size(), 1 + chunks.size() / 32, [&](size_t begin, size_t end) {
    ByteTally tally;
    for (size_t chunk = begin; chunk < end; ++chunk) {
      chunks.ForStretches(chunk, [&](size_t first, size_t count) {
        tally.Add(selection.image.data + first, count);
      });
    }
    const std::lock_guard lock(mutex);
    for (const auto& table : tally.tables) {
      for (size_t value = 0; value < 256; ++value) counts[value] += table[value];
    }
  });
}

void CountWordValues(const Selection& selection, uint32_t* counts) {
  constexpr size_t kValues = 1 << 16;
  const SelectionChunks chunks(selection, kChunkPixels);
  std::mutex mutex;
  ParallelFor(chunks.size(), 32, [&](size_t begin, size_t end) {
    std::vector<uint32_t> tally(kValues);
    for (size_t chunk = begin; chunk < end; ++chunk) {
      chunks.ForStretches(chunk, [&](size_t first, size_t count) {
        const uint16_t* words = PixelAt<uint16_t>(selection.image, first);
        for (size_t i = 0; i < count; ++i) ++tally[words[i]];
      });
    }
    const std::lock_guard lock(mutex);
    for (size_t value = 0; value < kValues; ++value) counts[value] += tally[value];
  });
}

void CountInBins(const Selection& selection, const Binning& binning, Span<uint32_t> counts) {
  const SelectionChunks chunks(selection, std::max(kChunkPixels, 8 * counts.size));
  std::mutex mutex;
  ParallelFor(chunks.size(), 1, [&](size_t chunk, size_t) {
    std::vector<uint32_t> part(counts.size + 1);
    chunks.ForBlocks(chunk, [&](const double* block, size_t count, size_t) {
      HWY_DYNAMIC_DISPATCH(BinValues)(block, count, binning, counts.size, part.data());
    });
    const std::lock_guard lock(mutex);
    for (size_t bin = 0; bin < counts.size; ++bin) counts[bin] += part[bin];
  });
}

}  // namespace graticule
#endif
