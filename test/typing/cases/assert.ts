type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Proof<Actual, Expected> = Identical<Actual, Expected> extends true ? [] : [mismatch: never];

/** `same<A, B>()` compiles only if the two types are identical. */
export declare function same<Actual, Expected>(...proof: Proof<Actual, Expected>): void;

/** `typeOf(value).is<T>()` compiles only if the type of the value is exactly `T`. */
export declare function typeOf<Actual>(value: Actual): { is<Expected>(...proof: Proof<Actual, Expected>): void };

/** A bound function as a plain function type. */
export declare function plain<Args extends unknown[], Result>(f: (...args: Args) => Result): (...args: Args) => Result;

export type Degraded = (...args: unknown[]) => unknown;
export type Integer = number | bigint;

// @ts-expect-error the assertions can fail
same<number, number | bigint>();
// @ts-expect-error
same<ReturnType<typeof JSON.parse>, unknown>();
// @ts-expect-error
typeOf({ x: 1 }).is<{ x?: number }>();
