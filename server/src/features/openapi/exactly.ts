import type { z } from 'zod';

type Filled<T> = T extends object ? { [Key in keyof T]-?: Filled<T[Key]> } : T;

/** Each type is assignable to one with a further optional key, so they are compared filled too. */
type Same<A, B> = [A, B, Filled<A>, Filled<B>] extends [B, A, Filled<B>, Filled<A>] ? true : false;

/** `exactly<T>()(schema)` compiles only while the schema and the type agree, at every depth. */
export const exactly =
  <T>() =>
  <Schema extends z.ZodType>(
    schema: Schema & (Same<z.output<Schema>, T> extends true ? unknown : { differsFrom: T })
  ): Schema =>
    schema;
