/**
 * The text of a file that starts with ASCII, as JSON does. Windows editors add a byte-order mark,
 * and PowerShell writes UTF-16. With `fatal`, bytes that are not of the encoding throw.
 */
export function decodeText(bytes: Uint8Array, { fatal = false } = {}): string {
  const isBig = bytes[0] === 0xfe || bytes[0] === 0;
  const isLittle = bytes[0] === 0xff || bytes[1] === 0;
  const encoding = isBig ? "utf-16be" : isLittle ? "utf-16le" : "utf-8";
  return new TextDecoder(encoding, { fatal }).decode(bytes);
}
