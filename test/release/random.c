// Wine 8 lacks this function of Windows 10, without which programs in Go and Rust do not start.
#include <windows.h>
// It needs windows.h first.
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
  return RtlGenRandom(bytes, (ULONG)count);
}
