declare module "seedrandom/lib/alea" {
  export default function alea(
    seed: string,
    options: { state: Record<"c" | "s0" | "s1" | "s2", number> },
  ): () => number;
}
