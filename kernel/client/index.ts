export type { Message } from "../protocol/wire.js";
export type { Exchange, ExecuteOptions, Execution, KernelOptions } from "./client.js";
export { KernelClient, startKernel } from "./client.js";
export type { Output } from "./outputs.js";
