import { inputError } from '../../../common/errors.ts';
import { quote } from '../../../common/wording.ts';
import type { Budget } from '../../budget.ts';
import { Scanner, type TokenKind } from './scanner.ts';

interface Macro {
  parameters?: string[];
  body: string;
}

const MAX_MACRO_DEPTH = 64;
/** Directives that do not bear on logic. Their arguments reach to the end of the line. */
const IGNORED = new Set(
  `timescale default_nettype line pragma begin_keywords end_keywords resetall default_decay_time
  default_trireg_strength delay_mode_distributed delay_mode_path delay_mode_unit delay_mode_zero
  suppress_faults nosuppress_faults enable_portfaults disable_portfaults protect endprotect accelerate
  noaccelerate expand_vectornets noexpand_vectornets autoexpand_vectornets remove_gatenames noremove_gatenames
  remove_netnames noremove_netnames nounconnected_drive uselib`.split(/\s+/),
);

/** The tokens of a file once its directives are obeyed and its macros expanded. */
export class Preprocessor {
  kind: TokenKind = 'end';
  text = '';
  line = 1;
  /** Whether the token stands between `` `celldefine `` and `` `endcelldefine ``. */
  inCellDefinition = false;
  /** The files that `` `include `` names. They are never opened. */
  readonly included = new Set<string>();
  readonly budget: Budget;
  protected readonly macros = new Map<string, Macro>();
  private scanner: Scanner;
  /** The scanners that wait for a macro's expansion to end. */
  private readonly suspended: Scanner[] = [];
  /** For each open `` `ifdef ``: whether one of its branches has been taken, or none may be. */
  private readonly conditions: { settled: boolean; line: number; wasSkipping: boolean }[] = [];
  private skipping = false;

  constructor(source: string, budget: Budget, defined: readonly string[] = []) {
    this.scanner = new Scanner(source);
    this.budget = budget;
    for (const name of defined) this.macros.set(name, { body: '' });
  }

  next(): void {
    do {
      this.scan();
      if (this.kind === 'directive') this.obey(this.text);
    } while (this.kind === 'directive' || (this.skipping && this.kind !== 'end'));
    if (this.kind === 'end' && this.conditions.length > 0) {
      throw inputError('syntax', 'This `ifdef has no `endif. Is the file complete?', this.conditions[0].line);
    }
  }

  private scan(): void {
    this.scanner.next();
    while (this.scanner.kind === 'end' && this.suspended.length > 0) {
      this.scanner = this.suspended.pop() as Scanner;
      this.scanner.next();
    }
    this.kind = this.scanner.kind;
    this.text = this.scanner.text;
    this.line = this.scanner.line;
  }

  private obey(directive: string): void {
    if (/^(ifn?def|elsif|else|endif)$/.test(directive)) this.branch(directive);
    else if (directive === 'define') this.define();
    else if (this.skipping) return;
    else if (directive === 'undef') this.macros.delete(this.argument());
    else if (/^(end)?celldefine$/.test(directive)) this.inCellDefinition = directive === 'celldefine';
    else if (directive === 'include') this.included.add(this.argument());
    else if (IGNORED.has(directive)) this.scanner.restOfLine();
    else this.expand(directive);
  }

  private argument(): string {
    this.scanner.next();
    return this.scanner.text;
  }

  private branch(directive: string): void {
    if (directive.startsWith('if')) {
      this.conditions.push({ settled: this.skipping, wasSkipping: this.skipping, line: this.line });
    }
    const open = directive === 'endif' ? this.conditions.pop() : this.conditions.at(-1);
    if (!open) throw inputError('syntax', `This \`${directive} has no \`ifdef before it.`, this.line);
    if (directive === 'endif') {
      this.skipping = open.wasSkipping;
      return;
    }
    const holds = directive === 'else' || this.macros.has(this.argument()) === (directive !== 'ifndef');
    this.skipping = open.settled || !holds;
    open.settled ||= holds;
  }

  private define(): void {
    const name = this.argument();
    const text = this.scanner.restOfLine();
    if (this.skipping) return;
    const close = text.startsWith('(') ? text.indexOf(')') : -1;
    const parameters = close < 0 ? undefined : text.slice(1, close).split(',');
    this.macros.set(name, {
      parameters: parameters?.map((each) => each.trim()),
      body: text.slice(close + 1),
    });
  }

  private expand(name: string): void {
    const macro = this.macros.get(name);
    if (!macro) {
      const detail = `The macro or directive ${quote(`\`${name}`)} is not defined. Define it at the top of the file.`;
      throw inputError('undefined-macro', detail, this.line);
    }
    if (this.suspended.length >= MAX_MACRO_DEPTH) {
      this.scanner = this.suspended.splice(0)[0];
      throw inputError('too-deep', `The macro ${quote(name)} expands without end.`, this.line);
    }
    let { body } = macro;
    this.budget.spend(body.length + 8, this.line);
    if (macro.parameters) {
      const actuals = this.actuals(name);
      const values = new Map(macro.parameters.map((parameter, index) => [parameter, actuals[index] ?? '']));
      body = body.replace(/[\w$]+/g, (word) => {
        this.budget.spend(values.get(word)?.length ?? 0, this.line);
        return values.get(word) ?? word;
      });
    }
    this.suspended.push(this.scanner);
    this.scanner = new Scanner(body, this.line);
  }

  /** The text of each argument between the parentheses that follow a macro's name. */
  private actuals(name: string): string[] {
    const actuals = [''];
    if (this.argument() === '(') {
      for (let depth = 1; ; ) {
        const text = this.argument();
        const { kind } = this.scanner;
        if (kind === 'end') break;
        if (kind === 'symbol') depth += Number('([{'.includes(text)) - Number(')]}'.includes(text));
        if (depth === 0) return actuals;
        const mark = kind === 'escaped' ? '\\' : kind === 'directive' ? '`' : '';
        if (depth === 1 && kind === 'symbol' && text === ',') actuals.push('');
        else actuals[actuals.length - 1] += `${mark}${text} `;
      }
    }
    throw inputError('syntax', `The macro ${quote(name)} needs its arguments in parentheses.`, this.line);
  }
}
