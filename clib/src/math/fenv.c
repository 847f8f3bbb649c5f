// The floating-point environment, as far as WebAssembly has one.
#include <fenv.h>

static fexcept_t raised;

int fetestexcept(int which) { return raised & which; }
int fegetround(void) { return FE_TONEAREST; }
int fesetround(int direction) { return direction != FE_TONEAREST; }

int fegetexceptflag(fexcept_t *flags, int which) {
  *flags = raised & which;
  return 0;
}

int fesetexceptflag(const fexcept_t *flags, int which) {
  raised = ((raised & ~which) | (*flags & which)) & FE_ALL_EXCEPT;
  return 0;
}

int feclearexcept(int which) { return fesetexceptflag(&(fexcept_t){0}, which); }
int feraiseexcept(int which) { return fesetexceptflag(&(fexcept_t){FE_ALL_EXCEPT}, which); }
int fegetenv(fenv_t *saved) { return fegetexceptflag(&saved->__raised, FE_ALL_EXCEPT); }

int fesetenv(const fenv_t *saved) {
  raised = saved == FE_DFL_ENV ? 0 : saved->__raised;
  return 0;
}

int feholdexcept(fenv_t *saved) {
  fegetenv(saved);
  return feclearexcept(FE_ALL_EXCEPT);
}

int feupdateenv(const fenv_t *saved) {
  int meanwhile = raised;
  fesetenv(saved);
  return feraiseexcept(meanwhile);
}
