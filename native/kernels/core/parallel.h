// The thread pool, and the interruption of long work.
#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>

namespace graticule {

// How many threads share a loop, the caller included.
size_t ThreadCount();
void SetThreadCount(size_t count);

struct Interrupted : std::runtime_error {
  Interrupted() : std::runtime_error("interrupted") {}
};

// Stops the work that is under way, from any thread. Work begun later is not affected.
void Interrupt();

// Marks the start of a call: only interrupts after this moment stop it.
void BeginInterruptibleWork();

// Throws Interrupted. Parallel loops call it between chunks; a long serial loop must do so itself.
void ThrowIfInterrupted();

using ChunkFunction = void (*)(const void* context, size_t begin, size_t end);
void RunChunks(size_t count, size_t grain, ChunkFunction function, const void* context);

// Calls body(begin, end) on chunks of `grain` items that cover [0, count). The chunks depend only
// on `count` and `grain`, so sums kept per chunk (number begin / grain) come out the same on any
// number of threads. An exception in a chunk is rethrown here. Nested loops run on their caller.
template <class Body>
void ParallelFor(size_t count, size_t grain, const Body& body) {
  const ChunkFunction call = [](const void* context, size_t begin, size_t end) {
    (*static_cast<const Body*>(context))(begin, end);
  };
  RunChunks(count, std::max<size_t>(grain, 1), call, &body);
}

// Rows per chunk for cheap per-pixel work: enough that handing a chunk over costs nothing.
inline size_t RowGrain(size_t row_bytes) { return 1 + (64 << 10) / (row_bytes + 1); }

// Calls body(y) for each row, in parallel.
template <class Body>
void ParallelRows(size_t height, size_t row_bytes, const Body& body) {
  ParallelFor(height, RowGrain(row_bytes), [&](size_t begin, size_t end) {
    for (size_t y = begin; y < end; ++y) body(y);
  });
}

}  // namespace graticule
