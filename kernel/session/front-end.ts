// What tells one notebook program from another, and what each needs that the protocol leaves out.
import type { FrontEnd, MimeBundle } from "../../src/host/host.js";
import { WIDGET_VIEW_TYPE } from "../../src/widgets/packet.js";
import { type Fields, isFields, type Message } from "../protocol/wire.js";

/** The address that Colab's own `enable_custom_widget_manager` puts in an output. */
const COLAB_WIDGET_MANAGER =
  "https://ssl.gstatic.com/colaboratory-static/widgets/colab-cdn-widget-manager/2b70e893a8ba7c0f/manager.min.js";

/** Which cell a request is for, if the front end says so. */
export function cellIdOf({ metadata }: Message): string | undefined {
  const id = isFields(metadata.colab) ? metadata.colab.cell_id : metadata.cellId;
  return typeof id === "string" ? id : undefined;
}

/** Who sent a request to run a cell. */
export function frontEndOf(request: Message): FrontEnd {
  // Both of these may sit in front of a Jupyter Server, so they are asked first.
  if (cellIdOf(request)?.startsWith("vscode-")) return "vscode";
  if (isFields(request.metadata.colab) || process.env.COLAB_RELEASE_TAG) return "colab";
  const isServed = process.env.JPY_SESSION_NAME !== undefined;
  return isServed || Array.isArray(request.metadata.deletedCells) ? "jupyterlab" : "unknown";
}

/** An output's metadata. Colab shows no third party's widget without it; the others ignore it. */
export function metadataOf(bundle: MimeBundle): Fields {
  if (!(WIDGET_VIEW_TYPE in bundle)) return {};
  return {
    [WIDGET_VIEW_TYPE]: { colab: { custom_widget_manager: { url: COLAB_WIDGET_MANAGER } } },
  };
}
