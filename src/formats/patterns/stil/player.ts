/** Runs STIL's pattern statements on a `Tester`. */
import { inputError, limitError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import type { PatternFile } from '../../../patterns/pattern-file.ts';
import type { Budget } from '../budget.ts';
import type { Tester } from '../tester.ts';
import { Arguments, widthError } from './arguments.ts';
import { drain, type Environment, holdCycle, playCycle, steadyInputs, waveformOf } from './cycles.ts';
import { expandData } from './data.ts';
import type { Signal, Signals, Target } from './signals.ts';
import { having, type Statement, stilError, unquote } from './syntax.ts';
import type { WaveformTable } from './timing.ts';

/** What the blocks before the patterns define. */
export interface Definitions {
  signals: Signals;
  tables: Map<string, WaveformTable>;
  routines: Record<'Call' | 'Macro', Map<string, Statement[]>>;
  /** The length of the chain at each scan port. */
  chainLengths: Map<string, number>;
  userKeywords: Set<string>;
  budget: Budget;
}

/** One run of a pattern, a procedure or a macro. */
interface Scope {
  data: Arguments;
  /** The signals that its `Shift` blocks feed or measure. */
  scanned: Set<Signal>;
  /** Whether its vectors only serve the shifting: they do until one takes other data. */
  shifting: boolean;
  /** Whether it is a pattern block, in which each vector and each call is a step. */
  outermost: boolean;
}

const MAX_DEPTH = 64;
const STATEMENT_COST = 16;
const WITHOUT_EFFECT = new Set(
  'E Equivalent IddqTestPoint IDDQTestPoint ScanChain ActiveScanChains TimeUnit X'.split(' '),
);

export class Player {
  /** The inputs that were steady in the first `Shift`. */
  shifting?: PatternFile['shifting'];
  /** Whether all times that matter could be worked out. */
  timed = true;
  private readonly definitions: Definitions;
  private readonly tester: Tester;
  private environment: Environment = { letters: new Map(), fixed: new Set() };
  private stopped = false;
  private shifts = 0;

  constructor(definitions: Definitions, tester: Tester) {
    this.definitions = definitions;
    this.tester = tester;
  }

  play(pattern: Statement[]): void {
    const scope = { data: new Arguments(), scanned: new Set<Signal>(), shifting: false, outermost: true };
    this.run(pattern, scope, 0);
  }

  private run(body: Statement[], scope: Scope, depth: number): void {
    for (const statement of body) {
      if (this.stopped) return;
      if (depth > MAX_DEPTH)
        throw limitError(
          'too-deep',
          `Calls and loops are nested more than ${MAX_DEPTH} deep.`,
          statement.line,
        );
      this.definitions.budget.spend(STATEMENT_COST, statement.line);
      this.execute(statement, scope, depth + 1);
    }
  }

  private execute(statement: Statement, scope: Scope, depth: number): void {
    const {
      words: [keyword, operand],
      body,
      line,
    } = statement;
    const { tables, userKeywords } = this.definitions;
    if (keyword === 'V' || keyword === 'Vector') this.vector(statement, scope);
    else if (keyword === 'C' || keyword === 'Condition') this.assign(statement, scope);
    else if (keyword === 'F' || keyword === 'Fixed') this.assign(statement, scope, true);
    else if (keyword === 'Call' || keyword === 'Macro') this.call(keyword, statement, scope, depth);
    else if (keyword === 'Shift') this.shift(statement, scope, depth);
    else if (keyword === 'Loop') this.loop(statement, scope, depth);
    else if (keyword === 'BreakPoint') this.run(body, scope, depth);
    else if (keyword === 'Stop') this.stopped = true;
    else if (keyword === 'W' || keyword === 'WaveformTable') {
      this.environment.table = tables.get(unquote(operand));
      if (!this.environment.table)
        throw stilError(`There is no WaveformTable ${quote(unquote(operand))}. Define it.`, line);
    } else if (!WITHOUT_EFFECT.has(keyword) && !userKeywords.has(keyword)) {
      const detail = `The statement ${quote(keyword)} cannot be simulated. Write the patterns with V, C, F, W, Call, Macro, Loop and Shift.`;
      throw inputError('unsupported', detail, line);
    }
  }

  private vector(statement: Statement, scope: Scope): void {
    const { tester, environment, definitions } = this;
    definitions.budget.spend(definitions.signals.all.length, statement.line);
    this.assign(statement, scope);
    if (scope.shifting) holdCycle(tester, environment, statement.line);
    else this.timed = playCycle(tester, environment, statement.line) && this.timed;
    if (scope.outermost) tester.endStep(!tester.scanning);
  }

  private assign({ body }: Statement, scope: Scope, fix = false): void {
    const { letters, fixed } = this.environment;
    for (const assignment of body) {
      const { target, text } = this.dataOf(assignment, true);
      if (text.length !== target.signals.length) throw widthError(target, text, assignment.line);
      const takesOtherData = target.signals.some(
        (signal, index) => text[index] === '#' && !scope.scanned.has(signal),
      );
      target.signals.forEach((signal, index) => {
        let letter: string | undefined = text[index];
        if (letter === '#' || letter === '%') {
          const stream = scope.data.streamOf(target, index);
          // `Shift` takes all the scan data, that of the vectors around it included.
          if (!stream || (scope.scanned.has(signal) && !takesOtherData)) return;
          scope.shifting = false;
          const takes = letter === '#';
          letter = stream.text[stream.at];
          if (takes) stream.at += stream.stride;
          if (letter && this.environment.table) waveformOf(this.environment, signal, letter, stream.line);
        }
        if (letter && (fix || !fixed.has(signal))) letters.set(signal, letter);
        if (fix) fixed.add(signal);
      });
    }
  }

  private dataOf({ words, data, line }: Statement, inVector: boolean): { target: Target; text: string } {
    const { signals, chainLengths, budget } = this.definitions;
    if (data === undefined || words.length > 1)
      throw stilError(`Expected "signal = data;", not ${quote(words.join(' '))}.`, line);
    const target = signals.target(words[0], line);
    const width = target.signals.length;
    const scanLength = target.length ?? (width === 1 ? chainLengths.get(target.signals[0].name) : undefined);
    budget.spend(width + data.length, line);
    return {
      target,
      text: expandData(
        data,
        target,
        inVector ? width : (scanLength ?? (width > 1 ? width : undefined)),
        budget,
        line,
      ),
    };
  }

  private loop({ words, body, line }: Statement, scope: Scope, depth: number): void {
    const count = /^'?\s*(\d+)\s*'?$/.exec(words[1] ?? '')?.[1];
    if (!count) throw stilError('A Loop needs a number, as in Loop 10 { … }.', line);
    const { budget } = this.definitions;
    budget.spend(Number(count) * STATEMENT_COST, line);
    for (let turn = Number(count); turn > 0; turn--) this.run(body, scope, depth);
  }

  private call(kind: 'Call' | 'Macro', { words, body, line }: Statement, caller: Scope, depth: number): void {
    const name = unquote(words[1]);
    const routine = this.definitions.routines[kind].get(name);
    if (!routine)
      throw stilError(
        `There is no ${kind === 'Call' ? 'procedure' : 'macro'} ${quote(name)}. Define it.`,
        line,
      );
    const data = new Arguments();
    for (const argument of body) {
      const { target, text } = this.dataOf(argument, false);
      const streams = /^[#%]+$/.test(text)
        ? target.signals.map((_, index) => caller.data.streamOf(target, index))
        : undefined;
      if (!streams) data.pass(target, text, argument.line);
      else if (streams.every((stream) => stream !== undefined)) data.forward(target, streams);
    }

    const shifts = having(routine, 'Shift');
    const scanned = new Set(
      shifts.flatMap((shift) => this.scannedBy(shift).map(({ target, index }) => target.signals[index])),
    );
    const [outer, shiftsBefore] = [this.environment, this.shifts];
    // A procedure starts afresh and leaves no trace; a macro works on its caller's state.
    this.environment = {
      ...outer,
      fixed: new Set(outer.fixed),
      letters: kind === 'Call' ? new Map() : outer.letters,
    };
    if (shifts.length > 0) this.tester.endStep(false);
    this.run(routine, { data, scanned, shifting: shifts.length > 0, outermost: false }, depth);
    if (kind === 'Macro') outer.table = this.environment.table;
    this.environment = outer;
    if (caller.outermost) this.tester.endStep(body.length > 0 && this.shifts === shiftsBefore);
  }

  /** The places in a `Shift` block that take data. */
  private scannedBy({ body }: Statement): { target: Target; index: number }[] {
    return having(body, 'V', 'Vector')
      .flatMap((vector) => vector.body)
      .flatMap((assignment) => {
        const { target, text } = this.dataOf(assignment, true);
        return target.signals.flatMap((_, index) => (text[index] === '#' ? [{ target, index }] : []));
      });
  }

  private shift(statement: Statement, scope: Scope, depth: number): void {
    const { tester } = this;
    const places = this.scannedBy(statement);
    const scanned = new Set(places.map(({ target, index }) => target.signals[index]));
    tester.endStep(false);
    this.run(statement.body, { ...scope, scanned, shifting: true, outermost: false }, depth);
    this.shifting ??= steadyInputs(
      tester,
      this.environment,
      this.definitions.signals.all.filter((signal) => !scanned.has(signal)),
    );

    const streams = places.flatMap(({ target, index }) => {
      const stream = scope.data.streamOf(target, index);
      return stream && stream.at < stream.text.length
        ? [{ signal: target.signals[index], ...drain(this.environment, target.signals[index], stream) }]
        : [];
    });
    tester.startUnload();
    for (const { signal, bits, loads, line } of streams) if (!loads) tester.unload(signal.name, bits, line);
    for (const { signal, bits, loads, line } of streams) if (loads) tester.load(signal.name, bits, line);
    scope.shifting = true;
    this.shifts++;
  }
}
