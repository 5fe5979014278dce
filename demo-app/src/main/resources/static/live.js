'use strict';

const cachedFetch = transparentCache.client({delta: 2000});
let chosen = 'Adventure';

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function action(tag, text, onClick) {
  const made = element(tag, text);
  made.addEventListener('click', event => {
    event.preventDefault();
    onClick();
  });
  return made;
}

function genreChip(genre) {
  const chip = action('a', `${genre.name} (${genre.books})`, () => show(genre.name));
  chip.href = '#';
  if (genre.name === chosen) {
    chip.setAttribute('aria-current', 'page');
  }
  return chip;
}

function shelfLine(book) {
  const discount = action('button', '− $1', async () => {
    await cachedFetch(`/api/live/books/${book.id}/discount`, {method: 'POST'});
    await show(chosen);
  });
  return element('li', element('span', book.title), element('b', `$${book.price.toFixed(2)}`), discount);
}

async function show(genre) {
  chosen = genre;
  const url = new URL(`/api/live/shelf?genre=${encodeURIComponent(genre)}`, location).href;
  performance.clearResourceTimings();
  const [genres, shelf] = await Promise.all(
    ['/api/live/genres', url].map(async each => (await cachedFetch(each)).json()));
  if (genre === chosen) {
    const asked = performance.getEntriesByName(url).some(entry => entry.transferSize > 0);
    document.querySelector('#source').textContent = asked ? 'from the server' : "from the browser's cache";
    document.querySelector('#genres').replaceChildren(...genres.map(genreChip));
    document.querySelector('#shelf').replaceChildren(...shelf.map(shelfLine));
  }
}

transparentCache.follow('/api/live/bestsellers', books => {
  document.querySelector('#bestsellers').replaceChildren(
    ...books.map(book => element('li', element('span', book.title), element('b', `${book.sold} sold`))));
});
document.querySelector('#sell').addEventListener('click', () => fetch('/api/writes/SALE', {method: 'POST'}));
show(chosen);
