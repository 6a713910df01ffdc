// What a rerun must repeat to verify a report whose release had a fault that is corrected now.
import type { OlderFaults } from "../experiment/resampling";

/** Set in a kernel that reruns a report: the version of wsp-lab that made the report. */
export const REPORT_VERSION_VARIABLE = "WSP_REPORT_VERSION";

export function faultsOfRelease(version: string | undefined): OlderFaults {
  const isBefore030 = version === "0.1.0" || version === "0.2.0";
  const isBefore031 = isBefore030 || version === "0.3.0";
  return {
    ignoresUnseenEvents: isBefore030,
    bootstrapsRareEvents: isBefore031,
    comparesOnlySchemes: isBefore031,
  };
}
