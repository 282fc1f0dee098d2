import type * as Syntax from "@tslab/typescript-for-tslab";
import { ts } from "../cells/typescript.js";
import { parseCell } from "./syntax.js";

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
