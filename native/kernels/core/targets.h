// The SIMD targets that are compiled, and the choice among them at run time.
// Include this before any Highway header.
#pragma once

#include <string>
#include <vector>

// Each target multiplies build time, so only SSE2, AVX2, AVX-512 with VNNI and VBMI, and plain
// NEON are kept. Older AVX-512 processors run the AVX2 code.
#define HWY_DISABLED_TARGETS                                                                 \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3 | HWY_AVX3_ZEN4 | HWY_AVX3_SPR | HWY_AVX10_2 | HWY_NEON | \
   HWY_NEON_BF16 | HWY_ALL_SVE)

namespace graticule {

// The targets that this processor can run, best first.
std::vector<std::string> AvailableTargets();
std::string CurrentTarget();
// Throws std::invalid_argument unless `name` is available.
void UseTarget(const std::string& name);

}  // namespace graticule
