import assert from 'node:assert/strict';
import { alloc } from 'ferrule';
import * as sdl from './sdl.js';

assert.equal(sdl.SDL_Init(sdl.SDL_INIT_VIDEO), 0, sdl.SDL_GetError() ?? '');
assert.equal(sdl.SDL_GetCurrentVideoDriver(), 'dummy');
const window = sdl.SDL_CreateWindow('test', sdl.SDL_WINDOWPOS_CENTERED, 0, 64, 48, sdl.SDL_WINDOW_SHOWN);
const surface = sdl.SDL_GetWindowSurface(window);
assert.deepEqual([surface?.value.w, surface?.value.h], [64, 48]);
assert.equal(sdl.SDL_FillRect(surface, { x: 1, y: 1, w: 8, h: 8 }, 0xff0000), 0);

sdl.SDL_PushEvent({ key: { type: sdl.SDL_KEYDOWN, keysym: { sym: sdl.SDLK_q, scancode: 'SDL_SCANCODE_Q' } } });
sdl.SDL_SetWindowSize(window, 80, 60);

const seen: number[][] = [];
using event = alloc(sdl.types.SDL_Event);
while (sdl.SDL_PollEvent(event) === 1) {
  const { type, key, window } = event.value;
  if (type === sdl.SDL_KEYDOWN) seen.push([key.keysym.sym, key.keysym.scancode]);
  if (type === sdl.SDL_WINDOWEVENT && window.event === sdl.SDL_WINDOWEVENT_SIZE_CHANGED)
    seen.push([window.data1, window.data2]);
}
assert.deepEqual(seen, [
  [113, sdl.SDL_SCANCODE_Q],
  [80, 60],
]);

// Both are macros that have one call inside another.
assert.equal(sdl.SDL_SaveBMP(sdl.SDL_GetWindowSurface(window), 'out.bmp'), 0);
assert.equal(sdl.SDL_LoadBMP('out.bmp')?.value.w, 80);

sdl.SDL_SetError('%s at %.1f', 'lost', 2);
assert.equal(sdl.SDL_GetError(), 'lost at 2.0');
sdl.SDL_Quit();
console.log('done');
