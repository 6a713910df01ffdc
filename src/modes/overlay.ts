// The paper's mode: the primary sends for the share θ of the subframe, and the secondary for the rest.
import { defineMode, type CheckedParams } from "../model/public";

/** Under `idle = "allowed"` the secondary may stop early, and both links sleep for the rest. */
const maySleep = ({ idle }: CheckedParams): boolean => idle === "allowed";
const isShare = (share: number): boolean => share > 0 && share < 1;

export default defineMode({
  name: "overlay",
  description: "In overlay, the two links of a pair sent in turn.",
  fields: ["theta", "primaryPowerDbm", "secondaryPowerDbm"],
  optionalFields: ["secondaryShare"],

  *candidates(_pair, { thetas, powersDbm, params }) {
    for (const theta of thetas)
      for (const secondaryStart of maySleep(params) ? thetas.filter((start) => start >= theta) : [theta])
        for (const primaryPowerDbm of powersDbm)
          for (const secondaryPowerDbm of powersDbm)
            yield { theta, primaryPowerDbm, secondaryPowerDbm, secondaryShare: 1 - secondaryStart };
  },

  // Eqs. (1) and (2).
  evaluate({ theta, primaryPowerDbm, secondaryPowerDbm, secondaryShare }, { primary, secondary }, radio) {
    const rest = maySleep(radio.params) ? (secondaryShare ?? 1 - theta) : 1 - theta;
    return [
      radio.transmit("primary", primary.gainDb, primaryPowerDbm, theta),
      radio.transmit("secondary", secondary.gainDb, secondaryPowerDbm, rest),
    ];
  },

  // C6 of Eq. (6).
  refuse({ theta, secondaryShare }, { params }) {
    if (!isShare(theta)) return `theta = ${theta}: it must be above 0 and below 1`;
    if (secondaryShare === undefined || !maySleep(params)) return undefined;
    if (isShare(secondaryShare) && theta + secondaryShare <= 1 + 1e-12) return undefined;
    return `secondaryShare = ${secondaryShare}: it must be above 0 and at most 1 − ${theta}`;
  },

  perLink: {
    candidates: (role, theta, { powersDbm }) =>
      powersDbm.map((powerDbm) =>
        role === "primary"
          ? { theta, primaryPowerDbm: powerDbm }
          : { secondaryShare: 1 - theta, secondaryPowerDbm: powerDbm },
      ),
    evaluate: (role, own, { gainDb }, radio) =>
      role === "primary"
        ? radio.transmit(role, gainDb, own.primaryPowerDbm, own.theta)
        : radio.transmit(role, gainDb, own.secondaryPowerDbm, own.secondaryShare),
    allowsSmallerShare: maySleep,
  },

  largestShare: (role, { thetas }) => (role === "primary" ? thetas[thetas.length - 1] : 1 - thetas[0]),
});
