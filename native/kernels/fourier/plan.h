// What a discrete Fourier transform of one length needs, worked out once.
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

namespace graticule::fourier {

using Factor = std::complex<float>;

// A length with a larger prime factor is turned into a convolution.
constexpr size_t kLargestRadix = 127;

// Joins `radix` neighbouring transforms of length `span` into one.
struct Stage {
  size_t radix, span;
  // For each of the span's places, the rotations of parts 1 to radix - 1.
  std::vector<Factor> twiddles;
  // For an odd radix: cos and sin of 2 pi q k / radix, at [q - 1][k - 1] for k up to radix / 2.
  std::vector<Factor> roots;
};

struct Plan {
  size_t length;
  // Where each input goes, so that the stages work in place and leave the outputs in order.
  std::vector<uint32_t> places;
  // The last to run comes first.
  std::vector<Stage> stages;

  // Instead of stages, for Bluestein's algorithm: a longer plan, the chirp that multiplies inputs
  // and outputs, and the spectrum of the chirp that they are convolved with.
  std::shared_ptr<const Plan> longer;
  std::vector<Factor> chirp, response;
};

// The last few plans are kept. Safe to call from any thread.
std::shared_ptr<const Plan> PlanFor(size_t length);

// The shortest length of at least `least` whose prime factors are 2, 3 and 5.
size_t FastLength(size_t least);

}  // namespace graticule::fourier
