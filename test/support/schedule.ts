// Which test files share a process, and in what order they run.
import { readdirSync } from "node:fs";
import { BaseSequencer, type TestProjectConfiguration, type TestSpecification } from "vitest/node";

/** Every test file, relative to the package's folder. */
export const TEST_FILES = readdirSync("test", { recursive: true, encoding: "utf8" })
  .map((name) => `test/${name.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".test.ts"));

// These only compute, so one after another they can use one process. Loading the library and
// Python for each would take longer than most of them do.
const COMPUTING =
  /^test\/(calibration|color|edges|geometry|image(?!\/memory)|io|match|measure|particles|process|readers|roi)\//;

/** Splits test files into those that get a process of their own and those that do not. */
export function projectsOf(files: string[], setupFiles: string[] = []): TestProjectConfiguration[] {
  const apart = { name: "apart", include: files.filter((path) => !COMPUTING.test(path)) };
  const together = { name: "together", include: files.filter((path) => COMPUTING.test(path)) };
  return [
    { extends: true, test: { ...apart, setupFiles } },
    {
      extends: true,
      test: { ...together, isolate: false, setupFiles: [...setupFiles, "test/support/reset.ts"] },
    },
  ];
}

const LONGEST = [
  "widgets/lab",
  "command/installing",
  "docs/notebooks",
  "api/bad-arguments",
  "match/accuracy",
  "readers/photographs",
];

function rank({ moduleId }: TestSpecification): number {
  const place = LONGEST.findIndex((name) => moduleId.endsWith(`/${name}.test.ts`));
  return place < 0 ? LONGEST.length : place;
}

/** Starts each project's long files first, so that no core is left to finish one alone. */
export class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return (await super.sort(files)).sort(
      (a, b) => a.project.name.localeCompare(b.project.name) || rank(a) - rank(b),
    );
  }
}
