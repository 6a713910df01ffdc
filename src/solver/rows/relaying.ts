import type { Link } from "../../model/links";
import type { ModeRadio, RowShortcut } from "../../model/parts";
import { even } from "../../wasm/workspace";
import type { RequiredSinr } from "./least-powers";
import { rowMemory } from "./row-memory";

/** The kernel's `Levels` has this many arrays. The SNRs of the primaries' QoS follow them. */
const LEVEL_ARRAYS = 7;
const SECONDARY_SNRS = 3;

/** The SNR that a QoS needs at each level of θ. Most links have the QoS of the link before, which spares the logarithms. */
class Demand {
  private qos = NaN;
  private snrs: number[] = [];

  constructor(
    private readonly shares: readonly number[],
    private readonly requiredSinr: (se: number) => number,
  ) {}

  snrsFor(qos: number): readonly number[] {
    if (qos !== this.qos) {
      this.qos = NaN; // An interrupt may come before the last line.
      this.snrs = this.shares.map((share) => this.requiredSinr(qos / share));
    }
    this.qos = qos;
    return this.snrs;
  }
}

/** The levels of θ that leave the secondary a share of its own. The last is repeated to make their number even. */
class Levels {
  readonly stride: number;
  /** The first three arrays of the kernel's `Levels`. */
  readonly fixed: Float64Array;
  readonly primary: Demand;
  readonly secondary: Demand;

  constructor(radio: ModeRadio, requiredSinr: RequiredSinr) {
    const usable = radio.thetas.filter((theta) => theta < 0.5);
    this.stride = even(usable.length);
    const thetas = Array.from(
      { length: this.stride },
      (_, level) => usable[Math.min(level, usable.length - 1)],
    );
    this.fixed = Float64Array.from([
      ...thetas,
      ...thetas.map((theta) => radio.drawnW(theta, 0)),
      ...thetas.map((theta) => radio.drawnW(1 - theta, 0)),
    ]);
    const sinrFor = (se: number): number => requiredSinr(se, radio);
    this.primary = new Demand(thetas, sinrFor);
    this.secondary = new Demand(
      thetas.map((theta) => 1 - 2 * theta),
      sinrFor,
    );
  }
}

/** The least WSP where the secondary's transmitter decodes and forwards the primary's data. */
export function relayingRows(requiredSinr: RequiredSinr): RowShortcut<"toRelayDb" | "fromRelayDb"> {
  const levelsByRadio = new WeakMap<ModeRadio, Levels>();
  return (primaries, radio, amplifierW) => {
    const memory = rowMemory();
    if (!levelsByRadio.has(radio)) levelsByRadio.set(radio, new Levels(radio, requiredSinr));
    const levels = levelsByRadio.get(radio)!;
    const { stride } = levels;

    function setPrimaries(): void {
      let lastQos = NaN;
      let arrays = LEVEL_ARRAYS;
      function snrsAddress({ qos }: Link, workAt: number): number {
        if (qos !== lastQos) memory.doubles.set(levels.primary.snrsFor(qos), workAt + stride * arrays++);
        lastQos = qos;
        return 8 * (workAt + stride * (arrays - 1));
      }
      const demands = primaries.filter(({ qos }, m) => m === 0 || qos !== primaries[m - 1].qos).length;
      memory.setPrimaries(primaries, radio, amplifierW, (LEVEL_ARRAYS + demands) * stride, snrsAddress);
      memory.doubles.set(levels.fixed, memory.workAt);
    }

    return function fillRow({ secondary, secondaryGainsDb, gainsDb }, costs) {
      if (memory.owner !== fillRow) setPrimaries();
      memory.owner = fillRow;
      memory.setGains(primaries.length, secondaryGainsDb, gainsDb.fromRelayDb, gainsDb.toRelayDb);
      memory.doubles.set(levels.secondary.snrsFor(secondary.qos), memory.workAt + SECONDARY_SNRS * stride);
      memory.kernels.relayingCosts(8 * memory.workAt, 8 * stride, secondary.weight);
      memory.readCosts(costs);
    };
  };
}
