// The thread that owns the sockets.
import { Worker, workerData } from "node:worker_threads";
import { keepAddonsLoaded } from "../../src/native/load.js";
import type { ServerData } from "./link.js";
import { onClientGone } from "./processes.js";
import { Server } from "./server.js";
import { Sockets } from "./sockets.js";

// Only this thread loads zeromq, whose own threads run on when it ends.
keepAddonsLoaded();
const { connection, ...link } = workerData as ServerData;
const sockets = new Sockets(connection);
await sockets.bind();
const server = new Server(sockets, link);
new Worker(new URL("./signals.js", import.meta.url)).on("message", () => void server.interrupt());
onClientGone(() => server.shutdown());
server.listen();
