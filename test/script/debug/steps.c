static int depth(int n) {
  if (n == 0)
    return 0;
  int below = depth(n - 1);
  return below + 1;
}

static void bump(int *counter) {
  ++*counter;
}

int main(void) {
  int total = 0;
  int unset;
  for (int i = 0; i < 3; i++) {
    if (i == 1)
      continue;
    else if (i == 2)
      bump(&total);
    else
      total += 10;
  }
  unset = depth(2);
  while (unset > 0)
    unset--;
  do {
    total--;
  } while (total > 9);
  switch (total) {
  case 1:
    total = 0;
    break;
  case 9:
    total = 1;
    break;
  }
  if (total)
    goto done;
  total = 5;
done:
  return total - 1;
}
