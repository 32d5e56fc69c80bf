import ts from "typescript";
import { analysisFor, forget, type Analysis } from "../analysis/analysis.js";
import { withErrors } from "./hover.js";
import { hintsIn } from "./inlay-hints.js";
import type { PluginOptions } from "./options.js";

function cancellerOf(host: ts.LanguageServiceHost): () => void {
  const token = host.getCancellationToken?.();

  return () => {
    /** @unchecked the server catches it, and drops the request */
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- it is the class that the server looks for
    if (token?.isCancellationRequested()) throw new ts.OperationCanceledException();
  };
}

/** The language service, with errors in its hovers and inlay hints. */
export function serviceWithErrors(
  { languageService, languageServiceHost, project }: ts.server.PluginCreateInfo,
  optionsOf: () => PluginOptions,
): ts.LanguageService {
  /** If the analysis fails, the editor gets TypeScript's own answer and the log gets the reason. */
  function orOwn<Answer>(
    own: Answer,
    fileName: string,
    add: (analysis: Analysis, file: ts.SourceFile, options: PluginOptions) => Answer,
  ): Answer {
    const program = languageService.getProgram();
    const file = program?.getSourceFile(fileName);
    if (!program || !file) return own;
    try {
      const options = optionsOf();
      const analysis = analysisFor(program, options.settings);
      analysis.project.onStep = cancellerOf(languageServiceHost);
      return add(analysis, file, options);
    } catch (error) {
      forget(program);
      if (error instanceof ts.OperationCanceledException) throw error;
      project.projectService.logger.msg(
        `checked-errors: ${error instanceof Error ? (error.stack ?? error.message) : String(error)}`,
        ts.server.Msg.Err,
      );
      return own;
    }
  }

  return {
    ...languageService,
    getQuickInfoAtPosition(fileName, ...rest) {
      const own = languageService.getQuickInfoAtPosition(fileName, ...rest);
      return own && orOwn(own, fileName, (analysis, file) => withErrors(analysis, file, own));
    },
    provideInlayHints(fileName, span, preferences) {
      const own = languageService.provideInlayHints(fileName, span, preferences);
      return orOwn(own, fileName, (analysis, file, { inlayHints }) =>
        inlayHints ? [...own, ...hintsIn(analysis, file, span)].sort((a, b) => a.position - b.position) : own,
      );
    },
  };
}
