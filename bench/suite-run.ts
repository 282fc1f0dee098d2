// One suite, in a process of its own, so that what another left in memory does not count against it.
// Argument: the suite's name.
import type { Suite } from "./harness.js";

const suite: { default: Suite } = await import(`./suites/${process.argv[2]}.ts`);
await suite.default();
process.exit(0);
