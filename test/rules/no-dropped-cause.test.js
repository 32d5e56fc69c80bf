import { runCaseFiles } from "../support/cases.js";

runCaseFiles("no-dropped-cause");
