// `cargo xtask` runs this early, so that the download overlaps with the build.
import { classpath } from "./webapps.js";

classpath();
