// The declarations that the build makes of src/index.ts, which are what a user's compiler sees.
export * from 'ferrule';
