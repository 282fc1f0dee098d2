// Arithmetic, logic and comparison, sample by sample. Images are packed.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

enum class Operator {
  kAdd,
  kSubtract,
  kAverage,
  kMin,
  kMax,
  kDistance,
  kMultiply,
  kDivide,
  kModulo,
  kAnd,
  kNand,
  kOr,
  kNor,
  kXor,
  kXnor,
  kAndNot,
  kClearLess,
  kClearLessOrEqual,
  kClearEqual,
  kClearGreaterOrEqual,
  kClearGreater,
};

inline bool IsBitwise(Operator op) { return op >= Operator::kAnd && op <= Operator::kAndNot; }

// An image of the target's size and channels, or else a number for each channel.
struct Operand {
  const ImageView* image;
  const double* constant;
};

// target = a op b, rounded and saturated; a quotient is a * factor / b. Two channels multiply and
// divide as complex numbers. Bitwise operators need images of one depth. The target may be a or b.
void Combine(Operator op, const Operand& a, const Operand& b, double factor,
             const ImageView& target);

}  // namespace graticule
