import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-blanket-catch");
