// Checked access to a call's arguments. The library words the errors that users read; the checks
// here only make sure that no argument reaches memory it should not.
#pragma once

#include <napi.h>

#include <cstring>
#include <initializer_list>
#include <string>
#include <vector>

#include "kernels/core/image.h"

namespace graticule::binding {

// Throws a RangeError with `message` unless `condition` holds.
void Require(bool condition, const char* message);
void RequireSameSize(const ImageView& a, const ImageView& b);
// Same size, channels and depth.
void RequireSameFormat(const ImageView& a, const ImageView& b);
void RequireFormat(const ImageView& image, size_t channels, Depth depth);
// For kernels that read neighbours, and so cannot write over their input.
void RequireSeparate(const ImageView& a, const ImageView& b);

// One argument, or a member of one.
class Argument {
 public:
  explicit Argument(Napi::Value value) : value_(value) {}

  bool IsGiven() const { return !value_.IsUndefined(); }
  Argument operator[](const char* key) const;
  std::vector<Argument> List() const;

  bool Flag() const;
  std::string Text() const;
  // The position of the string among `names`, as an enumerator.
  template <class Enum>
  Enum Choice(std::initializer_list<const char*> names) const {
    return static_cast<Enum>(IndexAmong(names));
  }

  double AnyNumber() const;  // NaN and the infinities too
  double Number(double min = -1e300, double max = 1e300) const;
  int64_t Integer(int64_t min, int64_t max) const;

  // An object with width, height, channels and data. The depth follows from the array's type.
  ImageView Image() const;
  // An Int32Array of y, begin, end triples in raster order, apart, and inside width x height.
  Span<const Run> Runs(size_t width, size_t height) const;

  template <class T>
  Span<T> Array() const {
    const Span<uint8_t> items = Items(ArrayTypeOf<std::remove_const_t<T>>());
    return {reinterpret_cast<T*>(items.data), items.size};
  }

  template <class T>
  static constexpr napi_typedarray_type ArrayTypeOf() {
    if (std::is_same_v<T, uint8_t>) return napi_uint8_array;
    if (std::is_same_v<T, uint16_t>) return napi_uint16_array;
    if (std::is_same_v<T, int16_t>) return napi_int16_array;
    if (std::is_same_v<T, uint32_t>) return napi_uint32_array;
    if (std::is_same_v<T, int32_t>) return napi_int32_array;
    return std::is_same_v<T, float> ? napi_float32_array : napi_float64_array;
  }

  Napi::Value value() const { return value_; }

 private:
  size_t IndexAmong(std::initializer_list<const char*> names) const;
  // The first byte and the number of items.
  Span<uint8_t> Items(napi_typedarray_type type) const;

  Napi::Value value_;
};

class Call {
 public:
  explicit Call(const Napi::CallbackInfo& info) : info_(info) {}

  Argument operator[](size_t index) const { return Argument(info_[index]); }
  Napi::Env env() const { return info_.Env(); }

  Napi::Value Nothing() const { return env().Undefined(); }
  Napi::Value Number(double value) const { return Napi::Number::New(env(), value); }

  // A typed array that V8 owns, holding a copy of the items.
  template <class T>
  Napi::Value Array(const T* items, size_t count) const {
    // V8 ends the process, rather than throw, when asked for more than it can address.
    Require(count * sizeof(T) < (uint64_t{1} << 32), "the result would be larger than 4 GB");
    auto array = Napi::TypedArrayOf<T>::New(env(), count, Argument::ArrayTypeOf<T>());
    if (count) std::memcpy(array.Data(), items, count * sizeof(T));
    return array;
  }
  template <class T>
  Napi::Value Array(const std::vector<T>& items) const {
    return Array(items.data(), items.size());
  }
  Napi::Value Array(const std::vector<Run>& runs) const {
    return Array(reinterpret_cast<const int32_t*>(runs.data()), runs.size() * 3);
  }

 private:
  const Napi::CallbackInfo& info_;
};

using Function = Napi::Value (*)(const Call&);
bool Register(const char* name, Function function);

}  // namespace graticule::binding

// Defines a function of the addon. Its body reads `call` and returns a Napi::Value.
#define GRATICULE_FUNCTION(name)                                            \
  static Napi::Value name##Binding(const ::graticule::binding::Call& call); \
  [[maybe_unused]] static const bool name##Registered =                     \
      ::graticule::binding::Register(#name, name##Binding);                 \
  static Napi::Value name##Binding(const ::graticule::binding::Call& call)
