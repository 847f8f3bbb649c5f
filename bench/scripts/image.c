// stb_image decodes a PNG and a JPEG, which stb_image_write has made. Every compiler gets the same scalar code.
#define STBI_NO_SIMD
#define STBI_NO_THREAD_LOCALS
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include "shrink.h"
#include <stb_image.h>
#include <stb_image_write.h>

enum { SIDE = 512 };

typedef struct {
  unsigned char bytes[SIDE * SIDE * 4];
  int size;
} File;

static unsigned char pixels[SIDE][SIDE][3];
static File png, jpeg;

static void append(void *context, void *bytes, int size) {
  File *file = context;
  memcpy(file->bytes + file->size, bytes, size);
  file->size += size;
}

static unsigned decode(const File *file) {
  int width, height, channels;
  unsigned char *decoded = stbi_load_from_memory(file->bytes, file->size, &width, &height, &channels, 3);
  unsigned sum = 0;
  for (int i = 0; i < width * height * 3; i += 7) sum = sum * 31 + decoded[i];
  stbi_image_free(decoded);
  return sum;
}

int main(void) {
  unsigned seed = 1, total = 0;
  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++) {
      int noise = (seed = seed * 1664525 + 1013904223) >> 29;
      pixels[y][x][0] = (x * x + y * y) / 700 + noise;
      pixels[y][x][1] = (x / 16 ^ y / 16) * 8;
      pixels[y][x][2] = x * y / 900 + noise;
    }
  }
  stbi_write_png_to_func(append, &png, SIDE, SIDE, 3, pixels, SIDE * 3);
  stbi_write_jpg_to_func(append, &jpeg, SIDE, SIDE, 3, pixels, 90);
  for (int round = 0; round < 120 / SHRINK; round++) total += decode(&png) + decode(&jpeg);
  printf("%u\n", total);
}
