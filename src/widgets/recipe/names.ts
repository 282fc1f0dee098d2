// Which widgets follow a change of recipe. A program may load two recipes side by side, by making
// the same name under each: then the earlier widgets stay with the file that they were made under.
import { type RecipeChoice, tellChangeover } from "./location.js";

/** What a change of recipe asks of an entry. */
export interface Follower {
  /** Throws what taking its value from this recipe would. */
  verify(choice: RecipeChoice): void;
  /** Takes its value from the recipe that is now its own. */
  follow(): void;
}

/** The widgets that were made with one name under one file. */
export interface Claim {
  readonly path: string;
  /** The name has been made again under another file. */
  isSuperseded: boolean;
  /** Only one is held, so that a script which tunes in a loop does not fill the memory. */
  newest: Follower | undefined;
}

const claims = new Map<string, Claim>();

/** Registers a widget that is being made under a file. */
export function claimName(key: string, path: string, newest: Follower): Claim {
  const earlier = claims.get(key);
  if (earlier?.path === path) return Object.assign(earlier, { newest });
  const claim = { path, isSuperseded: false, newest };
  claims.set(key, claim);
  if (earlier) {
    earlier.isSuperseded = true;
    tellChangeover();
  }
  return claim;
}

/** One entry for each name that is in use. */
export function namedEntries(): Follower[] {
  return [...claims.values()].flatMap(({ newest }) => newest ?? []);
}
