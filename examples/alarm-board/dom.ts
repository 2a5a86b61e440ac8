export function find(selector: string, root: ParentNode = document): HTMLElement {
  const element = root.querySelector<HTMLElement>(selector);
  if (!element) throw new Error(`index.html has no ${selector}.`);
  return element;
}

/** The only way that words reach the page. Names come from PAM, where anyone may type markup. */
export function setText(element: HTMLElement, text: string): void {
  // A screen reader repeats a live region that is rewritten, even with the same words.
  if (element.textContent !== text) element.textContent = text;
}
