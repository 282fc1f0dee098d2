#include "binding/core/handle.h"

#include <stdexcept>
#include <unordered_set>

namespace graticule::binding {
namespace {

// Node runs finalizers only from its event loop, so a loop that makes handles would hold all their
// objects until it ends. Collected handles are therefore looked for after this many new bytes.
constexpr size_t kBytesBetweenSweeps = 8 << 20;

struct Slot {
  napi_env env;
  napi_ref handle;  // weak
  const void* type;
  std::shared_ptr<const void> object;
  size_t bytes;
};

// The slots of this thread that still hold their object.
thread_local std::unordered_set<Slot*> filled_slots;
thread_local size_t bytes_since_sweep = 0;

void ReportBytes(napi_env env, int64_t change) {
  int64_t total;
  napi_adjust_external_memory(env, change, &total);
}

void Empty(Slot* slot) {
  if (!slot->object) return;
  filled_slots.erase(slot);
  slot->object.reset();
  ReportBytes(slot->env, -static_cast<int64_t>(slot->bytes));
}

void EmptyCollectedSlots() {
  bytes_since_sweep = 0;
  // A copy, as emptying a slot takes it out of the set.
  for (Slot* slot : std::vector<Slot*>(filled_slots.begin(), filled_slots.end())) {
    const Napi::HandleScope scope(slot->env);
    napi_value handle = nullptr;
    if (napi_get_reference_value(slot->env, slot->handle, &handle) == napi_ok && !handle)
      Empty(slot);
  }
}

void Finalize(Napi::Env env, Slot* slot) {
  Empty(slot);
  if (slot->handle) napi_delete_reference(env, slot->handle);
  delete slot;
}

}  // namespace

Napi::Value NewUntypedHandle(Napi::Env env, std::shared_ptr<const void> object, const void* type,
                             size_t bytes) {
  bytes_since_sweep += bytes;
  if (bytes_since_sweep >= kBytesBetweenSweeps) EmptyCollectedSlots();
  auto owned = std::make_unique<Slot>(Slot{env, nullptr, type, nullptr, bytes});
  const auto handle = Napi::External<Slot>::New(env, owned.get(), Finalize);
  Slot* const slot = owned.release();
  if (napi_create_reference(env, handle, 0, &slot->handle) != napi_ok) throw Napi::Error::New(env);
  filled_slots.insert(slot);
  slot->object = std::move(object);
  ReportBytes(env, bytes);
  return handle;
}

std::shared_ptr<const void> FromUntypedHandle(const Argument& handle, const void* type) {
  const Napi::Value value = handle.value();
  Slot* const slot = value.IsExternal() ? value.As<Napi::External<Slot>>().Data() : nullptr;
  // Another addon's external is not in the set, and so is never read.
  if (!filled_slots.count(slot) || slot->type != type) {
    throw std::invalid_argument("expected a handle of another type");
  }
  return slot->object;
}

}  // namespace graticule::binding
