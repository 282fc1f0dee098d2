// Exports every GRATICULE_FUNCTION, and turns C++ exceptions into JavaScript ones.
#include <map>
#include <stdexcept>

#include "binding/core/call.h"
#include "kernels/core/parallel.h"

namespace graticule::binding {
namespace {

using Functions = std::map<std::string, Function>;

Functions& Registered() {
  static Functions functions;
  return functions;
}

// A name that two files have both registered.
const char* repeated_name = nullptr;

// Throws through the C interface, which fails quietly if the engine is being terminated.
Napi::Value Invoke(const Napi::CallbackInfo& info) {
  const auto& [name, function] = *static_cast<Functions::value_type*>(info.Data());
  const auto say = [&name = name](const char* text) { return name + ": " + text; };
  try {
    BeginInterruptibleWork();
    return function(Call(info));
  } catch (const Napi::Error&) {
    throw;
  } catch (const Interrupted&) {
    napi_throw_error(info.Env(), "GRATICULE_INTERRUPTED", "Interrupted");
  } catch (const std::bad_alloc&) {
    napi_throw_range_error(info.Env(), nullptr, say("out of memory; use a smaller image").c_str());
  } catch (const std::invalid_argument& error) {
    napi_throw_type_error(info.Env(), nullptr, say(error.what()).c_str());
  } catch (const std::exception& error) {
    napi_throw_range_error(info.Env(), nullptr, say(error.what()).c_str());
  } catch (...) {
    // On macOS the system's operator new throws its own library's bad_alloc, not ours.
    napi_throw_range_error(info.Env(), nullptr, say("failed, perhaps out of memory").c_str());
  }
  return {};
}

Napi::Object Initialize(Napi::Env env, Napi::Object exports) {
  if (repeated_name) {
    throw Napi::Error::New(env, std::string("two bindings are named ") + repeated_name);
  }
  for (auto& entry : Registered()) {
    exports.Set(entry.first, Napi::Function::New<Invoke>(env, entry.first, &entry));
  }
  return exports;
}

}  // namespace

bool Register(const char* name, Function function) {
  const bool is_new = Registered().emplace(name, function).second;
  if (!is_new) repeated_name = name;
  return is_new;
}

NODE_API_MODULE(graticule, Initialize)

}  // namespace graticule::binding
