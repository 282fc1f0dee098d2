/**
 * Lets a command finish its work when its output cannot be written. A reader such as `head` may
 * leave early, which is no fault. Anything else, such as a full disk, fails the command.
 */
export function guardOutput(): void {
  let isReported = false;
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (code === "EPIPE" || isReported) return;
    isReported = true;
    console.error(`graticule: cannot write the output (${message}); send it elsewhere`);
    process.exitCode = 1;
  });
  // There is nowhere left to say so.
  process.stderr.on("error", () => undefined);
}
