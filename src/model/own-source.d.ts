// Marks the compilation of our own source: see later-fields.ts.
import "./later-fields";

declare module "./later-fields" {
  interface Compilation {
    isOwnSource: true;
  }
}
