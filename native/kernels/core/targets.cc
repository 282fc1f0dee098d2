// Highway comes as headers only, so the few functions of its library that we need are here.
#include "kernels/core/targets.h"

#include <atomic>
#include <cstdarg>
#include <cstdio>
#include <stdexcept>

#include "hwy/targets.h"
#include "hwy/x86_cpuid.h"

namespace graticule {
namespace {

#if HWY_ARCH_X86
// Which registers the operating system saves on a thread switch.
uint32_t SavedRegisters() {
#if HWY_COMPILER_MSVC
  return static_cast<uint32_t>(_xgetbv(0));
#else
  uint32_t low, high;
  asm volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#endif
}

bool HasBits(uint32_t word, std::initializer_list<int> bits) {
  for (const int bit : bits) {
    if (!hwy::x86::IsBitSet(word, bit)) return false;
  }
  return true;
}

int64_t DetectTargets() {
  if (hwy::x86::MaxLevel() < 7) return HWY_STATIC_TARGET;
  uint32_t basic[4], extended[4];
  hwy::x86::Cpuid(1, 0, basic);
  hwy::x86::Cpuid(7, 0, extended);
  const bool avx2 = HasBits(basic[2], {1, 12, 25, 27, 28, 29}) &&  // CLMUL FMA AES XSAVE AVX F16C
                    HasBits(extended[1], {3, 5, 8}) &&             // BMI AVX2 BMI2
                    HasBits(SavedRegisters(), {1, 2});
  const bool avx512 =
      avx2 &&
      HasBits(extended[1],
              {16, 17, 28, 30, 31}) &&  // F DQ CD BW VL
                                        // VBMI VBMI2 GFNI VAES VPCLMULQDQ VNNI BITALG VPOPCNTDQ
      HasBits(extended[2], {1, 6, 8, 9, 10, 11, 12, 14}) &&
      HasBits(SavedRegisters(), {5, 6, 7});
  return HWY_STATIC_TARGET | (avx2 ? HWY_AVX2 : 0) | (avx512 ? HWY_AVX3_DL : 0);
}
#else
int64_t DetectTargets() { return HWY_STATIC_TARGET; }
#endif

int64_t RunnableTargets() {
  static const int64_t targets = DetectTargets() & HWY_TARGETS;
  return targets;
}

std::atomic<int64_t> allowed_targets{~int64_t{0}};

// Highway gives better targets lower bits.
int64_t BestOf(int64_t targets) { return targets & -targets; }

std::string NameOf(int64_t target) {
  if (target == HWY_AVX3_DL) return "AVX-512";
  return target == HWY_NEON_WITHOUT_AES ? "NEON" : hwy::TargetName(target);
}

}  // namespace

std::vector<std::string> AvailableTargets() {
  std::vector<std::string> names;
  for (int64_t rest = RunnableTargets(); rest; rest &= rest - 1)
    names.push_back(NameOf(BestOf(rest)));
  return names;
}

std::string CurrentTarget() { return NameOf(BestOf(hwy::SupportedTargets())); }

void UseTarget(const std::string& name) {
  for (int64_t rest = RunnableTargets(); rest; rest &= rest - 1) {
    if (NameOf(BestOf(rest)) != name) continue;
    allowed_targets = rest;
    return hwy::GetChosenTarget().Update(rest);
  }
  throw std::invalid_argument("this processor cannot run the SIMD target " + name);
}

}  // namespace graticule

namespace hwy {

int64_t SupportedTargets() { return graticule::RunnableTargets() & graticule::allowed_targets; }

ChosenTarget& GetChosenTarget() {
  static ChosenTarget chosen;
  return chosen;
}

// A failed assertion inside Highway becomes an error in the cell, not the end of the process.
void Abort(const char* file, int line, const char* format, ...) {
  char text[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": " + text);
}

}  // namespace hwy
