// GenICam features by name.
import koffi from "koffi";
import { closestName, quote } from "../../checks/wording.js";
import type { Feature, FeatureValue } from "../source.js";
import { attempt, call, type Handle, isA } from "./library.js";

// An enumeration is an integer and a string too, so it comes first.
const TYPES = ["enumeration", "command", "boolean", "float", "integer", "string"] as const;
const [READ_ONLY, WRITE_ONLY] = [0, 1];

const listLink = koffi.struct({ name: "const char *", next: "void *" });

const nodeOf = (device: Handle, name: string) =>
  call<Handle | null>("void *arv_device_get_feature(void *, str)", device, name);

const typeOf = (node: Handle) => TYPES.find((type) => isA(node, `gc_${type}`));

const accessOf = (node: Handle) =>
  call<number>("int arv_gc_feature_node_get_actual_access_mode(void *)", node);

/** Whether the camera has a feature, in its present state. */
export function hasFeature(device: Handle, name: string): boolean {
  return attempt<number>("int arv_device_is_feature_available(void *, str)", device, name) !== 0;
}

function namesUnder(device: Handle, name = "Root", seen = new Set<string>()): string[] {
  const node = seen.has(name) ? null : nodeOf(device, name);
  seen.add(name);
  if (!node) return [];
  if (!isA(node, "gc_category")) return [name];
  const names: string[] = [];
  let link = call<Handle | null>("void *arv_gc_category_get_features(void *)", node);
  while (link) {
    const entry = koffi.decode(link, listLink);
    names.push(...namesUnder(device, entry.name, seen));
    link = entry.next;
  }
  return names;
}

function find(device: Handle, name: string) {
  const node = nodeOf(device, name);
  const type = node ? typeOf(node) : undefined;
  if (node && type) return { node, type };
  const meant = closestName(name, namesUnder(device));
  const remedy = meant ? `did you mean "${meant}"?` : "features() lists those that it has";
  throw new Error(`it has no feature "${name}"; ${remedy}`);
}

/** The entries of an enumeration that can be chosen now. */
export function choicesOf(device: Handle, name: string): string[] {
  const count: [number] = [0];
  const prototype = "void *arv_gc_enumeration_dup_available_string_values(void *, _Out_ uint *)";
  const list = attempt<Handle | null>(prototype, find(device, name).node, count);
  if (!list) return [];
  const choices: string[] = [...koffi.decode(list, "const char *", count[0])];
  call("void g_free(void *)", list);
  return choices;
}

function boundsOf(node: Handle, type: "integer" | "float"): [min: number, max: number] {
  const result = type === "float" ? "double" : "int64_t";
  const bound = (end: string) =>
    Number(attempt(`${result} arv_gc_${type}_get_${end}(void *)`, node));
  return [bound("min"), bound("max")];
}

/** The step between an integer's values. */
export function stepOf(device: Handle, name: string): number {
  const node = nodeOf(device, name);
  return (node && Number(attempt("int64_t arv_gc_integer_get_inc(void *)", node))) || 1;
}

/** The smallest and the largest value of an integer. */
export const limitsOf = (device: Handle, name: string) =>
  boundsOf(find(device, name).node, "integer");

function acceptedBy(device: Handle, name: string): string {
  const { node, type } = find(device, name);
  if (type === "enumeration") return choicesOf(device, name).join(", ");
  if (type === "integer" || type === "float") {
    const step = type === "integer" ? stepOf(device, name) : 1;
    return boundsOf(node, type).join(" to ") + (step > 1 ? ` in steps of ${step}` : "");
  }
  return { boolean: "true or false", string: "text", command: "execute()" }[type];
}

export function readFeature(device: Handle, name: string): FeatureValue {
  const { node, type } = find(device, name);
  if (type === "command") throw new Error(`${name} is a command; use execute("${name}")`);
  if (type === "boolean") return attempt("int arv_gc_boolean_get_value(void *)", node) !== 0;
  if (type === "float") return attempt<number>("double arv_gc_float_get_value(void *)", node);
  if (type === "integer") return Number(attempt("int64_t arv_gc_integer_get_value(void *)", node));
  return attempt<string>("str arv_gc_feature_node_get_value_as_string(void *)", node);
}

function fits(device: Handle, name: string, value: FeatureValue): boolean {
  const { node, type } = find(device, name);
  if (type === "enumeration") return choicesOf(device, name).includes(value as string);
  if (type !== "integer" && type !== "float") return typeof value === type;
  const [min, max] = boundsOf(node, type);
  if (typeof value !== "number" || value < min || value > max) return false;
  const step = type === "integer" ? stepOf(device, name) : 0;
  return step === 0 || (Number.isInteger(value) && (step === 1 || (value - min) % step === 0));
}

/** Sets a feature, or runs it if no value is given. */
export function writeFeature(device: Handle, name: string, value?: FeatureValue): void {
  const { node, type } = find(device, name);
  if ((type === "command") !== (value === undefined)) {
    const remedy = type === "command" ? "a command; use execute" : "not a command; use setFeature";
    throw new Error(`${name} is ${remedy}`);
  }
  if (value === undefined) {
    attempt("void arv_gc_command_execute(void *)", node);
    return;
  }
  if (accessOf(node) === READ_ONLY) throw new Error(`${name} is read-only`);
  if (!fits(device, name, value)) {
    throw new RangeError(`${name} takes ${acceptedBy(device, name)}, got ${quote(value)}`);
  }
  attempt("void arv_gc_feature_node_set_value_from_string(void *, str)", node, String(value));
}

/** Whether a feature cannot be written now, as those that size a frame cannot during acquisition. */
export function isLocked(device: Handle, name: string): boolean {
  return attempt("int arv_gc_feature_node_is_locked(void *)", find(device, name).node) !== 0;
}

/** Whether the camera has a feature that takes a fraction now. */
export function isWritableFloat(device: Handle, name: string): boolean {
  const node = hasFeature(device, name) ? nodeOf(device, name) : null;
  if (!node || typeOf(node) !== "float") return false;
  return accessOf(node) !== READ_ONLY && !isLocked(device, name);
}

export function listFeatures(device: Handle): Feature[] {
  return namesUnder(device).flatMap((name) => {
    try {
      const node = hasFeature(device, name) ? nodeOf(device, name) : null;
      const type = node ? typeOf(node) : undefined;
      if (!node || !type) return [];
      const isReadable = type !== "command" && accessOf(node) !== WRITE_ONLY;
      const value = isReadable ? readFeature(device, name) : undefined;
      const writable = accessOf(node) !== READ_ONLY;
      return [{ name, value, writable, accepts: writable ? acceptedBy(device, name) : "" }];
    } catch {
      // Cameras list features that their present mode refuses to read.
      return [{ name, value: undefined, writable: false, accepts: "" }];
    }
  });
}
