// Stands in for crypto in the compiler. If a snapshot has loaded it, Node 24 aborts when a worker loads it too.
export const createHash = (algorithm) => require("node:crypto").createHash(algorithm);
