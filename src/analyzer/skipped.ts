/** A file that the answer leaves out. */
export interface Skipped {
  readonly file: string;
  readonly reason: string;
}

export const TOO_DEEP = "it, or code that it calls, is nested too deeply to analyse";
