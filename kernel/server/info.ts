import { type Fields, PROTOCOL_VERSION } from "../protocol/wire.js";
import { packageVersion } from "../setup/package.js";

const TYPESCRIPT_VERSION = "5.0.4";

/** The content of `kernel_info_reply`. */
export const KERNEL_INFO: Fields = {
  status: "ok",
  protocol_version: PROTOCOL_VERSION,
  implementation: "graticule",
  implementation_version: packageVersion,
  language_info: {
    name: "typescript",
    version: TYPESCRIPT_VERSION,
    mimetype: "text/typescript",
    file_extension: ".ts",
    pygments_lexer: "typescript",
    codemirror_mode: { name: "typescript" },
  },
  banner: `Graticule ${packageVersion}: TypeScript ${TYPESCRIPT_VERSION} on Node ${process.versions.node}`,
  help_links: [],
};
