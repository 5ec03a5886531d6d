// The browser's helpers are in chromium.js: loading Playwright takes time that most suites save.
export * from "./command.js";
export * from "./go.js";
export * from "./paths.js";
export * from "./server.js";
