import { quote } from '../../../common/wording.ts';
import type { Scope } from './scope.ts';
import type { Module } from './syntax.ts';
import type { Template } from './template.ts';

/** A module's ports. Its port list and its declarations of direction must name the same nets. */
export function portsOf(scope: Scope, module: Module): Pick<Template, 'ports' | 'portBits' | 'buses'> {
  const refuse = (port: string, cause: string): Error =>
    scope.error('bad-port', `Port ${quote(port)} of ${quote(module.name)} ${cause}`);
  const ports = module.ports.map(({ name, nets }, position) => ({
    name: name ?? `P${position + 1}`,
    nets: nets === undefined ? [] : (scope.wires(nets) ?? []),
  }));
  const listed = new Set(ports.flatMap(({ nets }) => nets));
  const undeclared = new Set(listed);
  const portBits: Template['portBits'] = [];
  const buses: string[] = [];
  for (const { names, direction, line } of module.declarations) {
    if (!direction) continue;
    scope.line = line;
    for (const name of names) {
      const nets = (scope.wires(name) ?? []).filter((net) => listed.has(net)).reverse();
      if (nets.length === 0)
        throw refuse(name, `is declared as ${direction}, but is not in the port list. Add it there.`);
      if (!nets.every((net) => undeclared.delete(net)))
        throw refuse(name, 'has its direction declared twice. Remove one.');
      if (scope.netNames[nets[0]] !== name) buses.push(name);
      for (const net of nets) portBits.push({ net, direction, line });
    }
  }
  scope.line = module.line;
  const [bare] = undeclared;
  if (bare !== undefined)
    throw refuse(scope.netNames[bare], 'has no direction. Declare it as input or output.');
  return { ports, portBits, buses };
}
