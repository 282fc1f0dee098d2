// Triggers, set feature by feature. Aravis's own functions would also reset the edge, switch off
// every other trigger and lift the frame rate's limit.
import { quote } from "../../checks/wording.js";
import type { Edit } from "./edit.js";
import { choicesOf, hasFeature, readFeature, writeFeature } from "./features.js";
import type { Handle } from "./library.js";

/** Triggers that hold frames back. `trigger` means the first of them that a camera has. */
const STARTING = ["FrameStart", "FrameBurstStart", "AcquisitionStart"];

const kindsOf = (device: Handle): string[] =>
  hasFeature(device, "TriggerSelector") ? choicesOf(device, "TriggerSelector") : [];

function startingKinds(device: Handle): string[] {
  const kinds = kindsOf(device);
  return STARTING.filter((kind) => kinds.includes(kind));
}

/** Does some work with a kind of trigger selected, and then selects the earlier one again. */
function selecting<T>(device: Handle, kind: string | undefined, work: () => T): T {
  const before = kind && readFeature(device, "TriggerSelector");
  if (before === kind) return work();
  writeFeature(device, "TriggerSelector", kind);
  try {
    return work();
  } finally {
    writeFeature(device, "TriggerSelector", before);
  }
}

const onFrameTrigger = <T>(device: Handle, work: () => T): T =>
  selecting(device, startingKinds(device)[0], work);

const isOn = (device: Handle): boolean =>
  hasFeature(device, "TriggerMode") && readFeature(device, "TriggerMode") === "On";

const spelled = (source: string): string => (source === "Software" ? "software" : source);

function selectedSource(device: Handle): string {
  if (!isOn(device)) return "off";
  return hasFeature(device, "TriggerSource")
    ? spelled(String(readFeature(device, "TriggerSource")))
    : "its input";
}

/** Makes features such as TriggerActivation apply to the trigger that `trigger` means. */
export function selectFrameTrigger(device: Handle): void {
  const [kind] = startingKinds(device);
  if (kind && readFeature(device, "TriggerSelector") !== kind) {
    writeFeature(device, "TriggerSelector", kind);
  }
}

/** The source of the trigger that starts a frame, or "off". */
export const readTrigger = (device: Handle): string =>
  onFrameTrigger(device, () => selectedSource(device));

/** Says so if frames also wait for another trigger. */
export function otherTriggerAdvice(device: Handle): string | undefined {
  for (const kind of startingKinds(device).slice(1)) {
    const source = selecting(device, kind, () => selectedSource(device));
    if (source === "off") continue;
    return (
      `its ${kind} trigger is on, so frames wait for ${source}; to end that, ` +
      `set the features TriggerSelector to "${kind}" and TriggerMode to "Off"`
    );
  }
  return undefined;
}

export function setTrigger(edit: Edit, trigger: string): void {
  const { device } = edit;
  const [kind] = startingKinds(device);
  const selected = kind && readFeature(device, "TriggerSelector");
  if (kind) edit.write("TriggerSelector", kind);
  const sources = hasFeature(device, "TriggerSource") ? choicesOf(device, "TriggerSource") : [];
  const source = sources.find((name) => name.toLowerCase() === trigger.toLowerCase());
  if (trigger === "off") {
    if (isOn(device)) edit.write("TriggerMode", "Off");
  } else if (!source) {
    const choices = ["off", ...sources.map(spelled)].join(", ");
    throw new RangeError(`trigger must be one of ${choices} on this camera, got ${quote(trigger)}`);
  } else {
    // Some cameras take a new source only while the trigger is off.
    if (readFeature(device, "TriggerSource") !== source) edit.write("TriggerMode", "Off");
    edit.write("TriggerSource", source);
    edit.write("TriggerMode", "On");
  }
  if (selected) edit.write("TriggerSelector", selected);
}

/** Does work that switches triggers off, and then switches on those that were on. */
export function keepingTriggers(device: Handle, work: () => void): void {
  const kinds = kindsOf(device);
  const selected = kinds.length > 0 ? readFeature(device, "TriggerSelector") : undefined;
  const enabled = (selected ? kinds : [undefined]).filter((kind) =>
    selecting(device, kind, () => isOn(device)),
  );
  const setAll = (mode: string): void => {
    for (const kind of enabled) {
      selecting(device, kind, () => writeFeature(device, "TriggerMode", mode));
    }
  };
  try {
    setAll("Off");
    work();
  } finally {
    setAll("On");
    if (selected) writeFeature(device, "TriggerSelector", selected);
  }
}

/** Fires the software trigger of a frame, whichever kind is selected. */
export const fireTrigger = (device: Handle): void =>
  onFrameTrigger(device, () => writeFeature(device, "TriggerSoftware"));
