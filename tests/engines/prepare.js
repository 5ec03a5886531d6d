// `cargo xtask` runs this early, so that the downloads and geth's build overlap with the others.
import { gethProgram } from "./lab/geth.js";
import { classpath } from "./lab/host.js";

classpath();
gethProgram();
