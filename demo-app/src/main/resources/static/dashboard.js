import {plot} from './chart.js';

const PROVIDERS = {NONE: 'No cache', STOCK: "Hibernate's stock cache", TRANSPARENT: 'Transparent Cache'};
const RECENT_ROUNDS = 10;

const byId = id => document.getElementById(id);
const whole = value => Math.round(value).toLocaleString('en');
const percent = value => `${Math.round(value)}%`;
const counted = (count, one, many) => `${whole(count)} ${count === 1 ? one : many}`;
const sum = (scores, field) => scores.reduce((total, score) => total + score[field], 0);

/** Strings become text nodes, so nothing that a visitor typed is ever parsed as HTML. */
function element(name, className, ...children) {
  const node = document.createElement(name);
  node.className = className;
  node.append(...children);
  return node;
}

async function call(path, options) {
  const response = await fetch(`/api/${path}`, options);
  const body = await response.json();
  if (!response.ok) {
    throw new Error(body.message ?? response.statusText);
  }
  return body;
}

function report(error) {
  byId('problem').textContent = error instanceof TypeError ? 'The demo is not answering.' : error.message;
  byId('problem').hidden = false;
}

function post(path, body) {
  byId('problem').hidden = true;
  return call(path, {method: 'POST', body});
}

function showChart(id, rounds, measure, format, {cumulative = false, top} = {}) {
  const series = Object.keys(PROVIDERS).map(name => {
    const scores = rounds.map(round => round[name]);
    return {
      name,
      values: scores.map((_, i) => measure(scores.slice(cumulative ? 0 : i, i + 1))),
      figure: scores.length ? format(measure(cumulative ? scores : scores.slice(-RECENT_ROUNDS))) : '–',
    };
  });
  plot(byId(id).querySelector('svg'), series, format, top);
  byId(id).querySelector('dl').replaceChildren(...series.reverse().flatMap(
      ({name, figure}) => [element('dt', name, PROVIDERS[name]), element('dd', name, figure)]));
}

function showRace({state, rules, rounds}) {
  const busy = state === 'PREPARING' || state === 'RUNNING';
  byId('start').disabled = busy;
  byId('stop').disabled = !busy;
  byId('rules').querySelectorAll('select').forEach(select => select.disabled = busy);
  byId('state').textContent = {
    IDLE: 'Press Start to fill the charts.',
    PREPARING: 'Seeding three copies of the shop…',
    RUNNING: `Round ${rounds.length} of ${rules?.rounds}`,
    FINISHED: `Stopped after ${counted(rounds.length, 'round', 'rounds')}.`,
    FAILED: 'The traffic failed. The log has the details.',
  }[state];
  showChart('hit-rate', rounds, scores => 100 * sum(scores, 'hits') / (sum(scores, 'queries') || 1), percent, {top: 100});
  showChart('throughput', rounds, scores => sum(scores, 'visits') / sum(scores, 'seconds'), whole);
  showChart('stale', rounds, scores => sum(scores, 'staleReads'), whole, {cumulative: true});
}

function showOutcome({sql, rows, evicted, renewed, kept, bestsellers}) {
  byId('outcome').hidden = false;
  byId('outcome').replaceChildren(
      element('code', 'statement', sql),
      element('p', 'score', `${counted(rows, 'row', 'rows')} written: `,
          element('b', '', `${whole(evicted.length)} evicted`), ', ',
          element('b', '', `${whole(renewed.length)} kept current`), `, ${whole(kept)} still cached`),
      ...[...renewed, ...evicted].map(({kind, summary, parameters, reason}) => element('div', 'evicted',
          element('span', `badge ${kind}`, kind === 'eviction' ? 'evicted' : kind),
          element('span', '', element('code', '', summary),
              element('small', '', [parameters.length && `with ${parameters.join(', ')}`, reason].filter(Boolean).join(': '))))),
      element('p', 'note', `Bestsellers now: ${bestsellers.join(' · ')}`));
}

function cell(label, ...children) {
  const node = element('td', '', ...children);
  node.dataset.label = label;
  return node;
}

function shapeRow({summary, shape: {sql, counts, watches, reasons}, upkeep}) {
  const evictions = Object.entries(counts.evictions).filter(([, count]) => count > 0).map(
      ([cause, count]) => element('div', '', whole(count), element('small', '', cause.toLowerCase().replace('_', ' '))));
  const query = element('code', '', summary);
  query.title = sql;
  return element('tr', '',
      element('td', '', query),
      cell('Hits', whole(counts.hits)),
      cell('Misses', whole(counts.misses)),
      cell('Bypasses', whole(counts.bypasses)),
      cell('Kept current', ...(upkeep?.patches || upkeep?.repairs ? [['patched', upkeep.patches], ['repaired', upkeep.repairs]]
          .filter(([, count]) => count > 0).map(([how, count]) => element('div', '', whole(count), element('small', '', how))) : ['0'])),
      cell('Evictions', ...(evictions.length ? evictions : ['0'])),
      element('td', '',
          ...watches.map(({table, columns, predicate, joins, index}) => element('div', 'watch',
              element('b', '', table), ' ',
              predicate === 'true' ? 'any row' : element('code', '', predicate),
              element('small', '', [columns.join(', '), ...joins, index].filter(Boolean).join(' · ')))),
          ...[...reasons, ...(upkeep?.evictions ? upkeep.reasons : [])].map(reason => element('small', 'reason', reason))));
}

let shownShapes;

function showShapes({status, lagMillis, entries, shapes}) {
  byId('health').textContent = `The cache is ${status}. It holds ${counted(entries, 'entry', 'entries')}, `
      + `and last read the change log ${whole(lagMillis)} ms ago.`;
  // Rebuilding an unchanged table would drop the reader's text selection.
  if (JSON.stringify(shapes) !== shownShapes) {
    shownShapes = JSON.stringify(shapes);
    const none = element('td', 'note', 'None yet. Browse the shop, or press a button above.');
    none.colSpan = 7;
    byId('shapes').replaceChildren(...(shapes.length ? shapes.map(shapeRow) : [element('tr', '', none)]));
  }
}

async function poll() {
  try {
    showRace(await call('race'));
    showShapes(await call('shapes'));
  } catch (error) {
    report(error);
  }
  setTimeout(poll, 1000);
}

byId('rules').addEventListener('submit', event => {
  event.preventDefault();
  post('race/start', new URLSearchParams(new FormData(event.target))).then(showRace, report);
});
byId('stop').addEventListener('click', () => post('race/stop').then(showRace, report));
byId('writes').querySelectorAll('button').forEach(button =>
    button.addEventListener('click', async () => {
      try {
        const outcome = await post(`writes/${button.value}`);
        showShapes(await call('shapes'));
        showOutcome(outcome);
      } catch (error) {
        report(error);
      }
    }));

// After a reload, the form shows the rules that the charts were made under.
call('race').then(({rules}) => byId('rules').querySelectorAll('select').forEach(
    select => select.value = rules?.[select.name] ?? select.value), report).then(poll);
