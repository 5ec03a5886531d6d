import "../engines/prepare.js";
