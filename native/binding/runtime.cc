#include "binding/core/call.h"
#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace graticule::binding {

GRATICULE_FUNCTION(availableTargets) {
  auto names = Napi::Array::New(call.env());
  for (const std::string& name : AvailableTargets()) names.Set(names.Length(), name);
  return names;
}

GRATICULE_FUNCTION(currentTarget) { return Napi::String::New(call.env(), CurrentTarget()); }

GRATICULE_FUNCTION(useTarget) {
  UseTarget(call[0].Text());
  return call.Nothing();
}

GRATICULE_FUNCTION(threadCount) { return call.Number(ThreadCount()); }

GRATICULE_FUNCTION(setThreadCount) {
  SetThreadCount(call[0].Integer(1, 256));
  return call.Nothing();
}

GRATICULE_FUNCTION(interrupt) {
  Interrupt();
  return call.Nothing();
}

// glibc hands image-sized blocks straight back to the system, and each new image then pays for
// its pages again. These limits let it keep them.
GRATICULE_FUNCTION(keepFreedMemory) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
  return call.Nothing();
}

// Most Linux systems give 2 MB pages only on request. They make a pass over a large image about a
// fifth faster, and spare a new one most of its page faults.
GRATICULE_FUNCTION(preferHugePages) {
  [[maybe_unused]] const auto bytes = call[0].Array<uint8_t>();
#ifdef MADV_HUGEPAGE
  const size_t offset = reinterpret_cast<uintptr_t>(bytes.data) % sysconf(_SC_PAGESIZE);
  if (bytes.size > 0) madvise(bytes.data - offset, bytes.size + offset, MADV_HUGEPAGE);
#endif
  return call.Nothing();
}

}  // namespace graticule::binding
