/** Finds the scope and the clock that the options name, or else the only sensible ones. */
import { inputError } from '../../../common/errors.ts';
import { listSome, quote } from '../../../common/wording.ts';
import type { Scope, Variable } from './header.ts';

const CLOCK = /^(?:i_?)?(?:clk|clock|ck)(?:_?in?)?$/i;
const CLOCK_LIKE = /cl(?:oc)?k|(?:^|_)t?ck(?:_|$)/i;

const dotted = (path: string): string => path.replaceAll('/', '.').replace(/^\./, '');
const bitName = ({ name, range }: Variable): string => (range ? `${name}[${range[0]}]` : name);
const scalars = ({ variables }: Scope): Variable[] => variables.filter(({ width }) => width === 1);

export function chooseScope(scopes: Scope[], wanted?: string, clock?: string): Scope {
  const filled = scopes.filter(({ variables, isInstance }) => isInstance && variables.length > 0);
  const found = wanted ? scopesNamed(filled, dotted(wanted)) : likelyScopes(scopes[0], clock);
  if (found.length === 1) return found[0];
  const depth = ({ path }: Scope): number => path.split('.').length;
  const candidates = (found.length > 0 ? found : filled.sort((a, b) => depth(a) - depth(b))).map(
    ({ path }) => path,
  );
  const cause =
    wanted && found.length === 0
      ? `The dump has no signals in scope ${quote(wanted)}.`
      : 'The dump has several scopes.';
  const detail =
    filled.length === 0
      ? 'The dump declares no signal.'
      : `${cause} Set "scope" to the design under test: ${listSome(candidates)}.`;
  throw inputError('unknown-scope', detail);
}

function scopesNamed(scopes: Scope[], wanted: string): Scope[] {
  const exact = scopes.filter(({ path }) => dotted(path) === wanted);
  return exact.length > 0 ? exact : scopes.filter(({ path }) => dotted(path).endsWith(`.${wanted}`));
}

/** The outermost scopes that have signals. One at the top is a testbench if clocked instances stand in it. */
function likelyScopes(root: Scope, clock?: string): Scope[] {
  const instances = ({ children }: Scope): Scope[] =>
    [...children.values()].filter(({ isInstance }) => isInstance);
  const outermost = (scope: Scope): Scope[] =>
    scope.variables.length > 0 ? [scope] : instances(scope).flatMap(outermost);
  const clocked = (scope: Scope): boolean =>
    scalars(scope).some(({ name }) => name === clock || CLOCK_LIKE.test(name));
  const tops = new Set(instances(root));
  const found = outermost(root).flatMap((scope) => {
    const inner = tops.has(scope) ? instances(scope).filter(clocked) : [];
    return inner.length > 0 ? inner : [scope];
  });
  return found.length > 1 && found.some(clocked) ? found.filter(clocked) : found;
}

/** A named clock is looked for in the scope, and then by its full path. */
export function chooseClock(scopes: Scope[], scope: Scope, wanted?: string): Variable {
  const local = scalars(scope);
  const distinct = (pattern: RegExp): Variable[] => [
    ...new Map(local.filter(({ name }) => pattern.test(name)).map((each) => [each.code, each])).values(),
  ];
  const [exact, loose] = [distinct(CLOCK), distinct(CLOCK_LIKE)];
  const likely = exact.length > 0 ? exact : loose;
  const byPath = (): Variable[] =>
    scopes.flatMap((each) =>
      scalars(each).filter((signal) => dotted(`${each.path}.${bitName(signal)}`) === dotted(wanted ?? '')),
    );
  const clock = wanted
    ? (local.find((signal) => bitName(signal) === wanted) ?? byPath()[0])
    : likely.length === 1 && likely[0];
  if (clock) return clock;
  const cause = wanted ? `has no one-bit signal ${quote(wanted)}` : 'has no single clock';
  const candidates = listSome((likely.length > 0 ? likely : local).map(bitName));
  throw inputError(
    'unknown-clock',
    `Scope ${quote(scope.path)} ${cause}. Set "clock" to the signal that marks the cycles: ${candidates}.`,
  );
}
