// Lets a JavaScript object own something that a kernel has prepared, such as a pattern's model.
//
// A binding gives out NewHandle(...), TypeScript keeps that as a `Handle` in a hidden field, and
// later calls get the object back with FromHandle<T>(...). It is freed when the garbage collector
// drops the handle, also in the middle of a synchronous loop.
#pragma once

#include <memory>

#include "binding/core/call.h"

namespace graticule::binding {

// Its address tells the handles of one type from those of another.
template <class T>
inline char handle_type;

Napi::Value NewUntypedHandle(Napi::Env env, std::shared_ptr<const void> object, const void* type,
                             size_t bytes);
std::shared_ptr<const void> FromUntypedHandle(const Argument& handle, const void* type);

// `bytes` is about the memory that the object holds, which tells the collector how soon to run.
template <class T>
Napi::Value NewHandle(Napi::Env env, std::shared_ptr<const T> object, size_t bytes) {
  return NewUntypedHandle(env, std::move(object), &handle_type<T>, bytes);
}

// Throws unless the argument is a handle to a T.
template <class T>
std::shared_ptr<const T> FromHandle(const Argument& handle) {
  return std::static_pointer_cast<const T>(FromUntypedHandle(handle, &handle_type<T>));
}

}  // namespace graticule::binding
