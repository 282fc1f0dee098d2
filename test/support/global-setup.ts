import { ensureEnvironment } from "../../kernel/python/environment.js";
import { PEER_PACKAGES } from "./packages.js";

export default function setup() {
  ensureEnvironment("peers", PEER_PACKAGES);
}
