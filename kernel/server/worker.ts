// The thread that owns the sockets.
import { Worker, workerData } from "node:worker_threads";
import type { ServerData } from "./link.js";
import { onClientGone } from "./processes.js";
import { Server } from "./server.js";
import { Sockets } from "./sockets.js";

const { connection, ...link } = workerData as ServerData;
const sockets = new Sockets(connection);
await sockets.bind();
const server = new Server(sockets, link);
new Worker(new URL("./signals.js", import.meta.url)).on("message", () => void server.interrupt());
onClientGone(() => server.shutdown());
server.listen();
