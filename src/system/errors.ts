/** A wrong call or unusable input: exit code 2. The message names the place, the cause and the way out. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** Work that could not be done although the call was right, such as a broker that is down: exit code 1. */
export class Failure extends Error {
  override readonly name: string = 'Failure';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
