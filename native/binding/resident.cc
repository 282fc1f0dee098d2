// Node unloads an addon when the only thread that loaded it ends. Whatever still points into the
// addon, such as a thread of its own or a thread-local destructor, then crashes the process.
#include "binding/core/call.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace graticule::binding {

// Keeps a library that is loaded in memory for good. It never loads one.
GRATICULE_FUNCTION(keepLoaded) {
  const std::string path = call[0].Text();
#ifdef _WIN32
  const std::u16string wide = Napi::String::New(call.env(), path).Utf16Value();
  HMODULE library = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN, reinterpret_cast<LPCWSTR>(wide.c_str()),
                     &library);
#else
  void* const library = dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
#endif
  return Napi::Boolean::New(call.env(), library != nullptr);
}

}  // namespace graticule::binding
