// `cargo xtask` runs this early, so that the download overlaps with the build.
import { VERSIONS, classpath } from "./validators.js";

for (const version of VERSIONS) classpath(version);
