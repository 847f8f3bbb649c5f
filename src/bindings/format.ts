/**
 * The version of generated modules. A module is stored by users, so all that it imports from `ferrule/bindings` must
 * go on working: a change to that needs a new version here, beside the old one.
 */
export const FORMAT = 1;
