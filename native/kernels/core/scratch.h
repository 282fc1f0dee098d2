// Working memory for kernels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>

namespace graticule {

// An array on a cache-line boundary. Unlike std::vector it is not cleared unless asked.
template <class T>
class Scratch {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Scratch() = default;
  explicit Scratch(size_t size)
      : items_(static_cast<T*>(::operator new(size * sizeof(T), kAlignment))), size_(size) {}
  Scratch(size_t size, T value) : Scratch(size) { std::fill_n(data(), size, value); }

  T* data() const { return items_.get(); }
  size_t size() const { return size_; }
  T& operator[](size_t i) const { return data()[i]; }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Free {
    void operator()(T* items) const { ::operator delete(items, kAlignment); }
  };
  std::unique_ptr<T, Free> items_;
  size_t size_ = 0;
};

}  // namespace graticule
