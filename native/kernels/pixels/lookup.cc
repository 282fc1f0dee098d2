#include "kernels/pixels/lookup.h"

#include <vector>

#include "kernels/core/targets.h"
#include "kernels/pixels/packed.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pixels/lookup.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/pixels/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

using Bytes = hn::ScalableTag<uint8_t>;

// SSE2 has neither byte shuffles nor gathers, and their emulation is slower than plain loads.
constexpr bool kHasLookups = HWY_TARGET != HWY_SSE2;
// Other processors' shuffles do not ignore bits 4 to 6 of an index.
constexpr uint8_t kIndexBits = HWY_ARCH_X86 ? 0xFF : 0x8F;

// A table of bytes as sixteen shuffles. Each holds how its sixteen entries differ from those
// before, and gives 0 for a negative index, so the shuffles up to a value's own combine to its
// entry.
class ShuffleTable {
 public:
  explicit ShuffleTable(const uint8_t* table) {
    for (size_t i = 0; i < 256; ++i) steps_[i] = table[i] ^ (i % 128 < 16 ? 0 : table[i - 16]);
  }

  HWY_INLINE hn::Vec<Bytes> operator()(hn::Vec<Bytes> values) const {
    const Bytes d;
    auto index = hn::And(values, hn::Set(d, 127)), low = hn::Zero(d), high = low;
    for (size_t at = 0; at < 128; at += 16, index = hn::Sub(index, hn::Set(d, 16))) {
      const auto place = hn::And(index, hn::Set(d, kIndexBits));
      low = hn::Xor(low, hn::TableLookupBytesOr0(hn::LoadDup128(d, steps_ + at), place));
      high = hn::Xor(high, hn::TableLookupBytesOr0(hn::LoadDup128(d, steps_ + 128 + at), place));
    }
    return hn::IfThenElse(hn::Gt(values, hn::Set(d, 127)), high, low);
  }

 private:
  alignas(16) uint8_t steps_[256];
};

void ShuffleSamples(const ImageView& source, const ImageView& target, const ImageView& tables) {
  const ShuffleTable shared(tables.data);
  ParallelPixels(source, [&](size_t first, size_t count) HWY_ATTR {
    const ShuffleTable table = shared;
    MapSamples(Bytes(), PixelAt(source, first), PixelAt(target, first), count * source.channels,
               OutgrowsCache(target), table);
  });
}

void ShuffleTriples(const ImageView& source, const ImageView& target, const ImageView& tables) {
  const ShuffleTable first_table(tables.data), second_table(tables.Row<uint8_t>(1)),
      third_table(tables.Row<uint8_t>(2));
  ParallelPixels(source, [&](size_t first, size_t count) HWY_ATTR {
    const Bytes d;
    MapPixels<3, 3>(PixelAt(source, first), PixelAt(target, first), count, hn::Lanes(d),
                    [&](const uint8_t* in, uint8_t* out) HWY_ATTR {
                      hn::Vec<Bytes> a, b, c;
                      hn::LoadInterleaved3(d, in, a, b, c);
                      hn::StoreInterleaved3(first_table(a), second_table(b), third_table(c), d,
                                            out);
                    });
  });
}

// `words` holds `rows` tables of `length` entries; sample i uses table i % rows.
template <class In, class Out>
void GatherSamples(const In* in, Out* out, size_t count, const uint32_t* words, size_t length,
                   size_t rows) {
  const hn::ScalableTag<uint32_t> d;
  const hn::RebindToSigned<decltype(d)> di;
  const size_t lanes = hn::Lanes(d);
  size_t i = 0;
  if constexpr (kHasLookups) {
    int32_t starts[3 * hn::MaxLanes(d)];
    for (size_t k = 0; k < 3 * lanes; ++k) starts[k] = static_cast<int32_t>(k % rows * length);
    while (i + 3 * lanes <= count) {
      for (size_t k = 0; k < 3 * lanes; k += lanes, i += lanes) {
        const auto values = hn::PromoteTo(di, hn::LoadU(hn::Rebind<In, decltype(d)>(), in + i));
        const auto found = hn::GatherIndex(d, words, hn::Add(values, hn::LoadU(di, starts + k)));
        const hn::Rebind<Out, decltype(d)> d_out;
        if constexpr (sizeof(Out) == 4) {
          hn::StoreU(found, d_out, out + i);
        } else {
          hn::StoreU(hn::DemoteTo(d_out, hn::BitCast(di, found)), d_out, out + i);
        }
      }
    }
  }
  for (; i < count; ++i) out[i] = static_cast<Out>(words[(rows > 1 ? i % 3 * length : 0) + in[i]]);
}

template <class In, class Out>
void GatherImage(const ImageView& source, const ImageView& target, const ImageView& tables) {
  const Out* entries = tables.Row<Out>(0);
  const std::vector<uint32_t> words(entries, entries + PixelCount(tables));
  ParallelPixels(source, [&](size_t first, size_t count) {
    GatherSamples(PixelAt<In>(source, first), PixelAt<Out>(target, first), count * source.channels,
                  words.data(), tables.width, tables.height);
  });
}

void LookUpImage(const ImageView& source, const ImageView& target, const ImageView& tables) {
  if constexpr (kHasLookups) {
    if (source.depth == Depth::kU8 && target.depth == Depth::kU8) {
      return (tables.height == 1 ? ShuffleSamples : ShuffleTriples)(source, target, tables);
    }
  }
  VisitSampleBits(target.depth, [&](auto sample) {
    using Out = decltype(sample);
    const auto gather =
        source.depth == Depth::kU8 ? GatherImage<uint8_t, Out> : GatherImage<uint16_t, Out>;
    gather(source, target, tables);
  });
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(LookUpImage);

void ApplyTables(const ImageView& source, const ImageView& target, const ImageView& tables) {
  HWY_DYNAMIC_DISPATCH(LookUpImage)(source, target, tables);
}

}  // namespace graticule
#endif
