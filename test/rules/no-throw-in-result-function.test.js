import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-throw-in-result-function");
