// Calls the JSON API, for the audit and site on show unless the parameters say otherwise.
import {within} from './route.js';

/** @param {string} route @param {Params} [params] */
export function apiAddress(route, params) {
  return within(`/api/${route}`, params);
}

/** @param {string} url @param {RequestInit} init @returns {Promise<any>} */
async function call(url, init) {
  const response = await fetch(url, init).catch((error) => {
    if (error.name === 'AbortError') throw error;
    throw new Error('the dashboard does not answer; is ringcrawl still running?');
  });
  if (response.status === 401) location.reload();
  const isJson = response.headers.get('Content-Type') === 'application/json';
  if (!isJson) throw new Error(`the server answered with status ${response.status}`);
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

/** @param {string} route @param {Params} [params] @param {AbortSignal} [signal] */
export function get(route, params, signal) {
  return call(apiAddress(route, params), {signal});
}

/** @param {string} route @param {object} body @param {AbortSignal} [signal] */
export function post(route, body, signal) {
  const headers = {'Content-Type': 'application/json'};
  return call(apiAddress(route), {method: 'POST', headers, body: JSON.stringify(body), signal});
}
