// What a plugin of host.ts is written against.

// The plugin defines this. It is called once, with all the text.
void transform(const char *text);

// The host defines this. It adds to the plugin's output.
void emit(const char *piece);
