// Front ends other than JupyterLab, played by the requests that their sources show them to send.
import { beforeAll, expect, test } from "vitest";
import type { Message } from "../../kernel/protocol/wire.js";
import { WIDGET_VIEW_TYPE as VIEW } from "../../src/widgets/packet.js";
import { eventually, sharedKernel } from "../support/kernel.js";

const kernel = sharedKernel({ interactive: true });
const CODE = "g.view(g.createImage({ width: 4, height: 4 }))";
const ofType = (messages: Message[], type: string) =>
  messages.filter(({ header }) => header.msg_type === type).map(({ content }) => content);

async function send(metadata: object) {
  const content = { code: CODE, silent: false, allow_stdin: true };
  return (await kernel.client.request("execute_request", content, { metadata })).messages;
}

beforeAll(() => kernel.value('import * as g from "graticule";'));

test.each([
  ["VS Code", { cellId: "vscode-notebook-cell:/a.ipynb#W0sZmlsZQ%3D%3D" }],
  ["Colab", { colab: { cell_id: "x1" } }],
])(
  "%s is sent one version to fetch, and running a cell again ends its widget",
  async (_, metadata) => {
    const first = await send(metadata);
    const [{ comm_id, data }] = ofType(first, "comm_open");
    expect(data.state._model_module_version).toMatch(/^\d+\.\d+\.\d+$/);
    expect(data.state._view_module_version).toBe(data.state._model_module_version);
    const output = first.find(({ content }) => content.data?.[VIEW]).content;
    expect(Object.keys(output.data)).toContain("image/png");
    expect(output.metadata[VIEW].colab.custom_widget_manager.url).toMatch(
      /^https:.*colab-cdn-widget-manager\/\w+\/manager\.min\.js$/,
    );
    expect(ofType(await send(metadata), "comm_close")).toMatchObject([{ comm_id }]);
  },
);

test("JupyterLab may use whichever anywidget it has, and gets no view", async () => {
  const messages = await send({ cellId: "a", deletedCells: [] });
  expect(ofType(messages, "comm_open")[0].data.state._model_module_version).toBe(">=0.9.0 <1.0.0");
  expect(messages.filter(({ content }) => content.data?.[VIEW])).toEqual([]);
});

test("a view that does not load gives way to the still, and comes back if it loads after all", async () => {
  const { outputs, messages } = await kernel.run(CODE, { cellId: "vscode-notebook-cell:/b" });
  await eventually(() => outputs[0].data["text/html"]).toContain("This is only a picture");
  expect(Object.keys(outputs[0].data).sort()).toEqual(["image/png", "text/html", "text/plain"]);

  const [{ comm_id }] = ofType(messages, "comm_open");
  const data = { method: "custom", content: { type: "needsView", json: "true" } };
  await kernel.client.request("comm_msg", { comm_id, data });
  await eventually(() => outputs[0].data[VIEW]?.model_id).toBe(comm_id);
  expect(outputs[0].data["text/html"]).not.toContain("This is only a picture");
});
