import { ensureEnvironment } from "../../kernel/python/environment.js";
import { LAB_PACKAGES } from "../../kernel/python/jupyter.js";
import { PEER_PACKAGES } from "./packages.js";

export default function setup() {
  ensureEnvironment("peers", PEER_PACKAGES);
  ensureEnvironment("lab", LAB_PACKAGES);
}
