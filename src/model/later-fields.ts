// Types that users build, and that gained fields after release 0.1.0. docs/library.md, "Upgrading", has the reasons.

/** A notebook's cells are compiled without strictNullChecks, and a user's program mostly with them. */
type IsStrict = undefined extends number ? false : true;

/** own-source.d.ts adds the field `isOwnSource`, and is no part of the package. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Compilation {}

/**
 * Fields that a program of release 0.1.0 leaves out, and that a later program reads without a check for undefined. Under
 * strictNullChecks only an optional `any` allows both. Our own source does not see them, so it reads no missing value.
 */
export type LaterFields<Fields> = Compilation extends { isOwnSource: true }
  ? Record<never, never>
  : IsStrict extends true
    ? // eslint-disable-next-line @typescript-eslint/no-explicit-any
      { readonly [Name in keyof Fields]?: any }
    : Partial<Fields>;
