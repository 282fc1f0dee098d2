import { ensureEnvironment } from "../../kernel/python/environment.js";
import { LAB_PACKAGES } from "../../kernel/python/jupyter.js";
import { CLIENT_PACKAGES, PEER_PACKAGES } from "./packages.js";

export default function setup() {
  ensureEnvironment("peers", PEER_PACKAGES);
  ensureEnvironment("clients", CLIENT_PACKAGES);
  ensureEnvironment("lab", LAB_PACKAGES);
}
