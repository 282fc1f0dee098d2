import type { MimeBundle } from "../../src/host/host.js";
import type { Fields, Message } from "../protocol/wire.js";

/** A cell's output, as a notebook file stores it. */
export type Output =
  | { output_type: "stream"; name: "stdout" | "stderr"; text: string }
  | { output_type: "display_data"; data: MimeBundle; metadata: Fields }
  | { output_type: "execute_result"; data: MimeBundle; metadata: Fields; execution_count: number }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

interface Area {
  readonly outputs: Output[];
  clearAtNextOutput: boolean;
}

/** Keeps each request's outputs as a front end would: merged, cleared and updated in place. */
export class OutputAreas {
  readonly #areas = new Map<string, Area>();
  readonly #displays = new Map<string, Output[]>();

  /** The list that will hold the outputs of a request. */
  open(requestId: string): Output[] {
    const outputs: Output[] = [];
    this.#areas.set(requestId, { outputs, clearAtNextOutput: false });
    return outputs;
  }

  /** Takes in a message from the IOPub channel. */
  apply({ header, parent, content }: Message): void {
    const { transient, ...fields } = content;
    const displayId = (transient as { display_id?: string } | undefined)?.display_id;
    const area = this.#areas.get(parent.msg_id ?? "");
    const type = header.msg_type;
    if (type === "update_display_data") {
      for (const output of this.#displays.get(displayId ?? "") ?? []) Object.assign(output, fields);
    } else if (area && type === "clear_output") {
      area.clearAtNextOutput = content.wait === true;
      if (!area.clearAtNextOutput) area.outputs.length = 0;
    } else if (area && ["stream", "display_data", "execute_result", "error"].includes(type)) {
      const output = { output_type: type, ...fields } as Output;
      append(area, output);
      if (displayId)
        this.#displays.set(displayId, [...(this.#displays.get(displayId) ?? []), output]);
    }
  }
}

function append(area: Area, output: Output): void {
  if (area.clearAtNextOutput) area.outputs.length = 0;
  area.clearAtNextOutput = false;
  const last = area.outputs.at(-1);
  if (
    last?.output_type === "stream" &&
    output.output_type === "stream" &&
    last.name === output.name
  ) {
    last.text += output.text;
  } else {
    area.outputs.push(output);
  }
}
