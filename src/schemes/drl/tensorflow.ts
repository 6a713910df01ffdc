// Node's import() scans a CommonJS file for its exports. This one is short, and TensorFlow.js is a megabyte.
import * as core from "@tensorflow/tfjs-core";
import "@tensorflow/tfjs-backend-wasm";

export const tf = core;
