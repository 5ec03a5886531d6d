import { join } from "node:path";
import { goTools } from "../support/go.js";

/** The folder with Fabric's programs, which are built from source the first time. */
export const fabricPrograms = () => goTools("fabric", join(import.meta.dirname, "programs"));
