/** Text reaches the page only as text nodes, so no name can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) {
    made.className = className;
  }

  made.append(...children);
  return made;
}

export function button(text: string, action?: () => void): HTMLButtonElement {
  const made = element('button', '', text);
  made.type = 'button';
  if (action) {
    made.addEventListener('click', action);
  }
  return made;
}

export function part(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}
