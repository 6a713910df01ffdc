// The entry of the explorer's bundle. The same code runs in the page and in its worker.
import { serveSweeps } from "./worker";

export { mount } from "./page";

if (typeof document === "undefined") serveSweeps();
