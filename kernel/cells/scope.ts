/** The top-level variables of all cells. A later declaration replaces an earlier one. */
export class Scope {
  readonly #store: object = Object.create(null);
  /** What compiled cells read. V8 keeps a prototype's properties fast, however many they are. */
  readonly view: object = Object.create(this.#store);

  has(name: string): boolean {
    return name in this.#store;
  }

  /** Provides a value that cells may declare again. */
  provide(name: string, value: unknown): void {
    Object.defineProperty(this.#store, name, { value, configurable: true });
  }

  /**
   * Takes in the accessors of a cell that is starting. Call the result when it has ended: variables
   * that it never reached get their earlier values back, and their names are returned.
   */
  declare(accessors: object): () => Set<string> {
    const store = this.#store;
    const variables = Object.entries(Object.getOwnPropertyDescriptors(accessors));
    const earlier = variables.map(([name]) => Object.getOwnPropertyDescriptor(store, name));
    for (const [name, descriptor] of variables) Object.defineProperty(store, name, descriptor);
    return () => {
      const unreached = new Set<string>();
      for (const [index, [name, { get, set }]] of variables.entries()) {
        try {
          const value: unknown = get?.();
          if (!set) this.provide(name, value);
        } catch {
          unreached.add(name);
          const previous = earlier[index];
          if (previous) Object.defineProperty(store, name, previous);
          else Reflect.deleteProperty(store, name);
        }
      }
      // A cell's functions can keep this closure alive, and it must not keep the old values.
      earlier.length = 0;
      return unreached;
    };
  }
}
