/** Where Ferrule keeps what it can make again. */
export function cacheFolder(): string {
  const { FERRULE_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  const { join, resolve } = process.getBuiltinModule('node:path');
  if (FERRULE_CACHE) return resolve(FERRULE_CACHE);
  const stated = process.platform === 'win32' ? LOCALAPPDATA : XDG_CACHE_HOME;
  const home = (): string => process.getBuiltinModule('node:os').homedir();
  return join(stated || join(home(), process.platform === 'darwin' ? 'Library/Caches' : '.cache'), 'ferrule');
}
