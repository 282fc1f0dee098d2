declare const owned: unique symbol;

/**
 * Owns something that a kernel has prepared, which is freed with it. It cannot be cloned or saved:
 * keep it in a property that is not enumerable, beside what it was made from. See `native/binding/core/handle.h`.
 */
export interface Handle<Kind extends string> {
  readonly [owned]: Kind;
}
