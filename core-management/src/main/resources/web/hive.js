// A section for each hive application: its traffic matrix, its handlers and its bees.

import {code, fill} from './table.js';

const SHADES = 4;

const percent = (part, whole) => `${Math.round(100 * part / whole) || 0}%`;

function size(bytes) {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${units[power]}`;
}

function showVerdict(line, {engines, centralised, bytes, bytesBetweenEngines}) {
  const sentences = [`${percent(bytesBetweenEngines, bytes)} of its ${size(bytes)} went between engines.`];
  if (centralised) {
    const {handler, cause, bee, engine, share} = centralised;
    sentences.unshift(`Centralised by ${handler}, which ${cause}: bee ${bee} on ${engine} gets ${percent(share, 1)} of the messages.`);
  }
  line.textContent = engines.length ? sentences.join(' ') : 'It gives no answer: this engine is cut off, or a handler is stuck.';
  line.classList.toggle('risk', Boolean(centralised) || engines.length === 0);
}

function showMatrix(table, {engines, traffic}) {
  const entries = new Map(traffic.map(entry => [JSON.stringify([entry.from, entry.to]), entry]));
  const most = Math.max(1, ...traffic.map(entry => entry.bytes));
  const cell = (from, to) => {
    const {messages, bytes} = entries.get(JSON.stringify([from, to])) ?? {messages: 0, bytes: 0};
    return {text: `${messages}\n${size(bytes)}`, style: `heat${Math.ceil(SHADES * bytes / most)}`};
  };
  const names = engines.map(engine => engine.name);
  fill(table, ['From \\ to', ...names], names.map(from => ({cells: [from, ...names.map(to => cell(from, to))]})), 'No engine.');
}

function showEngines(table, {engines}) {
  const rows = engines.map(({name, answered, bees, cells, moves}) =>
    ({cells: answered ? [name, `${bees}`, `${cells}`, `${moves}`] : [name, {text: 'no answer', style: 'absent'}, '', '']}));
  fill(table, ['Engine', 'Bees', 'Cells', 'Moved away'], rows, '');
}

function showHandlers(table, {handlers, centralised}) {
  const rows = handlers.map(({name, trigger, needs, calls, failures, caused, lastFailure}) => ({
    cells: [name, trigger, needs, `${calls}`,
      Object.entries(caused).map(([kind, count]) => `${kind} ${percent(count, calls)}`).join(', '),
      {text: failures ? `${failures}: ${lastFailure}` : '', style: 'error'}],
    current: name === centralised?.handler,
  }));
  fill(table, ['Handler', 'On', 'Needs', 'Calls', 'Causes', 'Failures'], rows, 'No handler.');
}

function showBees(table, {busiestBees}) {
  const rows = busiestBees.map(({name, engine, cells, messages, senders}) => ({
    cells: [code(name), engine, `${cells}`, `${messages}`, Object.entries(senders).map(([sender, count]) => `${sender} (${count})`).join(', ')],
  }));
  fill(table, ['Bee', 'Engine', 'Cells', 'Messages', 'From'], rows, 'There is no bee yet.');
}

export class HiveView {
  #template;
  #sections = [];

  constructor(template) {
    this.#template = template;
  }

  show(hives) {
    this.#sections.splice(hives.length).forEach(section => section.remove());
    hives.forEach((hive, index) => {
      const section = this.#sections[index] ??= this.#addSection();
      const part = selector => section.querySelector(selector);
      part('.module').textContent = hive.module;
      part('small').textContent = `hive:${hive.application}`;
      showVerdict(part('.verdict'), hive);
      showMatrix(part('.matrix'), hive);
      showEngines(part('.engines'), hive);
      showHandlers(part('.handlers'), hive);
      showBees(part('.bees'), hive);
    });
  }

  #addSection() {
    const section = this.#template.content.firstElementChild.cloneNode(true);
    this.#template.before(section);
    return section;
  }
}
