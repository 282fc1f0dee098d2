/** The functions of `native/binding/runtime.cc`, `resident.cc` and `processes.cc`. */
export interface RuntimeKernels {
  /** The SIMD targets that this processor can run, best first. */
  availableTargets(): string[];
  currentTarget(): string;
  useTarget(name: string): void;
  threadCount(): number;
  setThreadCount(count: number): void;
  /** Makes running native calls throw with the code `GRATICULE_INTERRUPTED`. Works from any thread. */
  interrupt(): void;
  /** Stops a loaded library from ever being unloaded. False if it is not loaded. */
  keepLoaded(path: string): boolean;
  /** On Windows, each process's id and then its parent's, the oldest first. Empty elsewhere. */
  windowsProcesses(): Uint32Array;
  /** Tells glibc to keep freed image buffers for reuse. Affects the whole process. */
  keepFreedMemory(): void;
  /** Asks Linux for 2 MB pages behind a buffer that has not been written yet. */
  preferHugePages(bytes: Uint8Array): void;
}
