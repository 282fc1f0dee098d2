// Windows has no `ps` or /proc from which the kernel could learn what its cells have started.
#include <algorithm>
#include <set>

#include "binding/core/call.h"

#ifdef _WIN32
#include <windows.h>
// It needs windows.h first.
#include <tlhelp32.h>
#endif

namespace graticule::binding {
namespace {

#ifdef _WIN32

struct Process {
  uint32_t id, parent;
  uint64_t start;
};

// Zero for a process that has ended, or is another user's.
uint64_t StartTime(DWORD id) {
  const HANDLE process = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, id);
  if (!process) return 0;
  FILETIME start{}, unused;
  GetProcessTimes(process, &start, &unused, &unused, &unused);
  CloseHandle(process);
  return uint64_t{start.dwHighDateTime} << 32 | start.dwLowDateTime;
}

std::vector<Process> Snapshot() {
  std::vector<Process> processes;
  const HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  if (snapshot == INVALID_HANDLE_VALUE) return processes;
  PROCESSENTRY32W entry{};
  entry.dwSize = sizeof entry;
  for (BOOL more = Process32FirstW(snapshot, &entry); more;
       more = Process32NextW(snapshot, &entry)) {
    // A console is its process's child too, but ending it would end that process.
    if (lstrcmpiW(entry.szExeFile, L"conhost.exe") == 0) continue;
    processes.push_back(
        {entry.th32ProcessID, entry.th32ParentProcessID, StartTime(entry.th32ProcessID)});
  }
  CloseHandle(snapshot);
  return processes;
}

std::vector<uint32_t> Parentage() {
  std::vector<Process> processes = Snapshot();
  std::stable_sort(processes.begin(), processes.end(),
                   [](const Process& a, const Process& b) { return a.start < b.start; });
  std::set<uint32_t> older;
  std::vector<uint32_t> pairs;
  for (const Process& process : processes) {
    if (process.start == 0) continue;
    // Ids are used again, so a "parent" that is younger than its child is a stranger.
    if (older.count(process.parent)) pairs.insert(pairs.end(), {process.id, process.parent});
    older.insert(process.id);
  }
  return pairs;
}

#else

std::vector<uint32_t> Parentage() { return {}; }

#endif

}  // namespace

GRATICULE_FUNCTION(windowsProcesses) { return call.Array(Parentage()); }

}  // namespace graticule::binding
