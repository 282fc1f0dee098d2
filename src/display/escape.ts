/** Makes text safe in HTML and SVG, between tags or in a quoted attribute. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text without the control characters that XML forbids even when escaped. */
export function xmlSafe(text: string): string {
  return text.replace(/[^\t\n\r\P{Cc}]/gu, "\uFFFD");
}
