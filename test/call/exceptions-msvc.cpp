// For clang's Microsoft target, with no headers. The UCRT throws, and these stand for the standard library's classes.
extern "C" int _fltused = 0;
extern void *const type_info_vtable __asm__("??_7type_info@@6B@") = nullptr;
void operator delete(void *) noexcept {}
void operator delete(void *, decltype(sizeof 0)) noexcept {}

static int alive;

struct Counted {
  Counted() { alive++; }
  Counted(const Counted &) { alive++; }
  ~Counted() { alive--; }
};

namespace std {
class exception {
public:
  virtual ~exception() {}
  virtual const char *what() const { return text; }
  const char *text = "plain";
};
}

namespace shop {
struct Padding {
  virtual ~Padding() {}
  long words[3];
};
struct Second : Padding, Counted, std::exception {};
struct Left : Padding, virtual std::exception {};
struct Right : Counted, virtual std::exception {};
struct Diamond : Left, Right {
  const char *own = "diamond";
  const char *what() const override { return own; }
};
template <class T> struct Opaque : Counted {};
}

extern "C" __declspec(dllexport) int objects_alive() { return alive; }

extern "C" __declspec(dllexport) int fail(int kind) {
  Counted local;
  switch (kind) {
  case 1: throw shop::Second();
  case 2: throw shop::Diamond();
  case 3: throw shop::Opaque<Counted>();
  case 4: throw -42;
  case 5: throw 0.25;
  case 6: throw "a literal";
  case 7: try { throw shop::Second(); } catch (...) { throw; }
  case 8: try { throw shop::Second(); } catch (...) { throw shop::Diamond(); }
  }
  return 7;
}
