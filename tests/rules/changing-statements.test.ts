import { changesData } from '../../server/src/strapi/database/changing-statements';

it.each([
  `update "tags" set name = 'a'`,
  `-- don't count twice\nupdate tags set name = 'b'`,
  `/* the editor's tags */ DELETE FROM \`tags\` where name = 'c'`,
  `with gone as (delete from tags returning id) select * from gone`,
  `select '--'; drop table tags`,
  'explain analyze update tags set name = null',
  'select * into copies from tags',
  'call bump()',
])('takes this for a write: %s', (sql) => expect(changesData(sql)).toBe(true));

it.each([
  `select count(*) from tags where name <> 'Post (update 2)'`,
  `select replace(name, 'a', 'b'), "into" from tags for update`,
  'select 1 -- ; delete from tags',
])('takes this for a read: %s', (sql) => expect(changesData(sql)).toBe(false));
