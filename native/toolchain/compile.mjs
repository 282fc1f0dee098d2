// The one builder: of a clone, of an installation, of a release and of the sanitizer tests.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { dirname, join, posix } from "node:path";
import { includes, root, sources } from "../inputs.mjs";
import { run } from "./programs.mjs";

/** @typedef {import("./programs.mjs").Command} Command */

/**
 * How to make an addon for one system. Paths are relative to the package's folder.
 * @typedef {object} Toolchain
 * @property {string} version Changes when the compiler does.
 * @property {(source: string, object: string) => Command} compile
 * @property {(objects: string[], addon: string) => Command[]} link
 * @property {NodeJS.ProcessEnv} [env]
 */

/** @typedef {{ commands: Command[], output: string, digest: string }} Step */

// The largest sources take the compiler about this much memory.
const BYTES_PER_JOB = 2 ** 30;

function jobCount() {
  const affordable = Math.min(availableParallelism(), Math.floor(totalmem() / BYTES_PER_JOB));
  return Math.max(1, Number.parseInt(process.env.JOBS ?? "", 10) || affordable);
}

/** @param {unknown} value */
const digestOf = (value) => createHash("sha256").update(JSON.stringify(value)).digest("hex");

/** @returns {(source: string) => string} The digest of a file and of all that it includes. */
function contentDigests() {
  const folders = includes();
  /** @type {Map<string, { digest: string, included: string[] }>} */
  const known = new Map();
  /** @param {string} file */
  function read(file) {
    const text = readFileSync(join(root, file), "utf8");
    const included = [...text.matchAll(/^\s*#\s*include\s*["<](.+?)[">]/gm)].flatMap(
      ([, name = ""]) =>
        [posix.dirname(file), ...folders]
          .map((folder) => posix.join(folder, name))
          .find((path) => name.includes(".") && existsSync(join(root, path))) ?? [],
    );
    const entry = { digest: digestOf(text), included };
    known.set(file, entry);
    return entry;
  }
  return (source) => {
    const files = new Set([source]);
    const digests = [];
    for (const file of files) {
      const { digest, included } = known.get(file) ?? read(file);
      digests.push(digest);
      for (const header of included) files.add(header);
    }
    return digestOf(digests);
  };
}

/**
 * What a command's output depends on: not a cache in front of the compiler, nor its tuning.
 * @param {Command} command
 */
const optionsOf = (command) => command.filter((word) => /^-(?!-param)/.test(word));

/** @param {string} output */
const stampOf = (output) => join(root, `${output}.sha256`);

/**
 * Contents decide, as a checkout or an unpacked tarball has no useful times.
 * @param {Step} step
 */
function isDone({ output, digest }) {
  const stamp = stampOf(output);
  return (
    existsSync(join(root, output)) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest
  );
}

/**
 * @param {Step} step
 * @param {string} task
 * @param {Toolchain} toolchain
 * @param {string} [draft] What the commands write, if that is not the output itself.
 */
async function perform({ commands, output, digest }, task, { env }, draft) {
  rmSync(stampOf(output), { force: true });
  mkdirSync(dirname(join(root, output)), { recursive: true });
  for (const command of commands) await run(command, task, env);
  if (draft) renameSync(join(root, draft), join(root, output));
  writeFileSync(stampOf(output), digest);
}

/**
 * Compiles the sources that changed, and links them.
 * @param {Toolchain} toolchain
 * @param {object} places
 * @param {string} places.folder For the objects.
 * @param {string} places.addon
 * @param {string} [places.header] A header to precompile, which every source then depends on.
 */
export async function buildAddon(toolchain, { folder, addon, header }) {
  const contentOf = contentDigests();
  const common = [toolchain.version, header && contentOf(header)];
  /** @param {string} source @param {string} output @returns {Step} */
  function compiling(source, output) {
    const command = toolchain.compile(source, output);
    const digest = digestOf([common, optionsOf(command), contentOf(source)]);
    return { commands: [command], output, digest };
  }

  if (header) {
    const step = compiling(header, `${folder}/${posix.basename(header)}.gch`);
    if (!isDone(step)) await perform(step, `Compiling ${header}`, toolchain);
  }
  const steps = sources().map((source) => ({
    source,
    ...compiling(source, `${folder}/${source}.o`),
  }));
  const stale = steps.filter((step) => !isDone(step));
  if (stale.length === steps.length) {
    console.error("Compiling Graticule's native addon. The first time takes a few minutes.");
  }
  const queue = stale.entries();
  const work = async () => {
    for (const [index, step] of queue) {
      console.error(`[${index + 1}/${stale.length}] ${step.source}`);
      await perform(step, `Compiling ${step.source}`, toolchain);
    }
  };
  await Promise.all(Array.from({ length: jobCount() }, work));

  // A running kernel has the old file mapped, so replace it instead of writing into it.
  const draft = `${folder}/graticule.node`;
  const objects = steps.map((step) => step.output);
  const commands = toolchain.link(objects, draft);
  const digest = digestOf([commands.map(optionsOf), steps.map((step) => step.digest)]);
  const linking = { commands, output: addon, digest };
  if (!isDone(linking)) await perform(linking, "Linking", toolchain, draft);
}
