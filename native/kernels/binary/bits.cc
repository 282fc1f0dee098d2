#include "kernels/binary/bits.h"

#include <cstring>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/binary/bits.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::binary::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE uint64_t PackWord(const uint8_t* bytes) {
  const hn::CappedTag<uint8_t, 64> d;
  uint64_t word = 0;
  for (size_t i = 0; i < 64; i += hn::Lanes(d)) {
    word |= hn::BitsFromMask(d, hn::Ne(hn::LoadU(d, bytes + i), hn::Zero(d))) << i;
  }
  return word;
}

HWY_INLINE void UnpackWord(uint64_t word, uint8_t* bytes) {
  const hn::CappedTag<uint8_t, 64> d;
  for (size_t i = 0; i < 64; i += hn::Lanes(d)) {
    const uint64_t part = word >> i;
    const auto mask = hn::LoadMaskBits(d, reinterpret_cast<const uint8_t*>(&part));
    hn::StoreU(hn::IfThenElseZero(mask, hn::Set(d, 1)), d, bytes + i);
  }
}

void PackRow(const uint8_t* row, size_t width, uint64_t flip, uint64_t* words, size_t stride) {
  for (; width >= 64; width -= 64, row += 64, words += stride) *words = PackWord(row) ^ flip;
  if (width == 0) return;
  uint8_t tail[64] = {};
  std::memcpy(tail, row, width);
  *words = PackWord(tail) ^ flip;
}

void UnpackRow(const uint64_t* words, size_t stride, uint8_t* row, size_t width) {
  for (; width >= 64; width -= 64, row += 64, words += stride) UnpackWord(*words, row);
  if (width == 0) return;
  uint8_t tail[64];
  UnpackWord(*words, tail);
  std::memcpy(row, tail, width);
}

void MatchWords(const std::vector<Matcher::Probe>& probes, const uint64_t* words, ptrdiff_t stride,
                size_t count, uint64_t* hits) {
  const hn::CappedTag<uint64_t, kTileRows> d;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    auto all = hn::Set(d, ~uint64_t{0});
    for (const Matcher::Probe& probe : probes) {
      const uint64_t* left = words + i + probe.offset;
      auto seen = hn::LoadU(d, left);
      if (probe.shift) {
        seen = hn::Or(hn::ShiftRightSame(seen, probe.shift),
                      hn::ShiftLeftSame(hn::LoadU(d, left + stride), 64 - probe.shift));
      }
      const auto fits = hn::Xor(seen, hn::Set(d, probe.flip));
      all = hn::And(all, hn::Or(fits, hn::LoadU(d, probe.ignored + i % kTileRows)));
      if (hn::AllBits0(d, all)) break;
    }
    hn::StoreU(all, d, hits + i);
  }
}

}  // namespace graticule::binary::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule::binary {

HWY_EXPORT(PackRow);
HWY_EXPORT(UnpackRow);
HWY_EXPORT(MatchWords);

size_t Reach(Pattern pattern) {
  int32_t reach = 0;
  for (const Cell& cell : pattern) reach = std::max({reach, std::abs(cell.dx), std::abs(cell.dy)});
  return reach;
}

Bits::Bits(size_t width, size_t height, size_t reach) : width_(width), height_(height) {
  const size_t side = (reach + 63) / 64, above = std::min(reach, height);
  stride_ = Bands() * kTileRows + 2 * above;
  words_ = Scratch<uint64_t>((Columns() + 2 * side) * stride_, 0);
  origin_ = words_.data() + side * stride_ + above;
}

void Bits::Load(const ImageView& image, bool invert) {
  ParallelRows(height_, width_, [&](size_t y) {
    const uint64_t flip = invert ? ~uint64_t{0} : 0;
    HWY_DYNAMIC_DISPATCH(PackRow)(image.Row<uint8_t>(y), width_, flip, origin_ + y, stride_);
  });
  ClearOutside();
}

void Bits::Store(const ImageView& image) const {
  ParallelRows(height_, width_, [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(UnpackRow)(origin_ + y, stride_, image.Row<uint8_t>(y), width_);
  });
}

void Bits::ClearOutside() {
  for (size_t column = 0; column < Columns(); ++column) {
    std::fill(Tile(column, 0) + height_, Tile(column, Bands()), 0);
  }
  if (width_ % 64 == 0) return;
  const uint64_t beyond = ~uint64_t{0} << width_ % 64;
  for (uint64_t& word : Span<uint64_t>{Tile(Columns() - 1, 0), height_}) {
    word &= ~beyond;
  }
}

Matcher::Matcher(Pattern pattern, const Bits& bits) : stride_(bits.stride()) {
  // A cell that is a whole height away sees only the outside, wherever the centre is.
  const int32_t far = bits.height();
  for (const Cell& cell : pattern) {
    const int shift = cell.dx & 63;
    Probe probe{(cell.dx - shift) / 64 * stride_ + std::clamp(cell.dy, -far, far),
                shift,
                cell.value ? 0 : ~uint64_t{0},
                {}};
    for (size_t row = 0; row < kTileRows; ++row) {
      probe.ignored[row] = cell.rows >> row % 2 & 1 ? 0 : ~uint64_t{0};
    }
    probes_.push_back(probe);
  }
}

void Matcher::operator()(const uint64_t* tile, size_t count, uint64_t* hits) const {
  HWY_DYNAMIC_DISPATCH(MatchWords)(probes_, tile, stride_, count * kTileRows, hits);
}

}  // namespace graticule::binary
#endif
