// The exports' parameters as plain data, from which another process can make arguments.
import ts from "typescript";
import { SOURCE, type Surface } from "./surface.js";

/** A type. One with a `name` can also be taken from the result of an earlier call. */
export type Shape = { readonly name?: string } & (
  | { readonly is: "number" | "string" | "bytes" | "anything" | "opaque" }
  | { readonly is: "literal"; readonly value: unknown }
  | { readonly is: "union" | "tuple"; readonly parts: readonly Shape[] }
  | { readonly is: "array"; readonly item: Shape }
  | { readonly is: "callback"; readonly gives: Shape }
  | { readonly is: "record"; readonly fields: readonly Field[] }
);

export interface Field {
  readonly name: string;
  readonly optional: boolean;
  readonly shape: Shape;
}

/** A function, or a method of the type `owner`. */
export interface Callable {
  readonly name: string;
  readonly owner?: string;
  readonly parameters: readonly Field[];
  /** The names of the types that it may give, and of those in a list that it gives. */
  readonly gives: readonly string[];
  /** False for one that only acts. */
  readonly givesValue: boolean;
}

const DEEPEST = 5;

function nameOf(type: ts.Type): string | undefined {
  const symbol = type.aliasSymbol ?? type.symbol;
  const isOurs = symbol?.declarations?.[0]?.getSourceFile().fileName.startsWith(SOURCE);
  return isOurs && !symbol.name.startsWith("__") ? symbol.name : undefined;
}

const isMethod = ({ flags, name }: ts.Symbol) =>
  (flags & ts.SymbolFlags.Method) !== 0 && !name.startsWith("__@");

export function callablesOf({ checker, exports }: Surface): Callable[] {
  function structureOf(type: ts.Type, depth: number): Shape {
    const inner = (part: ts.Type) => shapeOf(part, depth + 1);
    if (type.isUnion())
      return { is: "union", parts: type.types.map((part) => shapeOf(part, depth)) };
    if (type.isLiteral()) return { is: "literal", value: type.value };
    if (type.flags & ts.TypeFlags.BooleanLiteral)
      return { is: "literal", value: type === checker.getTrueType() };
    if (type.flags & ts.TypeFlags.Number) return { is: "number" };
    if (type.flags & ts.TypeFlags.StringLike) return { is: "string" };
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || depth > DEEPEST)
      return { is: "anything" };
    if (/^(Ui|I)nt\d+Array$|^Float\d+Array$/.test(type.symbol?.name ?? "")) return { is: "bytes" };
    if (checker.isTupleType(type)) {
      return { is: "tuple", parts: checker.getTypeArguments(type as ts.TypeReference).map(inner) };
    }
    const isIterable = /Iterable$/.test(type.symbol?.name ?? "");
    const item = isIterable
      ? checker.getTypeArguments(type as ts.TypeReference)[0]
      : type.getNumberIndexType();
    if (item) return { is: "array", item: inner(item) };
    const [signature] = type.getCallSignatures();
    if (signature) return { is: "callback", gives: inner(signature.getReturnType()) };
    if (type.isClass() || type.getProperties().some(isMethod)) return { is: "opaque" };
    const entry = type.getStringIndexType();
    const fields = type.getProperties().map((member) => ({
      name: member.name,
      optional: (member.flags & ts.SymbolFlags.Optional) !== 0,
      shape: inner(checker.getTypeOfSymbol(member)),
    }));
    return {
      is: "record",
      fields: entry ? [{ name: "first", optional: false, shape: inner(entry) }] : fields,
    };
  }

  function shapeOf(given: ts.Type, depth: number): Shape {
    const type =
      given.flags & ts.TypeFlags.Instantiable
        ? (checker.getBaseConstraintOfType(given) ?? given)
        : given;
    const defined = type.isUnion() ? checker.getNonNullableType(type) : type;
    return { ...structureOf(defined, depth), name: nameOf(defined) };
  }

  function namesOf(type: ts.Type): string[] {
    const item = type.getNumberIndexType();
    const parts = type.isUnionOrIntersection() ? type.types : [];
    const bases = type.isClassOrInterface() ? (type.getBaseTypes() ?? []) : [];
    const inside = [...parts, ...bases, ...(item && item !== type && nameOf(item) ? [item] : [])];
    return [nameOf(type) ?? [], inside.flatMap(namesOf)].flat();
  }

  const resultOf = (signature: ts.Signature): ts.Type =>
    checker.getAwaitedType(signature.getReturnType()) ?? checker.getVoidType();

  function callables(name: string, type: ts.Type, owner?: string): Callable[] {
    return type.getCallSignatures().map((signature) => ({
      name,
      owner,
      gives: namesOf(resultOf(signature)),
      givesValue: resultOf(signature) !== checker.getVoidType(),
      parameters: signature.parameters.map((parameter) => {
        const node = parameter.valueDeclaration as ts.ParameterDeclaration;
        const shape = shapeOf(checker.getTypeOfSymbol(parameter), 0);
        return {
          name: parameter.name,
          optional: checker.isOptionalParameter(node),
          shape: node.dotDotDotToken && shape.is === "array" ? shape.item : shape,
        };
      }),
    }));
  }

  return exports.flatMap(({ name, symbol }) => {
    if (symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable)) {
      return callables(name, checker.getTypeOfSymbol(symbol));
    }
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (type.isUnion() || type.getNumberIndexType() || !(type.flags & ts.TypeFlags.Object))
      return [];
    const methods = type.getProperties().filter(isMethod);
    return methods.flatMap((method) =>
      callables(method.name, checker.getTypeOfSymbol(method), symbol.name),
    );
  });
}
