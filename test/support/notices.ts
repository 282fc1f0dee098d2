import { afterEach, beforeEach, vi } from "vitest";
import { forgetNotices } from "../../src/host/notice.js";

/** Collects notices during each test of a file. Its result takes those given since it was last called. */
export function watchNotices(): () => string[] {
  const given: string[] = [];
  let restore = () => {};
  const take = () => {
    forgetNotices();
    return given.splice(0);
  };
  beforeEach(() => {
    take();
    const spy = vi.spyOn(console, "warn").mockImplementation((text) => given.push(text));
    restore = () => spy.mockRestore();
  });
  afterEach(() => restore());
  return take;
}
