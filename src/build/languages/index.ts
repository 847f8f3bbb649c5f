import type { Language } from '../language.js';
import { c } from './c.js';

export const LANGUAGES: readonly Language[] = [c];
