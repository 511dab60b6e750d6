import { inputError } from '../../common/errors.ts';
import { plural, quote } from '../../common/wording.ts';
import { X } from '../../netlist/logic.ts';
import type { ScanData } from '../../patterns/pattern-file.ts';
import { RowPacker } from './packer.ts';

/** The bits that pass the scan-in ports, or the scan-out ports, pattern by pattern. */
export class ScanPorts {
  /** What the pattern under way has shifted. */
  readonly current = new Map<string, Uint8Array>();
  private readonly ports = new Map<string, { packer: RowPacker; line: number }>();

  shift(port: string, bits: Uint8Array, line: number): void {
    const known = this.ports.get(port) ?? { packer: new RowPacker(bits.length), line };
    if (known.packer.columns !== bits.length) {
      const detail = `${plural(bits.length, 'bit')} pass ${quote(port)} here, but ${known.packer.columns} on line ${known.line}. Shift whole chains.`;
      throw inputError('wrong-width', detail, line);
    }
    this.ports.set(port, known);
    this.current.set(port, bits);
  }

  /** Keeps `current` as pattern number `pattern`. */
  commit(pattern: number): void {
    for (const [port, bits] of this.current) {
      padTo(this.ports.get(port)?.packer as RowPacker, pattern).add(bits);
    }
  }

  finish(count: number): ScanData[] {
    return Array.from(this.ports, ([port, { packer, line }]) => ({
      port,
      bits: padTo(packer, count).finish(),
      line,
    }));
  }
}

function padTo(packer: RowPacker, count: number): RowPacker {
  const unknown = packer.count < count ? new Uint8Array(packer.columns).fill(X) : undefined;
  while (unknown && packer.count < count) packer.add(unknown);
  return packer;
}
