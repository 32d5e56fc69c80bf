import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-impossible-catch");
