/** The values that one parameter is tried at. */
export interface Axis {
  /** Rising. Text and booleans are 0, 1, 2 and so on. */
  readonly positions: readonly number[];
  /** Whether neighbouring values form a range, as only numbers do. */
  readonly isOrdered: boolean;
}

/** Indices on an axis, both ends included. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
  /** The tried value that is nearest to halfway. */
  readonly middle: number;
}

const at = ({ positions }: Axis, index: number): number => positions[index] ?? NaN;

// As a share of the whole axis, so that parameters in different units compare.
function widthOf(axis: Axis, first: number, last: number): number {
  const whole = at(axis, axis.positions.length - 1) - at(axis, 0);
  return axis.isOrdered && whole > 0 ? (at(axis, last) - at(axis, first)) / whole : 1;
}

function stretchOf(axis: Axis, first: number, last: number): Stretch {
  const halfway = (at(axis, first) + at(axis, last)) / 2;
  let middle = first;
  while (middle < last && at(axis, middle + 1) - halfway < halfway - at(axis, middle)) middle++;
  return { first, last, middle };
}

/**
 * The block of safe settings that leaves the most room: the widest on its narrower side, and of
 * those the widest on the other.
 */
export function widestSafeBlock(
  across: Axis,
  down: Axis,
  isSafe: (column: number, row: number) => boolean,
): [across: Stretch, down: Stretch] | undefined {
  let best: { room: number; block: [Stretch, Stretch] } | undefined;
  for (let top = 0; top < down.positions.length; top++) {
    const safeSoFar = across.positions.map(() => true);
    const end = down.isOrdered ? down.positions.length : top + 1;
    for (let bottom = top; bottom < end; bottom++) {
      let left = 0;
      for (const right of safeSoFar.keys()) {
        safeSoFar[right] &&= isSafe(right, bottom);
        if (!safeSoFar[right] || !across.isOrdered) left = right + Number(!safeSoFar[right]);
        if (left > right) continue;
        const sides = [widthOf(across, left, right), widthOf(down, top, bottom)];
        const room = Math.min(...sides) + 1e-6 * Math.max(...sides);
        if (best && room <= best.room + 1e-12) continue;
        best = { room, block: [stretchOf(across, left, right), stretchOf(down, top, bottom)] };
      }
    }
  }
  return best?.block;
}
