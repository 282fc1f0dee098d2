import { CholeskyDecomposition, Matrix } from "ml-matrix";

/** The normal equations of a linear fit, gathered one observation at a time. */
export class NormalEquations {
  private readonly products: Float64Array;

  constructor(private readonly size: number) {
    this.products = new Float64Array(size * size);
  }

  /** Adds the coefficients of one observation. */
  add(row: Float64Array): void {
    const { size, products } = this;
    for (let i = 0; i < size; i++) {
      const factor = row[i] ?? 0;
      if (factor === 0) continue;
      for (let k = 0, at = i * size; k <= i; k++, at++) {
        products[at] = (products[at] ?? 0) + factor * (row[k] ?? 0);
      }
    }
  }

  /** Their Cholesky factor, or `undefined` if the observations leave an unknown open. */
  factor(ridge = 0): Factor | undefined {
    const { size, products } = this;
    const matrix = new Matrix(size, size);
    for (let i = 0; i < size; i++) {
      for (let k = 0; k <= i; k++) {
        const value = (products[i * size + k] ?? 0) + (i === k ? ridge : 0);
        if (!Number.isFinite(value)) return undefined;
        matrix.set(i, k, value).set(k, i, value);
      }
    }
    const lower = new CholeskyDecomposition(matrix).lowerTriangularMatrix;
    const isSound = lower.diag().every((pivot, i) => pivot ** 2 > 1e-13 * matrix.get(i, i));
    return isSound ? new Factor(size, Float64Array.from(lower.to1DArray())) : undefined;
  }
}

/** A lower triangle L. Its leading rows serve the fit that has only the leading unknowns. */
export class Factor {
  constructor(
    private readonly size: number,
    private readonly lower: Float64Array,
  ) {}

  /** Solves `L x = values` in place. */
  forward(values: Float64Array): Float64Array {
    const { size, lower } = this;
    for (let i = 0; i < values.length; i++) {
      let rest = values[i] ?? 0;
      for (let k = 0; k < i; k++) rest -= (lower[i * size + k] ?? 0) * (values[k] ?? 0);
      values[i] = rest / (lower[i * size + i] ?? 1);
    }
    return values;
  }

  /** Solves `Lᵀ x = values` in place. */
  backward(values: Float64Array): Float64Array {
    const { size, lower } = this;
    for (let i = values.length - 1; i >= 0; i--) {
      let rest = values[i] ?? 0;
      for (let k = i + 1; k < values.length; k++)
        rest -= (lower[k * size + i] ?? 0) * (values[k] ?? 0);
      values[i] = rest / (lower[i * size + i] ?? 1);
    }
    return values;
  }
}

/** Adds `factor` times `row` to `sums`. */
export function addScaled(sums: Float64Array, row: Float64Array, factor: number): void {
  for (let i = 0; i < sums.length; i++) sums[i] = (sums[i] ?? 0) + factor * (row[i] ?? 0);
}
