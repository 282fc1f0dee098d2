import type * as Syntax from "@tslab/typescript-for-tslab";
import { ts } from "../cells/typescript.js";
import type { Notebook } from "./file.js";
import { isExported } from "./left-out.js";
import { callsTo, parseCell } from "./syntax.js";

const isLiveCall = (node: Syntax.Node | undefined): boolean =>
  node !== undefined &&
  ts.isCallExpression(node) &&
  /^(\w+\.)?live$/.test(node.expression.getText());

/** A cell that waits for its live views to finish, as it does under `graticule run`. */
export function awaitingLiveViews(cell: Syntax.SourceFile): Syntax.SourceFile {
  let code = cell.text;
  for (const statement of [...cell.statements].reverse()) {
    if (ts.isExpressionStatement(statement) && isLiveCall(statement.expression)) {
      const [before, after] = [code.slice(0, statement.getStart()), code.slice(statement.end)];
      code = `${before}await ${statement.expression.getText()}.finished;${after}`;
    } else if (ts.isVariableStatement(statement)) {
      for (const { name, initializer } of statement.declarationList.declarations) {
        if (ts.isIdentifier(name) && isLiveCall(initializer))
          code += `\nawait ${name.text}.finished;`;
      }
    }
  }
  return code === cell.text ? cell : parseCell(code);
}

/** Whether a call's options leave `frames` out, as far as its code shows. */
function lacksFrames({ arguments: [, , options] }: Syntax.CallExpression): boolean {
  if (!options) return true;
  if (!ts.isObjectLiteralExpression(options)) return false;
  return !options.properties.some(
    (field) => ts.isSpreadAssignment(field) || /^["']?frames["']?$/.test(field.name.getText()),
  );
}

/** A sentence for each live view that runs on in the notebook, but would not in its script. */
export function shortLiveViews({ cells }: Notebook): string[] {
  return cells.flatMap((cell, index) => {
    const calls = isExported(cell) ? callsTo("live", parseCell(cell.source)) : [];
    if (!calls.some(lacksFrames)) return [];
    return `The live view in cell ${index + 1} will stop after 30 frames; to go on, pass it frames: Infinity.`;
  });
}
