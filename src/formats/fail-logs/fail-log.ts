/** What a tester saw of one chip, in the tester's names. */
export interface FailLog {
  /** In any order; a pattern may come several times. */
  failures: LoggedFailure[];
  /** The test stopped after this pattern. */
  lastPattern?: number;
  /** The tester's memory filled up: the last failing pattern may have more failures, and nothing is known of later ones. */
  truncated?: boolean;
  /** If given, only these and the failing patterns were applied. */
  passes?: number[];
}

/** With neither `outputs` nor `cells`, the pattern failed somewhere. */
export interface LoggedFailure {
  pattern: number;
  outputs?: string[];
  /** A chain goes by its name or its scan-out port. Position 0 is shifted out first. */
  cells?: { chain: string; position: number }[];
  line?: number;
}
