// One file, so that all tests share one network and one JVM.
import { after } from "node:test";
import { stopLab } from "./suites/fixture.js";
import "./suites/claim.js";
import "./suites/crashes.js";
import "./suites/outages.js";

after(stopLab);
