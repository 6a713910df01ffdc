/** What a policy was trained on. Other inputs get a warning. */
export interface TrainedRange {
  readonly thetaStep: number;
  readonly powerStepDb: number;
  /** p_max over p_min. */
  readonly powerSpanDb: number;
  /** The QoS and the ratio μ/ν of most training frames. */
  readonly primaryQos: number;
  readonly secondaryQos: number;
  readonly weightRatio: number;
  readonly minQos: number;
  readonly maxQos: number;
  /** The larger of μ/ν and ν/μ is at most this. */
  readonly maxWeightRatio: number;
  /** The highest SNR at p_min. */
  readonly maxSnrDb: number;
}
