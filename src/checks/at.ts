/**
 * The item at an index that has to exist. Where `list[i] ?? 0` would turn a wrong index into a
 * plausible measurement, this throws. An innermost loop that cannot afford the call writes
 * `list[i] as number`, so that a wrong index gives NaN.
 */
export function at<T>(list: ArrayLike<T>, index: number): T {
  const item = list[index];
  if (item === undefined) throw new RangeError(`No item ${index} in a list of ${list.length}`);
  return item;
}
