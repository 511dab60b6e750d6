/** Text with its control characters spelt out, so that a name in a netlist cannot steer a terminal or break XML. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu,
    (control) => `\\u{${control.charCodeAt(0).toString(16)}}`,
  );
}
