import type { Entry } from '../../tree/entry';
import type { Copies } from './copies';

/** Learns what commands, scripts and custom actions have done to the project's files. */
export interface ChangeTracker {
  /** The project's folders when tracking began. The root is the empty string. */
  readonly folders: Iterable<string>;
  /** The paths that may have changed since tracking began, each with what it was then. */
  originals(): Map<string, Entry | undefined>;
  close?(): void;
}

export interface TrackingContext {
  root: string;
  copies: Copies;
  /** By the file system's clock, which lags the system's. */
  startedAt: number;
  /** Says that a file has changed and can't be put back exactly. `reason` completes "because …". */
  reportLost(file: string, reason: string): void;
}
