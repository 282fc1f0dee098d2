// Samples of any depth as integers in the same order, for filters that only compare.
#if defined(GRATICULE_FILTERS_KEYS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GRATICULE_FILTERS_KEYS_INL_H
#undef GRATICULE_FILTERS_KEYS_INL_H
#else
#define GRATICULE_FILTERS_KEYS_INL_H
#endif

#include "kernels/filters/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE::filtering {

// Maps samples to keys of their own width, and back. NaN has the highest key, also when the order
// is reversed. It serves as the reader of a RowRing.
template <class LaneType>
class Keys {
 public:
  using Lane = LaneType;
  using Vector = hn::Vec<hn::ScalableTag<Lane>>;
  static constexpr Lane kHighest = std::numeric_limits<Lane>::max();

  // With `is_binary`, every byte that is not 0 counts as 1.
  explicit Keys(Depth depth, bool is_reversed = false, bool is_binary = false)
      : flip_(SignFlip(depth) ^ (is_reversed ? ~0 : 0)),
        ceiling_(is_binary ? 1 : kHighest),
        is_float_(depth == Depth::kF32) {}

  HWY_INLINE Vector Encode(Vector bits) const {
    const hn::ScalableTag<Lane> d;
    if constexpr (sizeof(Lane) == 1) bits = hn::Min(bits, hn::Set(d, ceiling_));
    if constexpr (sizeof(Lane) == 4) {
      if (is_float_) {
        const auto is_nan =
            hn::RebindMask(d, hn::IsNaN(hn::BitCast(hn::ScalableTag<float>(), bits)));
        return hn::IfThenElse(is_nan, hn::Set(d, kHighest), Flip(TurnNegatives(bits)));
      }
    }
    return Flip(bits);
  }

  HWY_INLINE Vector Decode(Vector keys) const {
    if constexpr (sizeof(Lane) == 4) {
      if (is_float_) return TurnNegatives(Flip(keys));
    }
    return Flip(keys);
  }

  void operator()(const uint8_t* samples, Lane* line, size_t count) const {
    const hn::ScalableTag<Lane> d;
    MapRow(reinterpret_cast<const Lane*>(samples), line, count, hn::Lanes(d),
           [keys = *this, d](const Lane* in, Lane* out)
               HWY_ATTR { hn::StoreU(keys.Encode(hn::LoadU(d, in)), d, out); });
  }

 private:
  static Lane SignFlip(Depth depth) {
    return depth == Depth::kU16 || depth == Depth::kU32 ? std::numeric_limits<Lane>::min() : 0;
  }

  HWY_INLINE Vector Flip(Vector v) const {
    return hn::Xor(v, hn::Set(hn::ScalableTag<Lane>(), flip_));
  }

  // The bits of negative floats count the wrong way.
  static HWY_INLINE Vector TurnNegatives(Vector v) {
    return hn::Xor(v, hn::And(hn::BroadcastSignBit(v), hn::Set(hn::ScalableTag<Lane>(), kHighest)));
  }

  Lane flip_, ceiling_;
  bool is_float_;
};

// A sink that stores keys as the `count` samples of an image's row.
template <class Lane>
struct IntoSamples {
  Keys<Lane> keys;
  Lane* row;
  size_t count;

  HWY_INLINE void operator()(const Quad<Lane>& quad, size_t x) const {
    const hn::ScalableTag<Lane> d;
    for (size_t j = 0; j < 4; ++j) {
      StoreWithin(d, keys.Decode(quad[j]), row, x + j * hn::Lanes(d), count);
    }
  }
};

// Calls visit(Lane{}) with the key type of a depth.
template <class Visitor>
void VisitKeyType(Depth depth, const Visitor& visit) {
  if (depth == Depth::kU8) return visit(uint8_t{});
  SampleBytes(depth) == 2 ? visit(int16_t{}) : visit(int32_t{});
}

}  // namespace graticule::HWY_NAMESPACE::filtering
HWY_AFTER_NAMESPACE();

#endif
