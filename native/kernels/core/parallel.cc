#include "kernels/core/parallel.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "hwy/cache_control.h"
#include "kernels/core/placement.h"

namespace graticule {
namespace {

std::atomic<uint64_t> interrupts{0};
thread_local uint64_t interrupts_at_start = 0;
std::atomic<size_t> thread_count{1};

// Waking a sleeping thread costs as much as filtering a small image, so waiters spin this long.
constexpr auto kSpin = std::chrono::microseconds(100);

template <class Ready>
bool SpinUntil(const Ready& ready) {
  const auto deadline = std::chrono::steady_clock::now() + kSpin;
  do {
    for (int i = 0; i < 16; ++i) {
      if (ready()) return true;
      hwy::Pause();
    }
  } while (std::chrono::steady_clock::now() < deadline);
  return false;
}

// One parallel loop. Each thread starts on a band of its own, so that successive loops find their
// rows in the same core's cache, and then helps with the other bands.
class Job {
 public:
  Job(size_t count, size_t grain, ChunkFunction function, const void* context, size_t threads)
      : count_(count), grain_(grain), function_(function), context_(context), bands_(threads) {
    const size_t chunks = (count + grain - 1) / grain;
    for (size_t i = 0; i < threads; ++i) {
      bands_[i].next = chunks * i / threads;
      bands_[i].end = chunks * (i + 1) / threads;
    }
  }

  void Work(size_t thread) {
    if (thread >= bands_.size()) return;
    interrupts_at_start = interrupts_at_start_;
    try {
      for (size_t i = 0; i < bands_.size(); ++i) Drain(bands_[(thread + i) % bands_.size()]);
    } catch (...) {
      if (!failed_.exchange(true)) error_ = std::current_exception();
    }
  }

  void RethrowError() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  struct alignas(64) Band {
    std::atomic<size_t> next;
    size_t end;
  };

  void Drain(Band& band) {
    for (size_t chunk = band.next++; chunk < band.end && !failed_; chunk = band.next++) {
      ThrowIfInterrupted();
      function_(context_, chunk * grain_, std::min(count_, (chunk + 1) * grain_));
    }
  }

  const size_t count_, grain_;
  const ChunkFunction function_;
  const void* const context_;
  const uint64_t interrupts_at_start_ = interrupts_at_start;
  std::vector<Band> bands_;
  std::atomic<bool> failed_{false};
  std::exception_ptr error_;
};

class Pool {
 public:
  // Returns false, having done nothing, if the pool is serving another loop.
  bool TryRun(Job& job, size_t threads) {
    if (busy_.exchange(true)) return false;
    Grow(threads - 1);
    placement_.AvoidCallersCore();
    job_ = &job;
    {
      const std::lock_guard lock(mutex_);
      ++generation_;
    }
    wake_.notify_all();
    job.Work(0);
    // A worker that has not joined by now is not waited for: it will find no job.
    job_ = nullptr;
    while (!SpinUntil([&] { return joined_ == 0; })) std::this_thread::yield();
    busy_ = false;
    return true;
  }

 private:
  void Grow(size_t workers) noexcept {
    try {
      while (workers_ < workers) {
        std::thread worker(&Pool::Serve, this, workers_ + 1);
        const auto handle = worker.native_handle();
        worker.detach();
        ++workers_;
        placement_.Add(handle);
      }
    } catch (const std::exception&) {
      // The system has no more threads to give; those we have take over the spare bands.
    }
  }

  void Serve(size_t thread) {
    for (uint64_t seen = 0;;) {
      const auto has_news = [&] { return generation_ != seen; };
      if (thread >= thread_count || !SpinUntil(has_news)) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, has_news);
      }
      seen = generation_;
      ++joined_;
      if (Job* job = job_) job->Work(thread);
      --joined_;
    }
  }

  std::atomic<bool> busy_{false};
  std::atomic<Job*> job_{nullptr};
  std::atomic<uint64_t> generation_{0};
  std::atomic<size_t> joined_{0};
  size_t workers_ = 0;
  Placement placement_;
  std::mutex mutex_;
  std::condition_variable wake_;
};

}  // namespace

size_t ThreadCount() { return thread_count; }
void SetThreadCount(size_t count) { thread_count = std::max<size_t>(count, 1); }

void Interrupt() { ++interrupts; }
void BeginInterruptibleWork() { interrupts_at_start = interrupts; }
void ThrowIfInterrupted() {
  if (interrupts.load(std::memory_order_relaxed) != interrupts_at_start) throw Interrupted();
}

void RunChunks(size_t count, size_t grain, ChunkFunction function, const void* context) {
  // Never destroyed: its threads may still be asleep when the process exits.
  static Pool* const pool = new Pool;
  const size_t threads = std::min(ThreadCount(), (count + grain - 1) / grain);
  if (threads > 1) {
    Job job(count, grain, function, context, threads);
    if (pool->TryRun(job, threads)) return job.RethrowError();
  }
  for (size_t begin = 0; begin < count; begin += grain) {
    ThrowIfInterrupted();
    function(context, begin, std::min(count, begin + grain));
  }
}

}  // namespace graticule
