interface Binding<T> {
  readonly name: string;
  value: T;
  readonly depth: number;
  readonly hidden: Binding<T> | undefined;
}

/** One of C's name spaces. One table holds what is visible, so a look-up costs the same at any depth. */
export class Names<T> {
  private readonly visible = new Map<string, Binding<T> | undefined>();
  /** The bindings of all open scopes but the file's, outermost first. */
  private readonly inner: Binding<T>[] = [];

  get(name: string): T | undefined {
    return this.visible.get(name)?.value;
  }

  /** Only what the scope at `depth`, which must be the innermost, declares. */
  getAt(name: string, depth: number): T | undefined {
    const binding = this.visible.get(name);
    return binding?.depth === depth ? binding.value : undefined;
  }

  set(name: string, value: T, depth: number): void {
    const hidden = this.visible.get(name);
    if (hidden?.depth === depth) {
      hidden.value = value;
      return;
    }
    const binding = { name, value, depth, hidden };
    this.visible.set(name, binding);
    if (depth > 0) this.inner.push(binding);
  }

  /** What the innermost scope, which is at `depth`, declares. */
  declaredAt(depth: number): [string, T][] {
    let first = this.inner.length;
    while (first > 0 && (this.inner[first - 1] as Binding<T>).depth === depth) first--;
    return this.inner.slice(first).map(({ name, value }) => [name, value]);
  }

  /** Forgets all that was declared deeper than `depth`. */
  closeTo(depth: number): void {
    const { inner, visible } = this;
    while (inner.length > 0 && (inner[inner.length - 1] as Binding<T>).depth > depth) {
      const { name, hidden } = inner.pop() as Binding<T>;
      // Not `delete`: a large Map slows down as one key comes and goes, as a parameter's name does.
      visible.set(name, hidden);
    }
  }

  names(): string[] {
    return [...this.visible.keys()].filter((name) => this.visible.get(name) !== undefined);
  }
}
