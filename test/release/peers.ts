// Prints the Python that has the peers, installing them if need be.
import { ensureEnvironment } from "../../kernel/python/environment.js";
import { PEER_PACKAGES } from "../support/packages.js";

console.log(ensureEnvironment("peers", PEER_PACKAGES).python);
