// The form that starts an audit.
import {post} from '../lib/api.js';
import {el, fill} from '../lib/dom.js';
import {address, go} from '../lib/route.js';
import {card, refusal} from '../ui/blocks.js';
import {field} from '../ui/controls.js';
import {icon} from '../ui/icons.js';

/** Each control is named after a flag of `crawl`. An empty one leaves that flag's default. */
function optionFields() {
  /** @param {string} name @param {string} label @param {string} placeholder */
  const amount = (name, label, placeholder) => field(label,
    el('input', {type: 'number', name, placeholder, min: 0, step: name === 'rate' ? 'any' : 1}));
  /** @param {string} name @param {string} label */
  const pattern = (name, label) =>
    field(label, el('input', {name, placeholder: 'A regular expression', spellcheck: 'false'}));
  /** @param {string} name @param {string} label @param {string} [value] for a flag with one */
  const choice = (name, label, value) =>
    el('label', 'choice', el('input', {type: 'checkbox', name, value}), label);
  return [
    el('div', 'fields',
      amount('rate', 'Requests a second to a host', '5'),
      amount('max-pages', 'Most pages for a site', 'No limit'),
      amount('max-depth', 'Most clicks deep', '200'),
      amount('workers', 'Workers', 'One for each core'),
      pattern('include', 'Only URLs that match'),
      pattern('exclude', 'No URLs that match')),
    el('div', 'fields',
      choice('list', 'Only the listed URLs'),
      choice('subdomains', 'Include subdomains'),
      choice('external', 'Skip external links', 'skip'),
      choice('assets', 'Skip images and scripts', 'skip')),
  ];
}

/** @param {Element} holder */
function readOptions(holder) {
  const value = (/** @type {HTMLInputElement} */ input) => {
    if (input.type === 'checkbox') return input.getAttribute('value') || true;
    return input.type === 'number' ? input.valueAsNumber : input.value;
  };
  return Object.fromEntries([...holder.querySelectorAll('input')]
    .filter((input) => (input.type === 'checkbox' ? input.checked : input.value !== ''))
    .map((input) => [input.name, value(input)]));
}

export function startForm() {
  const seeds = el('textarea', {
    name: 'seeds', rows: 3, required: true, spellcheck: 'false', autocapitalize: 'off',
    placeholder: 'https://example.com',
  });
  const name = el('input', {name: 'name', placeholder: 'The first site’s name', maxlength: 60});
  const options = el('details', 'options', el('summary', '', 'Options'), optionFields());
  const submit = el('button', 'button primary', icon('play'), 'Start audit');
  const problem = el('div');

  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    fill(problem);
    post('audits', {seeds: seeds.value, name: name.value, options: readOptions(options)}).then(
      ({audit}) => go(address('/live', {audit})),
      (error) => {
        submit.disabled = false;
        fill(problem, refusal(error));
      });
  }

  return card('New audit', el('form', {class: 'padded stack', onsubmit},
    el('div', 'grid with-aside',
      field('Sites to audit', seeds, 'One URL, or paste a list with one on each line.'),
      field('Name', name)),
    options, problem, el('div', '', submit)));
}
