-- Everything is made from word lists by arithmetic, so every copy of the shop gets the same rows.

insert into author
select n,
       chr(65 + n * 7 % 23) || '. ' || chr(65 + n * 5 % 19) || '. '
         || (array['Ash', 'Bram', 'Cold', 'Fen', 'Gorse', 'Hazel', 'Mar', 'Quill', 'Rook', 'Thistle', 'Wren'])[1 + n % 11]
         || (array['combe', 'down', 'hollow', 'mere', 'stead', 'thwaite', 'wick'])[1 + n % 7],
       'A fictional author who writes '
         || (array['before dawn', 'on night trains', 'in a lighthouse', 'between harvests', 'only in pencil'])[1 + n % 5]
         || ' and keeps '
         || (array['bees', 'three clocks', 'a weather diary', 'no copies'])[1 + n % 4] || '.'
from generate_series(1, 300) n;

insert into book (author_id, title, genre, blurb, published, price, stock, sold, shelf)
select 1 + (n - 1) % 300,
       'The '
         || (array['Silent', 'Last', 'Amber', 'Hidden', 'Winter', 'Paper', 'Distant', 'Glass', 'Restless',
                   'Salt', 'Midnight', 'Borrowed', 'Crooked', 'Copper', 'Patient', 'Northern', 'Painted'])[1 + n % 17]
         || ' '
         || (array['Garden', 'Harbour', 'Atlas', 'Lantern', 'River', 'Orchard', 'Compass', 'Almanac', 'Island', 'Letter',
                   'Meridian', 'Archive', 'Crossing', 'Season', 'Voyage', 'Tower', 'Sparrow', 'Bridge', 'Clock'])[1 + n * 5 % 19]
         || (array['', ' at Dusk', ' of the North', ' in Spring', ' Revisited', ' by the Sea', ' of Echoes',
                   ' at Low Tide', ' and Other Tales', ' of Small Hours', ' in Exile'])[1 + n * 3 % 11],
       (array['Adventure', 'History', 'Mystery', 'Nature', 'Poetry', 'Romance', 'Science', 'Travel'])[1 + (n - 1) % 8],
       (array['A slow-burning', 'A generous', 'A sharply observed', 'An unhurried', 'A playful'])[1 + n % 5]
         || ' book about '
         || (array['leaving home', 'maps and their mistakes', 'an inheritance nobody wanted', 'one long winter',
                   'the keeping of secrets', 'things found by accident', 'a friendship by post'])[1 + n % 7]
         || ', and what comes after.',
       1950 + n * 13 % 75, 6.99 + n * 7 % 23, 20 + 3000 / n, 3000 / (n + 4), 1 + n % 40
from generate_series(1, 3000) n
order by n;

insert into review (book_id, reader, stars, body)
select 1 + n % 3000, 'Sample reader ' || 1 + n % 97, (array[5, 4, 5, 3, 4, 2, 4])[1 + n % 7],
       (array['Read it in one sitting.', 'The middle wanders, but the ending earns it.', 'I have lent it out twice.',
              'Good company on a long journey.', 'Not quite what the cover promises.',
              'The first chapter is the best one.', 'Quiet, and better for it.'])[1 + n % 7]
from generate_series(1, 9000) n
order by n;

analyze author, book, review;
