// The one name from @types/node that the package's declarations reach, through the module that exports `errno`.
type Buffer = Uint8Array;
