#include "binding/core/call.h"
#include "kernels/io/bayer.h"
#include "kernels/io/bitmap.h"
#include "kernels/io/tiff.h"
#include "kernels/io/unpack.h"

namespace graticule::binding {
namespace {

// An object with `bytes` and `stride`, which must hold `height` rows of `row_bytes`.
ByteRows RowsOf(const Argument& rows, size_t row_bytes, size_t height) {
  const int64_t stride = rows["stride"].Integer(-(int64_t{1} << 36), int64_t{1} << 36);
  const auto bytes = rows["bytes"].Array<const uint8_t>();
  const size_t last = static_cast<size_t>(std::abs(stride)) * (height - 1);
  Require(last + row_bytes <= bytes.size, "the rows do not fit their buffer");
  return {bytes.data + (stride < 0 ? last : 0), static_cast<ptrdiff_t>(stride)};
}

}  // namespace

GRATICULE_FUNCTION(pickBytes) {
  const size_t stored_bytes = call[1].Integer(1, 255);
  const ImageView target = call[3].Image();
  // A copy, since the target could share their memory.
  std::vector<uint8_t> picks;
  for (uint8_t pick : call[2].Array<const uint8_t>()) {
    Require(pick < stored_bytes, "a pick lies outside the stored pixel");
    picks.push_back(pick);
  }
  Require(picks.size() == target.PixelBytes(), "each byte of a target pixel needs a pick");
  const ByteRows rows = RowsOf(call[0], target.width * stored_bytes, target.height);
  PickBytes(rows, stored_bytes, {picks.data(), picks.size()}, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(shiftAndFlip) {
  const ImageView image = call[0].Image();
  Require(SampleBytes(image.depth) <= 2, "samples must have 8 or 16 bits");
  const auto shift = static_cast<int>(call[1].Integer(0, 8 * SampleBytes(image.depth) - 1));
  ShiftAndFlip(image, shift, static_cast<uint16_t>(call[2].Integer(0, 65535)));
  return call.Nothing();
}

GRATICULE_FUNCTION(decodeYuv422) {
  const ImageView rgb = call[2].Image();
  RequireFormat(rgb, 3, Depth::kU8);
  Require(rgb.width % 2 == 0, "the width must be even");
  DecodeYuv422(RowsOf(call[0], 2 * rgb.width, rgb.height), call[1].Flag(), rgb);
  return call.Nothing();
}

GRATICULE_FUNCTION(unpackBits) {
  const auto packing = call[1].Choice<Packing>({"highBitFirst", "lowBitFirst", "gige", "mipi"});
  const size_t bits = call[2].Integer(1, 16);
  const ImageView target = call[3].Image();
  const bool is_stream = packing == Packing::kHighBitFirst || packing == Packing::kLowBitFirst;
  Require(is_stream || bits == 10 || bits == 12, "this packing has 10 or 12 bits");
  RequireFormat(target, target.channels, bits > 8 ? Depth::kU16 : Depth::kU8);
  const ByteRows rows =
      RowsOf(call[0], PackedBytes(packing, bits, target.RowSamples()), target.height);
  if (rows.stride == 0) {
    RowsOf(call[0], PackedBytes(packing, bits, target.RowSamples() * target.height), 1);
  }
  UnpackBits(rows, packing, bits, target);
  return call.Nothing();
}

GRATICULE_FUNCTION(demosaic) {
  const ImageView mosaic = call[0].Image(), rgb = call[2].Image();
  Require(mosaic.depth == Depth::kU8 || mosaic.depth == Depth::kU16, "depth must be u8 or u16");
  Require(mosaic.width >= 2 && mosaic.height >= 2, "a mosaic is at least 2x2");
  RequireFormat(mosaic, 1, rgb.depth);
  RequireFormat(rgb, 3, mosaic.depth);
  RequireSameSize(mosaic, rgb);
  RequireSeparate(mosaic, rgb);
  const DemosaicSettings settings{static_cast<size_t>(call[1]["redX"].Integer(0, 1)),
                                  static_cast<size_t>(call[1]["redY"].Integer(0, 1)),
                                  call[1]["sharp"].Flag(),
                                  static_cast<int32_t>(call[1]["maxValue"].Integer(1, 65535))};
  Demosaic(mosaic, settings, rgb);
  return call.Nothing();
}

GRATICULE_FUNCTION(applyFilePalette) {
  const ImageView indices = call[0].Image(), palette = call[1].Image(), target = call[2].Image();
  RequireFormat(indices, 1, Depth::kU8);
  RequireFormat(palette, palette.channels == 1 ? 1 : 3, Depth::kU8);
  RequireFormat(target, palette.channels, Depth::kU8);
  RequireSameSize(indices, target);
  RequireSeparate(indices, target);
  RequireSeparate(palette, target);
  return Napi::Boolean::New(call.env(), ApplyPalette(indices, palette, target));
}

GRATICULE_FUNCTION(decodeBitFields) {
  const size_t stored_bytes = call[1].Integer(1, 4);
  const auto masks = call[2].Array<const uint32_t>();
  const ImageView target = call[3].Image();
  RequireFormat(target, masks.size, Depth::kU8);
  DecodeBitFields(RowsOf(call[0], target.width * stored_bytes, target.height), stored_bytes, masks,
                  target);
  return call.Nothing();
}

GRATICULE_FUNCTION(decodeRunLengths) {
  const size_t bits = call[1].Integer(4, 8);
  const ImageView indices = call[2].Image();
  Require(bits == 4 || bits == 8, "indices have 4 or 8 bits");
  RequireFormat(indices, 1, Depth::kU8);
  const bool is_whole = DecodeRunLengths(call[0].Array<const uint8_t>(), bits, indices);
  return Napi::Boolean::New(call.env(), is_whole);
}

GRATICULE_FUNCTION(encodeRunLengths) {
  const ImageView indices = call[0].Image();
  RequireFormat(indices, 1, Depth::kU8);
  return call.Array(EncodeRunLengths(indices));
}

GRATICULE_FUNCTION(undoPrediction) {
  const auto bytes = call[0].Array<uint8_t>();
  const size_t row_bytes = call[1].Integer(1, int64_t{1} << 36);
  const Prediction prediction{static_cast<size_t>(call[2]["sampleBytes"].Integer(1, 8)),
                              static_cast<size_t>(call[2]["samples"].Integer(1, 256)),
                              call[2]["bigEndian"].Flag(), call[2]["byBytes"].Flag()};
  Require(8 % prediction.sample_bytes == 0, "a sample has 1, 2, 4 or 8 bytes");
  Require(row_bytes % prediction.sample_bytes == 0, "a row holds whole samples");
  UndoPrediction(bytes, row_bytes, prediction);
  return call.Nothing();
}

GRATICULE_FUNCTION(convertFloats) {
  const size_t sample_bytes = call[1].Integer(2, 8);
  const ImageView target = call[3].Image();
  Require(sample_bytes == 2 || sample_bytes == 8, "the floats have 2 or 8 bytes");
  RequireFormat(target, target.channels, Depth::kF32);
  const ByteRows rows = RowsOf(call[0], target.RowSamples() * sample_bytes, target.height);
  return Napi::Boolean::New(call.env(), ConvertFloats(rows, sample_bytes, call[2].Flag(), target));
}

GRATICULE_FUNCTION(appendPlane) {
  const ImageView image = call[0].Image(), plane = call[1].Image(), target = call[2].Image();
  RequireSameSize(image, plane);
  RequireSameSize(image, target);
  RequireFormat(plane, 1, image.depth);
  RequireFormat(target, image.channels + 1, image.depth);
  AppendPlane(image, plane, target);
  return call.Nothing();
}

}  // namespace graticule::binding
