import type { Netlist } from '../../netlist/netlist.ts';
import { type Coverage, percent } from '../grading/coverage.ts';
import type { AdvisedPoint } from './adviser.ts';

/** An advised point in the user's names, with the coverage that it and those before it give. */
export interface Advice extends Omit<Coverage, 'total'> {
  net: string;
  action: 'force-0' | 'force-1' | 'observe';
  gain: number;
}

export function describeAdvice({ netNames }: Netlist, plain: Coverage, points: AdvisedPoint[]): Advice[] {
  let { detected } = plain;
  return points.map(({ net, value, gained }) => {
    detected += gained.length;
    const action = value === undefined ? 'observe' : (`force-${value}` as const);
    return {
      net: netNames[net],
      action,
      gain: gained.length,
      detected,
      coverage: percent(detected, plain.total),
    };
  });
}
