/** Apart from the rest, because the package's declarations reach these and must not need Node's. */

export interface Format {
  readonly style: 'printf' | 'scanf';
  /** The format's index among the parameters, from 0. */
  readonly parameter: number;
}

export interface CallOptions {
  readonly errno?: boolean | undefined;
  readonly lastError?: boolean | undefined;
  readonly leaf?: boolean | undefined;
  readonly joins?: boolean | undefined;
  readonly throws?: boolean | undefined;
  readonly abi?: string | undefined;
  readonly format?: Format['style'] | Format | undefined;
}
