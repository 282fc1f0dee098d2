#include "kernels/io/unpack.h"

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/io/unpack.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

#ifndef GRATICULE_UNPACK_PLAN
#define GRATICULE_UNPACK_PLAN
namespace graticule {

// How eight samples come out of at most 16 bytes. Two bytes are gathered into a word for each, and
// a multiplication moves the wanted bits to the top, leaving the bits of `kept` where they are.
struct UnpackPlan {
  uint8_t gather[16];
  uint16_t factors[8];
  uint16_t kept;
  size_t bits, group_bytes;
};

}  // namespace graticule
#endif

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

template <class T>
void UnpackGroups(const UnpackPlan& plan, const uint8_t* in, size_t bytes, T* out, size_t count) {
  const hn::Full128<uint16_t> d;
  const hn::Full128<uint8_t> d8;
  const auto gather = hn::LoadU(d8, plan.gather);
  const auto factors = hn::LoadU(d, plan.factors), kept = hn::Set(d, plan.kept);
  const int shift = static_cast<int>(16 - plan.bits);
  const auto unpack = [&](const uint8_t* group, T* samples) HWY_ATTR {
    const auto words = hn::BitCast(d, hn::TableLookupBytes(hn::LoadU(d8, group), gather));
    const auto raised = hn::BitwiseIfThenElse(kept, words, hn::Mul(words, factors));
    const auto values = hn::ShiftRightSame(raised, shift);
    if constexpr (sizeof(T) == 1) {
      const hn::Full64<uint8_t> half;
      hn::StoreU(hn::TruncateTo(half, values), half, samples);
    } else {
      hn::StoreU(values, d, samples);
    }
  };
  const size_t group_bytes = plan.group_bytes;
  size_t x = 0, at = 0;
  for (; x + 8 <= count && at + 16 <= bytes; x += 8, at += group_bytes) unpack(in + at, out + x);
  for (; x < count; x += 8, at += group_bytes) {
    uint8_t group[16] = {};
    T samples[8];
    std::memcpy(group, in + at, std::min<size_t>(16, bytes - at));
    unpack(group, samples);
    std::copy_n(samples, std::min<size_t>(8, count - x), out + x);
  }
}

void UnpackByPlan(const UnpackPlan& plan, const uint8_t* in, size_t bytes, uint8_t* out,
                  size_t count) {
  if (plan.bits <= 8) {
    UnpackGroups(plan, in, bytes, out, count);
  } else {
    UnpackGroups(plan, in, bytes, reinterpret_cast<uint16_t*>(out), count);
  }
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(UnpackByPlan);

namespace {

// The two bytes that hold a sample, and how far its bits are from the top.
struct Place {
  size_t high, low, shift;
};

Place PlaceOf(Packing packing, size_t bits, size_t i) {
  const size_t byte = i * bits / 8, offset = i * bits % 8, spare = bits - 8;
  switch (packing) {
    case Packing::kHighBitFirst:
      return {byte, byte + 1, offset};
    case Packing::kLowBitFirst:
      return {byte + 1, byte, 16 - bits - offset};
    case Packing::kGigE:
      return {i / 2 * 3 + i % 2 * 2, i / 2 * 3 + 1, 8 - spare - i % 2 * 4};
    default:
      const size_t together = 8 / spare, first = i / together * (together + 1);
      return {first + i % together, first + together, 8 - spare * (1 + i % together)};
  }
}

UnpackPlan PlanFor(Packing packing, size_t bits) {
  const bool is_split = packing == Packing::kGigE || packing == Packing::kMipi;
  UnpackPlan plan{{}, {}, uint16_t(is_split ? 0xFF00 : 0), bits, PackedBytes(packing, bits, 8)};
  for (size_t i = 0; i < 8; ++i) {
    const Place place = PlaceOf(packing, bits, i);
    plan.gather[2 * i] = static_cast<uint8_t>(place.low);
    plan.gather[2 * i + 1] = static_cast<uint8_t>(place.high);
    plan.factors[i] = static_cast<uint16_t>(1 << (place.shift % 16));
  }
  return plan;
}

bool SpansThreeBytes(size_t bits) { return bits == 11 || (bits > 12 && bits < 16); }

void UnpackWide(Packing packing, size_t bits, const uint8_t* in, uint16_t* out, size_t count) {
  const bool high_first = packing == Packing::kHighBitFirst;
  uint32_t buffer = 0;
  size_t held = 0;
  for (size_t x = 0; x < count; ++x) {
    for (; held < bits; held += 8, ++in) {
      buffer = high_first ? buffer << 8 | *in : buffer | uint32_t{*in} << held;
    }
    held -= bits;
    out[x] = (high_first ? buffer >> held : buffer) & ((1u << bits) - 1);
    if (!high_first) buffer >>= bits;
  }
}

}  // namespace

size_t PackedBytes(Packing packing, size_t bits, size_t count) {
  if (packing == Packing::kGigE) return (count * 12 + 7) / 8;
  if (packing != Packing::kMipi) return (count * bits + 7) / 8;
  const size_t together = 8 / (bits - 8);
  return (count + together - 1) / together * (together + 1);
}

void UnpackBits(ByteRows source, Packing packing, size_t bits, const ImageView& target) {
  const UnpackPlan plan = PlanFor(packing, bits);
  const auto unpack = [&](const uint8_t* in, uint8_t* out, size_t count) {
    if (SpansThreeBytes(bits)) {
      UnpackWide(packing, bits, in, reinterpret_cast<uint16_t*>(out), count);
    } else {
      HWY_DYNAMIC_DISPATCH(UnpackByPlan)(plan, in, PackedBytes(packing, bits, count), out, count);
    }
  };
  if (source.stride != 0) {
    ParallelRows(target.height, target.RowBytes(), [&](size_t y) {
      unpack(source.Row(y), target.Row<uint8_t>(y), target.RowSamples());
    });
    return;
  }
  // Chunks are a multiple of eight samples long, so each starts on a byte.
  ParallelFor(target.RowSamples() * target.height, 1 << 15, [&](size_t begin, size_t end) {
    unpack(source.top + begin / 8 * plan.group_bytes,
           target.data + begin * SampleBytes(target.depth), end - begin);
  });
}

}  // namespace graticule
#endif
