#include "binding/isa.h"

#include <cstdint>

#if defined(_M_X64)
#include <intrin.h>
#elif defined(__x86_64__)
#include <cpuid.h>
#endif

namespace quasinorm {

// Only the variants that were linked in are referred to.
namespace avx512 {
const Kernel* kernelAt(std::size_t position);
const char* eigenVersion();
}  // namespace avx512
namespace avx2 {
const Kernel* kernelAt(std::size_t position);
const char* eigenVersion();
}  // namespace avx2
namespace sse2 {
const Kernel* kernelAt(std::size_t position);
const char* eigenVersion();
}  // namespace sse2
namespace neon {
const Kernel* kernelAt(std::size_t position);
const char* eigenVersion();
}  // namespace neon

#if defined(_M_X64) || defined(__x86_64__)
namespace {

struct Registers {
  std::uint32_t eax, ebx, ecx, edx;
};

Registers cpuLeaf(std::uint32_t leaf) {
#if defined(_M_X64)
  int out[4];
  __cpuidex(out, static_cast<int>(leaf), 0);
  return {static_cast<std::uint32_t>(out[0]), static_cast<std::uint32_t>(out[1]),
          static_cast<std::uint32_t>(out[2]), static_cast<std::uint32_t>(out[3])};
#else
  Registers out{};
  __cpuid_count(leaf, 0, out.eax, out.ebx, out.ecx, out.edx);
  return out;
#endif
}

/** XCR0: the register files that the operating system saves on a context switch. */
std::uint32_t savedRegisterFiles() {
#if defined(_M_X64) && !defined(__GNUC__)
  return static_cast<std::uint32_t>(_xgetbv(0));
#else
  std::uint32_t low = 0;
  std::uint32_t high = 0;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#endif
}

bool hasAll(std::uint32_t bits, std::uint32_t wanted) { return (bits & wanted) == wanted; }

bool runsAvx2() {
  constexpr std::uint32_t kFmaXsaveAvx = (1U << 12) | (1U << 27) | (1U << 28);
  constexpr std::uint32_t kXmmYmm = 0x6;
  constexpr std::uint32_t kAvx2 = 1U << 5;
  return cpuLeaf(0).eax >= 7 && hasAll(cpuLeaf(1).ecx, kFmaXsaveAvx) &&
         hasAll(savedRegisterFiles(), kXmmYmm) && hasAll(cpuLeaf(7).ebx, kAvx2);
}

[[maybe_unused]] bool runsAvx512() {
  constexpr std::uint32_t kMasksAndZmm = 0xe0;
  constexpr std::uint32_t kFoundationDqBwVl = (1U << 16) | (1U << 17) | (1U << 30) | (1U << 31);
  return runsAvx2() && hasAll(savedRegisterFiles(), kMasksAndZmm) &&
         hasAll(cpuLeaf(7).ebx, kFoundationDqBwVl);
}

}  // namespace
#endif

std::vector<Variant> runnableVariants() {
  std::vector<Variant> variants;
#ifdef QUASINORM_HAS_AVX512
  if (runsAvx512()) variants.push_back({"avx512", avx512::kernelAt, avx512::eigenVersion});
#endif
#ifdef QUASINORM_HAS_AVX2
  if (runsAvx2()) variants.push_back({"avx2", avx2::kernelAt, avx2::eigenVersion});
#endif
#ifdef QUASINORM_HAS_SSE2
  variants.push_back({"sse2", sse2::kernelAt, sse2::eigenVersion});
#endif
#ifdef QUASINORM_HAS_NEON
  variants.push_back({"neon", neon::kernelAt, neon::eigenVersion});
#endif
  return variants;
}

}  // namespace quasinorm
