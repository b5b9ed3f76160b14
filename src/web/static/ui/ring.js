// The hash ring. Its rim is cut into the workers' arcs; a host sits on the rim where its name
// hashes, with a thread to its owner. Shapes are kept between updates, so CSS animates each move.
import {assign, fill, svg} from '../lib/dom.js';
import {count, shortened} from '../lib/format.js';

const RIM = 190, HOSTS = 212, LABELS = 228;
const COLOURS = 8;
const MAX_LABELS = 24, LABEL_HEIGHT = 16;
const MOVED_FOR_MS = 6000;

/** @type {Map<string, number>} */
const slots = new Map();

/** A worker keeps its colour while others come and go.
 * @param {string} name */
export function workerColour(name) {
  if (!slots.has(name)) slots.set(name, slots.size);
  return {'--tone': `var(--series-${Number(slots.get(name)) % COLOURS})`};
}

/** @param {number} position 0 is the top, and 1 a full turn @param {number} radius */
function point(position, radius) {
  const angle = 2 * Math.PI * position;
  return {x: radius * Math.sin(angle), y: -radius * Math.cos(angle)};
}

/** @param {{x: number, y: number}} at */
function pair({x, y}) {
  return `${x.toFixed(2)} ${y.toFixed(2)}`;
}

/** One path for each worker. Halving the arcs lets even a lone worker's full turn be drawn.
 * @param {Ring} ring */
function rimPaths(ring) {
  const paths = ring.workers.map(() => '');
  const to = (/** @type {number} */ end) => `A${RIM} ${RIM} 0 0 1 ${pair(point(end, RIM))}`;
  let start = 0;
  for (const [end, worker] of ring.arcs) {
    paths[worker] += `M${pair(point(start, RIM))}${to((start + end) / 2)}${to(end)}`;
    start = end;
  }
  return paths;
}

/** Names beside the hosts, pushed apart where they would overlap.
 * @param {Host[]} hosts */
function hostLabels(hosts) {
  const floors = [-Infinity, -Infinity];
  return hosts.map((host) => ({name: host.host, ...point(host.position, LABELS)}))
    .sort((a, b) => a.y - b.y)
    .map(({name, x, y}) => {
      const side = x < 0 ? 0 : 1, lowered = Math.max(y, floors[side] + LABEL_HEIGHT);
      const clear = Math.sqrt(Math.max(LABELS ** 2 - lowered ** 2, 0));
      floors[side] = lowered;
      return svg('text', {
        x: Math.max(clear, Math.abs(x), 4) * (side ? 1 : -1), y: lowered,
        'text-anchor': side ? 'start' : 'end',
      }, shortened(name, 19));
    });
}

export class RingPicture {
  constructor() {
    this.rim = svg('g', {class: 'rim'});
    this.threads = svg('g', {class: 'threads'});
    this.dots = svg('g', {class: 'dots'});
    this.labels = svg('g', {class: 'labels'});
    this.hubs = svg('g', {class: 'hubs'});
    this.element = svg('svg', {class: 'ring', viewBox: '-240 -240 480 480', role: 'img'},
      svg('circle', {class: 'track', r: RIM}),
      this.threads, this.rim, this.dots, this.labels, this.hubs);
    /** @type {Map<string, {shape: SVGElement, at: {x: number, y: number}}>} */
    this.workers = new Map();
    /** @type {Map<string, {dot: SVGElement, thread: SVGElement, worker: string,
     * movedAt: number}>} */
    this.hosts = new Map();
  }

  /** @param {string} name @param {number} radius */
  hub(name, radius) {
    const known = this.workers.get(name);
    const shape = known ? known.shape : this.hubs.appendChild(svg('g', {}));
    fill(shape, svg('title', {}, name), svg('circle', {r: radius}),
      radius >= 12 && svg('text', {}, shortened(name, 5)));
    return shape;
  }

  /** @param {Ring} ring */
  setRing(ring) {
    const total = ring.workers.length, paths = rimPaths(ring);
    const spread = total === 1 ? 0 : Math.min(56 + 7 * total, 135);
    const before = this.workers;
    this.workers = new Map(ring.workers.map(({name}, index) => {
      const shape = this.hub(name, Math.min(21, 380 / total)), at = point(index / total, spread);
      assign(shape, {style: {...workerColour(name), transform: `translate(${at.x}px, ${at.y}px)`}});
      return [name, {shape, at}];
    }));
    for (const [name, {shape}] of before) if (!this.workers.has(name)) shape.remove();
    fill(this.rim, ring.workers.map(({name}, index) =>
      svg('path', {d: paths[index], 'data-worker': name, style: workerColour(name)})));
  }

  /** @param {Host} host @param {number} radius @returns {boolean} whether it changed its owner */
  place(host, radius) {
    const at = point(host.position, HOSTS), owner = this.workers.get(host.worker);
    const shapes = this.hosts.get(host.host) || {
      dot: this.dots.appendChild(svg('circle', {cx: at.x, cy: at.y}, svg('title', {}, host.host))),
      thread: this.threads.appendChild(svg('path', {})),
      worker: host.worker,
      movedAt: 0,
    };
    const moved = shapes.worker !== host.worker;
    if (moved) Object.assign(shapes, {worker: host.worker, movedAt: Date.now()});
    const look = {
      class: Date.now() - shapes.movedAt < MOVED_FOR_MS ? 'moved' : null,
      style: workerColour(host.worker),
    };
    const bend = point(host.position, 0.62 * RIM), end = owner ? owner.at : at;
    assign(shapes.dot, {...look, r: radius});
    assign(shapes.thread, {...look, d: `M${pair(at)}Q${pair(bend)} ${pair(end)}`});
    this.hosts.set(host.host, shapes);
    return moved;
  }

  /** A host has no owner during its hand-over, so one that goes is hidden, not forgotten.
   * @param {Host[]} hosts @returns {Host[]} those that changed their owner */
  setHosts(hosts) {
    const names = new Set(hosts.map(({host}) => host)), few = hosts.length <= MAX_LABELS;
    const moved = hosts.filter((host) => this.place(host, few ? 6 : 3.5));
    for (const [name, {dot, thread}] of this.hosts) {
      if (names.has(name)) continue;
      const forget = this.hosts.size > 2 * names.size + MAX_LABELS && this.hosts.delete(name);
      for (const shape of [dot, thread]) {
        if (forget) shape.remove();
        else assign(shape, {class: 'gone'});
      }
    }
    fill(this.labels, few && hostLabels(hosts));
    assign(this.element, {
      'aria-label': `The ring: ${count(this.workers.size, 'worker')}, ${count(names.size, 'host')}`,
    });
    return moved;
  }
}
