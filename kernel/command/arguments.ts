import { InvalidArgumentError, Option } from "commander";

/** Rewrites `-p name value` as `-p name=value`, as an option can take only one word. */
export function joinParameters(args: readonly string[]): string[] {
  const [rest, joined] = [[...args], [] as string[]];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const isPair = ["-p", "--parameter"].includes(word) && /^[^=]+$/.test(rest[0] ?? "");
    joined.push(word, ...(isPair && rest.length > 1 ? [rest.splice(0, 2).join("=")] : []));
  }
  return joined;
}

/** `-p name value`, which may be repeated and gives a map. */
export function parameterOption(): Option {
  const help = 'replace a value of the cell tagged "parameters"; may be repeated';
  return new Option("-p, --parameter <name value>", help).argParser(
    (pair: string, earlier: Map<string, string> | undefined) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
      if (name === undefined || value === undefined) {
        throw new InvalidArgumentError("Give a name and a value, as in -p seed 7.");
      }
      return new Map(earlier).set(name, value);
    },
  );
}

const LONGEST_WAIT = 2_000_000;

/** Parses a time in seconds. */
export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_WAIT) return Number(text);
  throw new InvalidArgumentError(`Give seconds, above 0 and at most ${LONGEST_WAIT}.`);
}
