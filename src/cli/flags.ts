/** Collects the values of a flag that may be given again. */
export const more = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];
