type Child = Node | string | undefined | false;
type Attributes = Readonly<Record<string, string | number | undefined>>;

/** An element. Strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, String(value));
  }
  made.append(...children.filter((child) => child !== undefined && child !== false));
  return made;
}

/** A button. One that shows only a symbol needs a `label`. */
export function button(
  content: Node | string,
  onClick: () => void,
  label?: string,
): HTMLButtonElement {
  const made = element("button", { type: "button", title: label, "aria-label": label }, content);
  made.addEventListener("click", onClick);
  return made;
}

/** A button that stays down until it is pressed again. */
export function toggleButton(text: string, onToggle: (isOn: boolean) => void): HTMLButtonElement {
  const made = button(text, () => {
    made.ariaPressed = String(made.ariaPressed !== "true");
    onToggle(made.ariaPressed === "true");
  });
  made.ariaPressed = "false";
  return made;
}

/** A "Copy as code" button, and the line that shows what it copied. */
export function codeCopier(code: () => string): { button: HTMLElement; line: HTMLElement } {
  const line = element("code", { class: "code", role: "status", hidden: "" });
  const copy = button("Copy as code", async () => {
    line.textContent = code();
    line.hidden = false;
    // A page that is not served securely has no clipboard, but the line can be copied by hand.
    await navigator.clipboard?.writeText(code()).catch(() => undefined);
  });
  return { button: copy, line };
}

/** Sets an element's text. The same text again would have the page laid out and painted anew. */
export function setText(holder: HTMLElement, text: string): void {
  if (holder.textContent !== text) holder.textContent = text;
}

/** Shows sentences in a box, or hides the box if there are none. */
export function showLines(box: HTMLElement, lines: readonly string[]): void {
  box.hidden = lines.length === 0;
  setText(box, lines.join("\n"));
}

/** The value, or the nearer bound. */
export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(value, max));
}
