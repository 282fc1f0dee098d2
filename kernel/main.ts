import { type Connection, readConnection } from "./protocol/connection.js";
import { startServer } from "./server/link.js";

function fail(message: string): never {
  process.stderr.write(`graticule: ${message}\n`);
  process.exit(1);
}

function connectionFromArguments(): Connection {
  const file = process.argv[2] ?? fail("the kernel needs a connection file; Jupyter gives it one");
  try {
    return readConnection(file);
  } catch (error) {
    return fail((error as Error).message);
  }
}

// The sockets open on their own thread while this one loads the compiler.
const link = startServer(connectionFromArguments());
const { Session } = await import("./session/session.js");
new Session(link).listen();
