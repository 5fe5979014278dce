// Keeps the browser's own HTTP cache no staler than a chosen bound, and follows change streams.
(() => {
  'use strict';

  const FILTER_URL = new URL('filter', document.currentScript.src);
  const WROTE_AT = 'transparent-cache.wrote-at';
  const SUBMITTED = 'transparent-cache.submitted';
  const HASHES = 4;
  const SHORTEST_PAUSE = 250;
  const FILTER_TIMEOUT = 1000;

  // Storage lets the next page and other tabs know of a write, but may be forbidden.
  let wroteHereAt = 0;

  function unlessForbidden(action) {
    try {
      return action();
    } catch {
      return null;
    }
  }

  function wrote() {
    wroteHereAt = Date.now();
    unlessForbidden(() => localStorage.setItem(WROTE_AT, wroteHereAt));
  }

  function lastWrite() {
    return Math.max(wroteHereAt, Number(unlessForbidden(() => localStorage.getItem(WROTE_AT))) || 0);
  }

  // A form's write has ended by the time that the next page loads in its tab.
  function noteSubmitted() {
    if (unlessForbidden(() => sessionStorage.getItem(SUBMITTED))) {
      sessionStorage.removeItem(SUBMITTED);
      wrote();
    }
  }

  addEventListener('submit', event => {
    if ((event.submitter?.formMethod || event.target.getAttribute('method') || 'get').toLowerCase() === 'post') {
      unlessForbidden(() => sessionStorage.setItem(SUBMITTED, 'yes'));
    }
  }, true);
  addEventListener('pageshow', noteSubmitted);
  noteSubmitted();

  // The same as in StaleFilter.java.
  function mix(value) {
    value = Math.imul(value ^ value >>> 16, 0x85ebca6b);
    value = Math.imul(value ^ value >>> 13, 0xc2b2ae35);
    return (value ^ value >>> 16) >>> 0;
  }

  function mayContain(bits, text) {
    let hash = 0x811c9dc5;
    for (let i = 0; i < text.length; i++) {
      hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
    }
    for (let i = 0; i < HASHES; i++) {
      const place = mix(hash + Math.imul(i, 0x9e3779b9)) % (8 * bits.length);
      if (!(bits[place >> 3] & 1 << (place & 7))) {
        return false;
      }
    }
    return bits.length > 0;
  }

  function nameOf(address) {
    const url = new URL(address);
    url.hash = '';
    return url.href.slice(url.origin.length);
  }

  async function loadFilter() {
    const askedAt = Date.now();
    const response = await fetch(FILTER_URL, {cache: 'no-store', signal: AbortSignal.timeout(FILTER_TIMEOUT)});
    const age = response.headers.get('Transparent-Cache-Age');
    if (!response.ok || age === null) {
      throw new Error('No filter');
    }
    return {
      askedAt,
      asOf: askedAt - Number(age),
      issuers: new Set((response.headers.get('Transparent-Cache-Issuers') ?? '').split(',')),
      bits: new Uint8Array(await response.arrayBuffer()),
      revalidated: new Set(),
    };
  }

  /** Returns a fetch() whose answers miss no change that is older than delta milliseconds. */
  function client({delta = 3000} = {}) {
    if (!(delta >= 0)) {
      throw new RangeError('delta must be a number of milliseconds');
    }
    let filter = null;
    let loading = null;
    let triedAt = 0;

    function isUsable() {
      const now = Date.now();
      return filter !== null && filter.askedAt <= now && now - filter.asOf <= delta && filter.asOf > lastWrite();
    }

    // Null if every response must be revalidated.
    async function usableFilter() {
      if (!isUsable() && !loading && Math.abs(Date.now() - triedAt) >= SHORTEST_PAUSE) {
        triedAt = Date.now();
        loading = loadFilter().then(loaded => filter = loaded, () => {}).finally(() => loading = null);
      }
      if (!isUsable()) {
        await loading;
      }
      return isUsable() ? filter : null;
    }

    function revalidate(request) {
      const headers = new Headers(request.headers);
      // Just after a write, the server and proxies must not allow themselves any delay either.
      if (Date.now() - lastWrite() <= delta || delta === 0) {
        headers.set('Cache-Control', 'no-cache');
      }
      return fetch(new Request(request, {cache: 'no-cache', headers}));
    }

    async function read(request) {
      const known = await usableFilter();
      const name = nameOf(request.url);
      if (known?.revalidated.has(name)) {
        return fetch(request);
      }
      if (known && !mayContain(known.bits, name)) {
        const response = await fetch(request.clone());
        const issuer = response.headers.get('Transparent-Cache-Issuer');
        // The filter speaks only for the nodes that it names. Another may have stopped.
        if (issuer === null || known.issuers.has(issuer) && !mayContain(known.bits, nameOf(response.url))) {
          return response;
        }
        response.body?.cancel();
      }
      const response = await revalidate(request);
      if (response.ok) {
        known?.revalidated.add(name);
      }
      return response;
    }

    return async (input, init) => {
      const request = new Request(input, init);
      if (!['GET', 'HEAD', 'OPTIONS'].includes(request.method)) {
        return fetch(request).finally(wrote);
      }
      const ours = new URL(request.url).origin === FILTER_URL.origin && request.cache === 'default';
      return ours && request.method !== 'OPTIONS' ? read(request) : fetch(request);
    };
  }

  /** Calls back with a change stream's rows each time they change. Returns the EventSource. */
  function follow(url, callback) {
    const rows = [];
    const source = new EventSource(url);
    source.addEventListener('changes', event => {
      const changes = JSON.parse(event.data);
      for (const {kind, index, from, row} of changes) {
        if (kind === 'RESET') {
          rows.length = 0;
        } else if (kind === 'MOVED') {
          rows.splice(index, 0, ...rows.splice(from, 1));
        } else {
          rows.splice(index, kind === 'ADDED' ? 0 : 1, ...kind === 'REMOVED' ? [] : [row]);
        }
      }
      callback([...rows], changes);
    });
    return source;
  }

  window.transparentCache = {client, follow, wrote};
})();
