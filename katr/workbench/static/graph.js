// The Graph tab: the inheritance network. A box leads to its node.
import { ask } from "./api.js";
import { byId, svg } from "./dom.js";

const LINE_HEIGHT = 17;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "13px system-ui, sans-serif";

function box(node, goTo) {
  const { x, y, width, height, lines } = node;
  const attributes = {
    class: `box ${node.kind}`,
    transform: `translate(${x} ${y - height / 2})`,
    role: "button",
    tabindex: 0,
    click: () => goTo(node),
    keydown: (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      goTo(node);
    },
  };
  const text = lines.map((line, n) => svg("text", { y: (n + 1) * LINE_HEIGHT }, line));
  return svg("g", attributes, svg("rect", { x: -width / 2, width, height, rx: 5 }), text);
}

function arrow({ points, inherits }) {
  const d = `M${points.map(({ x, y }) => `${x} ${y}`).join("L")}`;
  return svg("path", { d, class: inherits ? "edge" : "edge lookup", "marker-end": "url(#head)" });
}

export async function showGraph({ revision, lexeme }, goTo) {
  const lookups = byId("lookups").checked;
  const [{ boxes, edges }, dagre] = await Promise.all([
    ask("graph", { revision, lookups, lexeme: byId("one-lexeme").checked ? lexeme : null }),
    import("./vendor/dagre.js"),
  ]);
  const graph = new dagre.Graph();
  graph.setGraph({ rankdir: "RL", nodesep: 10, edgesep: 6, ranksep: 40, marginx: 4, marginy: 4 });
  boxes.forEach(({ nodes, ...box }, number) => {
    const more = `and ${(nodes.length - 1).toLocaleString("en")} more`;
    const lines = nodes.length > 2 ? [nodes[0], more] : nodes;
    const width = Math.max(...lines.map((line) => ruler.measureText(line).width)) + 20;
    graph.setNode(String(number), { ...box, lines, width, height: lines.length * LINE_HEIGHT + 8 });
  });
  for (const [from, to, kind] of edges) {
    const inherits = kind === "default";
    graph.setEdge(String(from), String(to), { inherits, weight: inherits ? 4 : 1 });
  }
  // Without lookups, the nodes that are only looked up would stand about unconnected.
  const alone = graph.nodes().filter((node) => edges.length && !graph.nodeEdges(node).length);
  for (const node of alone) if (graph.node(node).kind !== "lexeme") graph.removeNode(node);
  if (boxes.length) dagre.layout(graph);
  const { width = 1, height = 1 } = graph.graph();
  const head = { id: "head", orient: "auto", refX: 6, refY: 3, markerWidth: 6, markerHeight: 6 };
  byId("network").replaceChildren(
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}` },
      svg("marker", head, svg("path", { d: "M0 0L6 3L0 6z" })),
      graph.edges().map((edge) => arrow(graph.edge(edge))),
      graph.nodes().map((node) => box(graph.node(node), goTo)),
    ),
  );
}
