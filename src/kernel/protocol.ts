// What `wsp report` and our kernel add to Jupyter's execute_request and its reply, as the field "wsp".
import type { Swept } from "../runtime/sweep-log";

export interface Question {
  /** How an error names this cell. */
  readonly label?: string;
  /** The variables whose values are wanted after the cell. */
  readonly variables?: readonly string[];
  /** The cores that sweeps may take, unless WSP_THREADS is set. */
  readonly threads?: number;
  /** In a rerun of a report: the version of wsp-lab that made the report. */
  readonly reportVersion?: string;
  /** Instead of running code: wait for what the cells left running, and say what they read. */
  readonly finish?: boolean;
}

export interface Answer {
  /** Why the cell failed. */
  readonly cause?: string;
  /** The failure came from a callback or a promise that nothing awaited, maybe of an earlier cell. */
  readonly isLate?: boolean;
  /** The wanted variables that JSON can hold. */
  readonly values?: Record<string, unknown>;
  readonly reads?: FileRead[];
  readonly swept?: Swept;
  /** The version of the wsp-lab that cells import. */
  readonly libraryVersion?: string;
  /** Timers or other work outlasted the wait. */
  readonly stillRunning?: boolean;
}

/** A file as it was when the notebook first read it. */
export interface FileRead {
  /** Absolute; for a file of wsp-lab itself, from the package's folder. */
  readonly path: string;
  readonly kind: "source" | "data" | "package";
  /** The code named it from the notebook's folder. */
  readonly isRelative: boolean;
  readonly sha256: string;
  /** Of an imported file that is not too long. */
  readonly source?: string;
}

/** How long a finished notebook waits for work that no cell awaited. */
export const FINISH_WAIT_S = 10;

/** How long a kernel that was told to end may take to finish a file or to close its sockets. */
export const KILL_AFTER_MS = 5000;
