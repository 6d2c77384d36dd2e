// Usage: npm run bench:pages [-- --short --media-only --only PATTERN]
import { bare } from '../../tests/support/uploads';
import { latencies } from '../latency';
import { OPTIONS } from '../options';
import { cellOf, printTable, ratioOf } from '../report';
import { PAGES, SECTIONS, withSides, zoneWith } from './sides';

const visitor = { 'X-Tenant-ID': 'acme' };
const populate = 'populate[zone][populate]=*';
const hasPictures = ({ data }) => data.zone.filter(({ image }) => image?.url).length === SECTIONS;
const isFile = (answer) => answer === 'Bytes';

const FORM = [
  '--end',
  'Content-Disposition: form-data; name="files"; filename="a.txt"',
  'Content-Type: text/plain',
  '',
  'Bytes',
  '--end--',
  '',
].join('\r\n');

const REQUESTS = [
  {
    name: 'a visitor reads a page',
    visitor,
    request: (turn, { pages }) => ({
      path: `/api/page0s/${pages[turn % PAGES].documentId}?${populate}`,
    }),
    check: hasPictures,
  },
  {
    name: 'a member reads a draft',
    request: (_, { draft }) => ({
      path: `/api/page0s/${draft.documentId}?status=draft&${populate}`,
    }),
    check: hasPictures,
  },
  {
    name: 'a member lists 25 files',
    request: () => ({ path: '/api/upload/files?limit=25' }),
    check: (files) => files.length === 25,
  },
  {
    name: 'a plain address',
    visitor,
    request: (turn, { pages }) => ({ path: bare(pages[turn % PAGES].files[0].url) }),
    check: isFile,
  },
  {
    name: 'a signed address',
    visitor,
    request: (_, { draft }) => ({ path: draft.files[0].url }),
    check: isFile,
  },
];

const WRITES = [
  {
    name: 'create a draft',
    request: (_, { draft }) => ({
      method: 'POST',
      path: '/api/page1s?status=draft',
      body: { data: { zone: zoneWith(draft.files) } },
    }),
    check: ({ data }) => Boolean(data),
  },
  {
    name: 'upload',
    request: () => ({
      method: 'POST',
      path: '/api/upload',
      type: 'multipart/form-data; boundary=end',
      body: FORM,
    }),
    check: (files) => files.length === 1,
  },
].map((write) => ({ ...write, isWrite: true }));

const isWanted = ({ name }) => OPTIONS.only.test(name);

withSides(async (sides) => [
  ...(await latencies(sides, REQUESTS.filter(isWanted))),
  ...(await latencies(sides, WRITES.filter(isWanted))),
]).then(
  (results) => {
    printTable(
      ['request', 'plugin', 'alone', 'ratio'],
      results.map(([{ name }, sides]) => [
        name,
        cellOf(sides.plugin),
        cellOf(sides.alone),
        ratioOf(sides).toFixed(2),
      ])
    );
    process.exit();
  },
  (error) => {
    console.error(error);
    process.exit(1);
  }
);
