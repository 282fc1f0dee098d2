// Runs before each test file that shares a process, so that none depends on the one before it.
import { afterAll, expect } from "vitest";
import { runtime } from "../../src/native/addon.js";
import { forgetPythonVariables } from "./oracle.js";

const settings = () => [runtime.currentTarget(), runtime.threadCount()];
const before = settings();
afterAll(() => expect(settings(), "the SIMD target and thread count").toEqual(before));

forgetPythonVariables();
