// Keeps the pool's workers off the core of the thread that they help.
//
// After a pause, as between cells or frames, Linux tends to wake a worker on its waker's core and
// to leave it there for milliseconds. A short call then runs slower than on one thread.
#pragma once

#include <thread>
#include <vector>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>
#endif

namespace graticule {

#ifdef __linux__

class Placement {
 public:
  // The worker must never end.
  void Add(std::thread::native_handle_type worker) {
    workers_.push_back(worker);
    avoided_ = -1;
  }

  // Gives the workers the calling thread's other cores. It costs nothing until that thread moves.
  void AvoidCallersCore() noexcept {
    const int core = sched_getcpu();
    if (core < 0 || core == avoided_) return;
    avoided_ = core;
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0) return;
    if (CPU_COUNT(&cores) > 1) CPU_CLR(core, &cores);
    // A refusal costs only speed.
    for (const pthread_t worker : workers_) pthread_setaffinity_np(worker, sizeof cores, &cores);
  }

 private:
  std::vector<pthread_t> workers_;
  int avoided_ = -1;
};

#else

class Placement {
 public:
  void Add(std::thread::native_handle_type) {}
  void AvoidCallersCore() noexcept {}
};

#endif

}  // namespace graticule
