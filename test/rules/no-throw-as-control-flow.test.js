import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-throw-as-control-flow");
