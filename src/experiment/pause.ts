/** Lets the event loop run once, so that progress gets out and an interrupt gets in. */
export function pause(): Promise<void> {
  return new Promise((resume) =>
    typeof setImmediate === "function" ? setImmediate(resume) : setTimeout(resume),
  );
}
