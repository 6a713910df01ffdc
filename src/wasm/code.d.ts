/** wasm/, compiled by the build. */
export const code: Uint8Array<ArrayBuffer>;
