import { defineKnowledge } from "../model/public";

/** The paper's assumption. */
export default defineKnowledge({
  name: "perfect",
  description: "Schemes knew every gain exactly.",
  knowsMeans: true,
  observe: ({ gainDb }) => gainDb,
});
