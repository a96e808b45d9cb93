import {CompositionView} from './composition.js';
import {HiveView} from './hive.js';
import {code, fill} from './table.js';
import {TopologyView} from './topology.js';
import {Workload} from './workload.js';

const element = id => document.getElementById(id);
const topologyView = new TopologyView(element('topology'));
const compositionView = new CompositionView(element('composition'));
const hiveView = new HiveView(element('hive'));
const workload = new Workload();

let switchNames = new Map();
let query = '';
let flows = [];
let chosen;

async function get(route, parameters = {}) {
  // Against the origin, since fetch refuses a base address that holds a password.
  const response = await fetch(new URL(`${route}?${new URLSearchParams(parameters)}`, location.origin + location.pathname));
  const document = await response.json();
  if (document.error) throw new Error(document.error);
  return document;
}

const count = (number, one, many = `${one}s`) => `${number} ${number === 1 ? one : many}`;
const portName = ({datapath, port}) => `${switchNames.get(datapath) ?? datapath}/${port}`;
const pathOf = flow => flow.path.flatMap(hop => [hop.in, hop.out]).filter(Boolean);
const identity = flow => JSON.stringify([flow.packets, flow.path]);

function showHealth(status, details) {
  element('health').textContent = status;
  element('health').className = `badge ${status}`;
  element('summary').textContent = details.join(' · ');
}

function showTopology(topology) {
  switchNames = new Map(topology.switches.map(each => [each.datapath, each.name]));
  topologyView.show(topology);
  const select = element('trace').elements.switch;
  const options = topology.switches.filter(each => each.connected).map(each => new Option(each.name, each.datapath));
  const listed = all => JSON.stringify([...all].map(option => [option.text, option.value]));
  if (listed(options) !== listed(select.options)) {
    options.forEach(option => option.selected = option.value === select.value);
    select.replaceChildren(...options);
  }
}

function showComposition({active, waiting, missing}, announced) {
  const figures = workload.update(announced);
  const modules = new Map([...announced, ...active?.modules ?? []].map(({name, role}) =>
    [name, {role, rate: '0', latency: 'not asked', ...figures.get(name)}]));
  element('source').textContent = (active?.source.split('/').pop() ?? 'none is loaded')
    + (waiting ? `; ${waiting.source} waits for ${missing.join(', ')}` : '');
  compositionView.show(active, modules);
  const rows = [...modules].map(([name, {role, rate, latency}]) => ({cells: [name, {text: role, style: role}, rate, latency]}));
  fill(element('modules'), ['Module', 'Health', 'Events a second', 'Latency'], rows, 'No module has announced itself.');
}

function showConflicts(groups) {
  const side = ({modules, verdict, won}) => ({text: `${modules.join(', ')}: ${verdict}${won ? ' (won)' : ''}`, style: won ? 'ok' : ''});
  const rows = groups.map(group => ({
    cells: [`${group.count}`, ...group.sides.map(side), switchNames.get(group.datapath) ?? group.datapath, code(group.packets)],
  }));
  fill(element('conflicts'), ['Count', 'Verdict', 'Against', 'Switch', 'Latest'], rows, 'There has been no conflict.');
}

function showFlows() {
  const rows = flows.map(flow => ({
    cells: [pathOf(flow).map(portName).join(' › '), code(flow.packets), {text: flow.fate, style: flow.fate}, flow.owners.join(', ')],
    current: identity(flow) === chosen,
    item: flow,
  }));
  fill(element('flows'), ['Path', 'Packets', 'Fate', 'Owners'], rows, 'There is no such flow.', choose);
}

function showInvariants(findings) {
  const rows = findings.flatMap(({invariant, violations, obstacle}) => {
    if (violations.length === 0) {
      const state = obstacle ? 'unchecked' : 'holds';
      return [{cells: [code(invariant), {text: state, style: state}, obstacle ?? '', '']}];
    }
    return violations.map(flow => ({
      cells: [code(invariant), flow.certain ? {text: 'broken', style: 'broken'} : {text: 'at risk', style: 'risk'},
        code(flow.sample), flow.owners.join(', ')],
      item: flow,
    }));
  });
  fill(element('invariants'), ['Invariant', 'State', 'Packet', 'Blame'], rows, 'None is loaded.', choose);
}

/** Marks a flow's path, and offers one of its packets for a trace. */
function choose(flow) {
  chosen = identity(flow);
  topologyView.mark(pathOf(flow));
  element('trace').elements.switch.value = flow.path[0].in.datapath;
  element('trace').elements.packet.value = flow.sample;
  showFlows();
}

async function refreshStatus() {
  try {
    const [health, topology, composition, modules, conflicts] =
      await Promise.all(['health', 'api/topology', 'api/composition', 'api/modules', 'api/conflicts'].map(route => get(route)));
    const connected = topology.switches.filter(each => each.connected).length;
    showHealth(health.status, [count(connected, 'switch', 'switches'), count(topology.hosts.length, 'host'), ...health.problems]);
    showTopology(topology);
    showComposition(composition, modules);
    showConflicts(conflicts);
  } catch (failure) {
    showHealth('down', [`The engine does not answer, so this page is out of date: ${failure.message}`]);
  }
}

async function refreshFlows() {
  const note = element('flows-note');
  const asked = query;
  try {
    const [listing, findings] = await Promise.all([get('api/flows', {query}), get('api/invariants')]);
    if (asked !== query) return;
    flows = listing.flows;
    note.textContent = `${flows.length} of ${count(listing.total, 'flow')}. Choose one to see its path.`;
    note.className = 'note';
    showFlows();
    showInvariants(findings);
  } catch (failure) {
    note.textContent = failure.message;
    note.className = 'note error';
  }
}

async function refreshHives() {
  // The header says when the engine does not answer.
  await get('api/hive').then(hives => hiveView.show(hives), () => {});
}

async function trace(form) {
  const explanation = element('explanation');
  try {
    const {lines, hops} = await get('api/trace', new FormData(form));
    explanation.textContent = lines.join('\n');
    explanation.className = '';
    topologyView.mark(hops.flatMap(hop => [hop.in, ...hop.exits]));
  } catch (failure) {
    explanation.textContent = failure.message;
    explanation.className = 'error';
  }
}

/** A task that takes long is repeated less often, so that the page never keeps the engine busy. */
async function repeat(task, pause) {
  const start = performance.now();
  if (!document.hidden) await task();
  setTimeout(repeat, Math.max(pause, 10 * (performance.now() - start)), task, pause);
}

function onSubmit(id, action) {
  element(id).addEventListener('submit', event => {
    event.preventDefault();
    action(event.target);
  });
}

onSubmit('trace', trace);
onSubmit('query', form => {
  query = form.elements.query.value;
  refreshFlows();
});
await repeat(refreshStatus, 1000);
repeat(refreshFlows, 5000);
repeat(refreshHives, 2000);
