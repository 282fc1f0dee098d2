// How values cross between the kernel and the browser. Both sides use this file.

/** A value as JSON, with its byte arrays set apart as the message's binary buffers. */
export function pack(value: unknown): { json: string; buffers: Uint8Array[] } {
  const buffers: Uint8Array[] = [];
  function setApart(this: Record<string, unknown>, key: string, item: unknown): unknown {
    const original = this[key];
    return ArrayBuffer.isView(original)
      ? { $buffer: buffers.push(original as Uint8Array) - 1 }
      : item;
  }
  return { json: JSON.stringify(value ?? null, setApart), buffers };
}

/** Undoes {@link pack}. */
export function unpack(json: string, buffers: readonly ArrayBufferView[] = []): unknown {
  // A reviver would be called for every number too, which takes longer than all the parsing.
  function restore(item: Record<string, unknown>): unknown {
    const view = typeof item.$buffer === "number" ? buffers[item.$buffer] : undefined;
    if (view) return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    for (const key of Object.keys(item)) {
      const inner = item[key];
      if (typeof inner === "object" && inner) item[key] = restore(inner as typeof item);
    }
    return item;
  }
  const value = JSON.parse(json);
  return buffers.length > 0 && typeof value === "object" && value ? restore(value) : value;
}

/** One message. A request has an `id`, which its answer, of type "reply" or "refusal", repeats. */
export interface Packet {
  readonly type: string;
  readonly id?: string;
  readonly json: string;
}

/** The class of the element that holds a widget's still. With "-" and its key it names one widget. */
export const STILL_CLASS = "graticule-widget";

/** The MIME type of an output that shows a widget's model. */
export const WIDGET_VIEW_TYPE = "application/vnd.jupyter.widget-view+json";
