// One side of a claim: what the reporter says happens, or says should happen.

export interface NamedException {
  /** Without its namespace. */
  type: string;
  message?: string;
}

export interface Expectation {
  exceptions: NamedException[];
  /** Methods of quoted stack frames, innermost first. */
  frames: string[];
  /** Compiler and generator diagnostics, such as CS0103. */
  diagnostics: string[];
  /** Whole blocks of output. */
  outputs: string[];
  /** Single values that are printed or returned. */
  values: string[];
  /** Everything that was said for this side, to look for a run's own words in. */
  text: string;
  throws: boolean;
  crashes: boolean;
  hangs: boolean;
  failsAssertion: boolean;
  failsBuild: boolean;
  /** Ends with no exception. */
  succeeds: boolean;
  /** The side's own section says something else, and this was pieced together from the rest of the report. */
  inferred: boolean;
}

export function emptyExpectation(): Expectation {
  const flags = { throws: false, crashes: false, hangs: false, failsAssertion: false, failsBuild: false };
  return {
    exceptions: [],
    frames: [],
    diagnostics: [],
    outputs: [],
    values: [],
    text: "",
    succeeds: false,
    inferred: false,
    ...flags,
  };
}

export function namesFailure(side: Expectation): boolean {
  return side.exceptions.length > 0 || side.throws || side.crashes || side.hangs || side.failsAssertion;
}

export function namesResult(side: Expectation): boolean {
  return side.outputs.length + side.values.length > 0;
}

export function saysAnything(side: Expectation): boolean {
  return namesFailure(side) || namesResult(side) || side.diagnostics.length > 0 || side.failsBuild;
}
