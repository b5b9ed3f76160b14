// The controls of a running crawl. They are made once, so an update never takes the focus.
import {post} from '../lib/api.js';
import {el, fill} from '../lib/dom.js';
import {count, number} from '../lib/format.js';
import {refusal} from '../ui/blocks.js';
import {button} from '../ui/controls.js';
import {icon} from '../ui/icons.js';

/** @param {string} label @param {Child} fields @param {() => void} onSubmit */
function inlineForm(label, fields, onSubmit) {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    onSubmit();
  };
  return el('form', {class: 'toolbar footer', onsubmit}, fields, el('button', 'button', label));
}

/** @param {string} label @param {number} min */
function numberInput(label, min) {
  return el('input',
    {type: 'number', step: 'any', min, required: true, 'aria-label': label, placeholder: label});
}

export class Steering {
  /** @param {Element} messages for refusals @param {Element} news for what a change moved */
  constructor(messages, news) {
    this.messages = messages;
    this.news = news;
    this.workers = 0;
    this.paused = false;
    this.scaling = 0;
    this.pause = button('Pause', 'pause', () => this.send(this.paused ? 'unpause' : 'pause'));
    this.runButtons = [this.pause, button('Stop', 'stop', () => this.send('stop'))];
    this.workerButtons = [
      button('Remove worker', 'minus', () => this.scale(-1)),
      button('Add worker', 'plus', () => this.scale(1)),
    ];
    this.names = el('select', {'aria-label': 'Worker'});
    const weight = numberInput('Weight', 0.01), rate = numberInput('Requests/s', 0);
    const host = el('input', {'aria-label': 'Host', placeholder: 'Host, or empty for all'});
    this.weightForm = inlineForm('Set weight', [this.names, weight],
      () => this.send('weight', {name: this.names.value, weight: weight.valueAsNumber}));
    this.rateForm = inlineForm('Set rate', [host, rate],
      () => this.send('rate', {host: host.value.trim() || undefined, rate: rate.valueAsNumber}));
  }

  /** @param {string} command @param {object} [fields] */
  async send(command, fields = {}) {
    fill(this.messages);
    try {
      const {hosts_moved: moved, hosts_total: total} = await post(`control/${command}`, fields);
      fill(this.news, total > 0 && `That moved ${number(moved)} of ${count(total, 'host')}.`);
    } catch (error) {
      fill(this.messages, refusal(error));
    }
  }

  /** Quick clicks add up, though no status has come between them.
   * @param {number} change */
  async scale(change) {
    this.workers = Math.max(this.workers + change, 0);
    this.scaling++;
    await this.send('scale', {workers: this.workers});
    this.scaling--;
  }

  /** @param {string[]} names */
  setWorkers(names) {
    const chosen = this.names.value;
    fill(this.names, names.map((name) => el('option', {selected: name === chosen}, name)));
  }

  /** @param {Status} status */
  setStatus(status) {
    const paused = status.state === 'paused', steerable = paused || status.state === 'running';
    if (!this.scaling) this.workers = status.local_workers;
    if (paused !== this.paused) {
      fill(this.pause, icon(paused ? 'play' : 'pause'), paused ? 'Continue' : 'Pause');
    }
    this.paused = paused;
    for (const each of [...this.runButtons, ...this.workerButtons]) each.disabled = !steerable;
    this.weightForm.hidden = this.rateForm.hidden = !steerable;
  }
}
