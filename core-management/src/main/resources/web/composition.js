// The composition as boxes: a sequence runs from left to right, and parallel arms lie above each other.

const CALL = {width: 170, height: 56};
const GAP = {x: 44, y: 14};
const FRAME = {x: 24, y: 44};

const role = (name, border, fill) => ({selector: `.${name}`, style: {'border-color': border, 'background-color': fill}});

const STYLE = [
  {selector: 'node', style: {
    label: 'data(label)', shape: 'round-rectangle', 'font-size': 12, color: '#1c2430',
    'text-wrap': 'wrap', 'text-overflow-wrap': 'anywhere', 'border-width': 1.5}},
  {selector: '.call', style: {...CALL, 'text-valign': 'center', 'text-max-width': CALL.width - 8}},
  {selector: '.group', style: {
    'text-valign': 'top', 'text-margin-y': -3, color: '#5b6675', padding: 10,
    'border-color': '#aab3c0', 'border-style': 'dashed', 'background-opacity': 0}},
  role('active', '#1b7a46', '#e6f5ec'),
  role('standby', '#7d8896', '#eef0f4'),
  role('absent', '#9a6200', '#fdf3dd'),
  role('failed', '#b3261e', '#fbe9e7'),
  {selector: 'edge', style: {
    width: 2, 'curve-style': 'straight', 'line-color': '#7d8896', 'target-arrow-color': '#7d8896', 'target-arrow-shape': 'triangle'}},
];

export class CompositionView {
  #graph;
  #drawn;

  constructor(container) {
    this.#graph = cytoscape({container, style: STYLE, maxZoom: 1.2, autoungrabify: true, autounselectify: true});
  }

  /** `modules` maps each name to its {role, rate, latency}. */
  show(specification, modules) {
    const shape = JSON.stringify(specification?.composition);
    const changed = shape !== this.#drawn;
    if (changed) {
      this.#drawn = shape;
      this.#graph.elements().remove();
      this.#graph.add(specification ? elementsOf(simplified(specification.composition), 'n', undefined, {x: 0, y: 0}) : []);
    }
    for (const call of this.#graph.nodes('.call')) {
      const {role, rate, latency} = modules.get(call.data('module'));
      const lines = [shortened(call.data('module')), role === 'active' ? `${rate}/s, ${latency}` : role, call.data('traits')];
      call.data('label', lines.filter(Boolean).join('\n')).classes(['call', role]);
    }
    if (changed) this.#graph.fit(undefined, 16);
  }
}

const shortened = text => text.length > 20 ? `${text.slice(0, 19)}…` : text;

/** Without the sequences that have a single step. */
function simplified(node) {
  if (!node.parts) return node;
  const parts = node.parts.map(simplified);
  return node.type === 'sequence' && parts.length === 1 ? {...parts[0], priority: node.priority} : {...node, parts};
}

function sizeOf(node) {
  if (!node.parts?.length) return CALL;
  const sizes = node.parts.map(sizeOf);
  const row = (side, gap) => sizes.reduce((sum, size) => sum + size[side] + gap, -gap);
  const most = side => Math.max(...sizes.map(size => size[side]));
  return node.type === 'sequence'
    ? {width: row('width', GAP.x) + FRAME.x, height: most('height') + FRAME.y}
    : {width: most('width') + FRAME.x, height: row('height', GAP.y) + FRAME.y};
}

function titleOf(node) {
  if (node.type === 'parallel') return `parallel, policy ${node.policy}`;
  if (node.type === 'branch') return `if ${node.condition}`;
  return node.parts.length ? 'sequence' : 'abstain';
}

/** The node and all within it, around a centre. `place` says what it is to its parent. */
function elementsOf(node, id, parent, centre, place) {
  if (node.type === 'call') {
    const traits = [place, node.veto && 'veto', node.condition && 'conditional'].filter(Boolean).join(', ');
    return [{data: {id, parent, module: node.module, traits, label: ''}, position: centre, classes: 'call'}];
  }
  const label = [place, titleOf(node)].filter(Boolean).join(': ');
  const elements = [{data: {id, parent, label}, position: centre, classes: 'group'}];
  const [axis, side] = node.type === 'sequence' ? ['x', 'width'] : ['y', 'height'];
  let start = centre[axis] - (sizeOf(node)[side] - FRAME[axis]) / 2;
  node.parts.forEach((part, index) => {
    const length = sizeOf(part)[side];
    elements.push(...elementsOf(part, `${id}.${index}`, id, {...centre, [axis]: start + length / 2}, placeOf(node, index)));
    if (node.type === 'sequence' && index > 0) {
      elements.push({data: {source: `${id}.${index - 1}`, target: `${id}.${index}`}});
    }
    start += length + GAP[axis];
  });
  return elements;
}

function placeOf(parent, index) {
  if (parent.type === 'branch') return index === 0 ? 'then' : 'else';
  return parent.policy === 'priority' ? `priority ${parent.parts[index].priority}` : undefined;
}
