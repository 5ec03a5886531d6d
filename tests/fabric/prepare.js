// `cargo xtask` runs this early, so that Fabric's build overlaps with the others.
import { classpath } from "../engines/lab/host.js";
import { fabricPrograms } from "./programs.js";

fabricPrograms();
classpath();
