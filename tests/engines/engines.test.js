// One file, so that all suites share one JVM and run one after the other.
import { after } from "node:test";
import { stopLab } from "./suites/fixture.js";
import "./suites/models.js";
import "./suites/crashes.js";
import "./suites/refusals.js";
import "./suites/operation.js";
import "./suites/exports.js";
import "./suites/node.js";
import "./suites/networks.js";
import "./suites/access.js";
import "./suites/storage.js";
import "./suites/variables.js";
import "./suites/waits.js";
import "./suites/frames.js";
import "./suites/deadlines.js";
import "./suites/payments.js";
import "./suites/upgrade.js";
import "./suites/originals.js";

after(stopLab);
