// The switches, links and hosts, with one path marked.

/** Past this many, hosts would hide the switches and slow the layout. */
const MAX_HOSTS = 128;

const MARK = '#e06c00';

const STYLE = [
  {selector: 'node', style: {label: 'data(label)', 'font-size': 12, color: '#1c2430'}},
  {selector: '.switch', style: {
    shape: 'round-rectangle', width: 52, height: 26, 'background-color': '#1f5fbf', color: 'white',
    'text-valign': 'center', 'text-outline-color': '#1f5fbf', 'text-outline-width': 2}},
  {selector: '.host', style: {width: 14, height: 14, 'background-color': '#7d8896', 'text-valign': 'bottom', 'text-margin-y': 3}},
  {selector: 'edge', style: {width: 2, 'line-color': '#aab3c0', 'curve-style': 'bezier'}},
  {selector: 'edge.down', style: {'line-style': 'dashed', 'line-color': '#b3261e'}},
  {selector: 'node.down', style: {opacity: 0.4}},
  {selector: 'edge.marked', style: {width: 5, 'line-color': MARK}},
  {selector: 'node.marked', style: {'border-width': 3, 'border-color': MARK}},
];

const key = ({datapath, port}) => `${datapath}/${port}`;

export class TopologyView {
  #graph;
  #drawn;
  #marked = [];

  constructor(container) {
    this.#graph = cytoscape({container, style: STYLE, maxZoom: 1.3, autounselectify: true});
  }

  /** Lays the graph out anew only when its shape changes, so that it stays where the user left it. */
  show(topology) {
    const elements = [...switches(topology), ...cables(topology), ...hosts(topology)];
    const shape = JSON.stringify(elements.map(element => element.data));
    if (shape !== this.#drawn) {
      this.#drawn = shape;
      this.#graph.elements().remove();
      this.#graph.add(elements);
      this.#layOut();
    }
    elements.forEach(element => this.#graph.getElementById(element.data.id).classes(element.classes));
    this.mark(this.#marked);
  }

  /** Marks the switches of these ports, and what is plugged into them. */
  mark(ports) {
    this.#marked = ports;
    const keys = new Set(ports.map(key));
    const graph = this.#graph;
    graph.elements().removeClass('marked');
    graph.edges().filter(edge => edge.data('ports').some(port => keys.has(port))).addClass('marked');
    ports.forEach(port => graph.getElementById(port.datapath).addClass('marked'));
  }

  /** Draws in layers, with the switches that are furthest from any host at the top. */
  #layOut() {
    const graph = this.#graph;
    let layer = graph.nodes('.host');
    let reached = layer;
    for (let next; (next = layer.neighborhood('node').difference(reached)).nonempty(); layer = next) {
      reached = reached.union(next);
    }
    const roots = layer.nonempty() ? layer : undefined;
    graph.layout({name: 'breadthfirst', roots, padding: 16, spacingFactor: 1}).run();
  }
}

const switches = topology => topology.switches.map(each => ({
  data: {id: each.datapath, label: each.name},
  classes: each.connected ? 'switch' : 'switch down',
}));

/** One edge for the two directions of a link. */
function cables(topology) {
  const known = new Set(topology.switches.map(each => each.datapath));
  const byEnds = new Map();
  for (const {from, to, up} of topology.links.filter(link => known.has(link.from.datapath) && known.has(link.to.datapath))) {
    const ports = [key(from), key(to)].sort();
    const id = ports.join();
    const whole = up && byEnds.get(id)?.classes !== 'down';
    byEnds.set(id, {data: {id, source: from.datapath, target: to.datapath, ports}, classes: whole ? '' : 'down'});
  }
  return byEnds.values();
}

const hosts = topology => topology.hosts.length > MAX_HOSTS ? [] : topology.hosts.flatMap((host, index) => [
  {data: {id: `host ${index}`, label: host.name === host.mac ? host.ipv4 ?? host.mac : host.name}, classes: 'host'},
  {data: {id: `wire ${index}`, source: host.at.datapath, target: `host ${index}`, ports: [key(host.at)]}, classes: ''},
]);
