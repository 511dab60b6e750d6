export const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

/** The data block of that name, if the page has one. */
export function dataOf<Data>(name: string): Data | undefined {
  const text = document.getElementById(`${name}-data`)?.textContent;
  return text ? JSON.parse(text) : undefined;
}

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export const count = (value: number): string => value.toLocaleString('en-US');

/** A colour of the style sheet, as `#rrggbb` or `#rrggbbaa`. */
export const colour = (name: string): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);
