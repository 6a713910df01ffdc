// The multiply-with-carry step of seedrandom's Alea, because building and calling the JavaScript generator would take a
// quarter of a trial. A test holds the two to the same numbers.

// The state of the current stream, in units of 2^−32.
let s0: u32 = 0;
let s1: u32 = 0;
let s2: u32 = 0;
let carry: u64 = 0;

export function startStream(state0: u32, state1: u32, state2: u32): void {
  s0 = state0;
  s1 = state1;
  s2 = state2;
  carry = 1;
}

export function random(): f64 {
  const t = 2091639 * <u64>s0 + carry;
  carry = t >> 32;
  s0 = s1;
  s1 = s2;
  s2 = <u32>t;
  return (<f64>(<i64>s2) + 0.5) / 4294967296;
}

/** Writes a stream's first `count` numbers. */
export function drawUniforms(state0: u32, state1: u32, state2: u32, at: i32, count: i32): void {
  startStream(state0, state1, state2);
  for (const end = at + 8 * count; at < end; at += 8) store<f64>(at, random());
}
