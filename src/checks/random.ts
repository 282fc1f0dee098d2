/** Numbers that repeat for a seed, on every platform. */
export interface Random {
  /** Uniform in `[min, max)`. @defaultValue 0 to 1 */
  uniform(min?: number, max?: number): number;
  /** Gaussian with mean 0 and deviation 1. */
  normal(): number;
}

/** A generator that steps a 32-bit counter and scrambles it. */
export function seededRandom(seed: number): Random {
  const scramble = (value: number): number => {
    const a = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
    const b = Math.imul(a ^ (a >>> 15), 0x735a2d97);
    return (b ^ (b >>> 15)) >>> 0;
  };
  let counter = scramble(seed);
  const uniform = (min = 0, max = 1): number => {
    counter = (counter + 0x9e3779b9) | 0;
    return min + ((max - min) * scramble(counter)) / 2 ** 32;
  };
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}
