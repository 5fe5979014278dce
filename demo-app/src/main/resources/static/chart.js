// Line charts in SVG, for a view box of 360 by 160.

const LEFT = 42, RIGHT = 354, TOP = 8, BOTTOM = 140;

function add(parent, name, attributes, text = '') {
  const node = document.createElementNS('http://www.w3.org/2000/svg', name);
  Object.entries(attributes).forEach(([key, value]) => node.setAttribute(key, value));
  node.textContent = text;
  parent.append(node);
}

/** The next round number whose quarters are round too. */
function ceiling(value) {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(value, 4)));
  return [2, 4, 6, 8, 10].map(step => step * magnitude).find(top => top >= value && top % 4 === 0) ?? 20;
}

/** Draws each series, {name, values}, with one value to a round. */
export function plot(svg, series, format, fixedTop) {
  const top = fixedTop ?? ceiling(Math.max(0, ...series.flatMap(line => line.values)));
  const rounds = Math.max(10, series[0].values.length);
  const x = index => LEFT + (RIGHT - LEFT) * index / (rounds - 1);
  const y = value => BOTTOM - (BOTTOM - TOP) * value / top;

  svg.replaceChildren();
  for (let quarter = 0; quarter <= 4; quarter++) {
    const value = top * quarter / 4;
    add(svg, 'line', {x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value)});
    add(svg, 'text', {x: LEFT - 6, y: y(value) + 3, 'text-anchor': 'end'}, format(value));
  }
  add(svg, 'text', {x: LEFT, y: BOTTOM + 15}, 'round 1');
  add(svg, 'text', {x: RIGHT, y: BOTTOM + 15, 'text-anchor': 'end'}, rounds);
  for (const {name, values} of series) {
    add(svg, 'polyline', {class: name, points: values.map((value, i) => `${x(i)},${y(value)}`).join(' ')});
  }
}
