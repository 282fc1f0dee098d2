#include "binding/core/call.h"
#include "kernels/pixels/curve.h"
#include "kernels/pixels/lookup.h"
#include "kernels/pixels/operators.h"

namespace graticule::binding {
namespace {

void RequireSameShape(const ImageView& a, const ImageView& b) {
  RequireSameSize(a, b);
  RequireFormat(a, b.channels, a.depth);
}

// An image, which is kept in `view`, or a Float64Array with a number for each channel.
Operand OperandOf(const Argument& argument, Operator op, const ImageView& target, ImageView& view) {
  if (argument.value().IsTypedArray()) {
    const auto constant = argument.Array<const double>();
    Require(constant.size == target.channels, "each channel needs a constant");
    return {nullptr, constant.data};
  }
  view = argument.Image();
  RequireSameShape(view, target);
  if (IsBitwise(op)) RequireSameFormat(view, target);
  return {&view, nullptr};
}

}  // namespace

GRATICULE_FUNCTION(applyTables) {
  const ImageView source = call[0].Image(), target = call[1].Image(), tables = call[2].Image();
  RequireSameShape(source, target);
  RequireFormat(tables, 1, target.depth);
  Require(SampleBytes(source.depth) <= 2, "the source needs 8 or 16 bits");
  Require(tables.width == size_t{1} << 8 * SampleBytes(source.depth), "each value needs an entry");
  Require(tables.height == 1 || (tables.height == 3 && source.channels == 3),
          "there is one table, or one for each of three channels");
  ApplyTables(source, target, tables);
  return call.Nothing();
}

GRATICULE_FUNCTION(applyCurve) {
  const ImageView source = call[0].Image(), target = call[1].Image();
  RequireSameShape(source, target);
  const Argument given = call[2];
  const double low = given["low"].Number(-1e100, 1e100);
  ToneCurve curve{low,
                  given["high"].Number(low, 1e100),
                  given["first"].Number(),
                  given["last"].Number(),
                  given["shape"].Choice<CurveShape>({"power", "log", "exp", "steps"}),
                  1,
                  {}};
  if (curve.shape == CurveShape::kPower) curve.power = given["power"].Number(0);
  if (curve.shape == CurveShape::kSteps) {
    curve.steps = given["steps"].Array<const double>();
    Require(curve.steps.size >= 1 && curve.steps.size <= 1 << 24, "there are 1 to 2^24 steps");
  }
  ApplyCurve(source, target, curve);
  return call.Nothing();
}

GRATICULE_FUNCTION(combineSamples) {
  const auto op = call[0].Choice<Operator>(
      {"add",      "subtract", "average", "minimum", "maximum", "absoluteDifference",
       "multiply", "divide",   "modulo",  "and",     "nand",    "or",
       "nor",      "xor",      "xnor",    "andNot",  "<",       "<=",
       "==",       ">=",       ">"});
  const ImageView target = call[3].Image();
  Require(target.channels <= 3, "the image has at most three channels");
  ImageView a, b;
  Combine(op, OperandOf(call[1], op, target, a), OperandOf(call[2], op, target, b),
          call[4].IsGiven() ? call[4].Number() : 1, target);
  return call.Nothing();
}

}  // namespace graticule::binding
