import type { Storage } from './cell-type.ts';
import { evaluate, type Logic, leavesOf, type Trit, X } from './logic.ts';

/** A stored bit whose pins have no roles yet. */
export type StorageLogic = Omit<Storage, 'dataPin' | 'scan'>;

const SCAN_IN = /^(SI|SCD|SD|SDI|SIN|TI|TD|(SCAN|TEST)_?(IN?|D|SI))(\d*|\[\d+\])$/i;
const DATA = /^D(ATA|IN)?(\d*|\[\d+\])$/i;
const TEST_ENABLE = /^(SC?E|TE|TEST)/i;
const MAX_SCAN_PINS = 16;

/**
 * Adds the data pin and the scan pins. The logic of a scan multiplexer cannot tell its two data inputs apart,
 * so the scan input is one of `scanInputs`, or else a pin named like one; its enable follows from the logic.
 */
export function withPinRoles(bit: StorageLogic, inputs: string[], scanInputs: string[] = []): Storage {
  const pins = [...new Set(leavesOf(bit.next))];
  const isScanIn = (name: string): boolean =>
    scanInputs.length > 0 ? scanInputs.includes(name) : SCAN_IN.test(name);
  const scan =
    pins.length > MAX_SCAN_PINS
      ? undefined
      : findScan(
          bit.next,
          pins,
          pins.filter((pin) => isScanIn(inputs[pin])),
        );
  const data = pins.filter((pin) => pin !== scan?.inPin && pin !== scan?.enablePin);
  const named = (pattern: RegExp, wanted: boolean): number | undefined =>
    data.find((pin) => pattern.test(inputs[pin]) === wanted);
  const dataPin = named(DATA, true) ?? named(TEST_ENABLE, false) ?? pins[0] ?? 0;
  return scan ? { ...bit, dataPin, scan } : { ...bit, dataPin };
}

function findScan(next: Logic, pins: number[], inPins: number[]): Storage['scan'] {
  for (const inPin of inPins) {
    for (const enablePin of pins.filter((pin) => pin !== inPin)) {
      for (const shiftValue of [1, 0] as const) {
        const loads = (value: Trit): boolean =>
          evaluate(next, (pin) => (pin === inPin ? value : pin === enablePin ? shiftValue : X)) === value;
        if (loads(0) && loads(1)) return { inPin, enablePin, shiftValue };
      }
    }
  }
  return undefined;
}
