import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import released from '../fixtures/interface/eceb1da.json';
import { breaksOf } from './interface/breaks';
import { describeTypes } from './interface/types';

describe('a changed list', () => {
  const ME = 'GET /api/multi-tenant/me';

  function breaksAfter(change) {
    const today = JSON.parse(JSON.stringify(released));
    change(today);
    return breaksOf(released, today);
  }

  it('passes with additions', () => {
    const breaks = breaksAfter((list) => {
      list.config.billing = { accepts: ['true'] };
      list.config.media.accepts.push('a function');
      list.routes['GET /api/multi-tenant/usage'] = list.routes[ME];
      list.services.member.unshift('count');
      list.commands.audit.flags['--quiet'] = { takes: 'nothing' };
      list.errors.UNPAID = 402;
      list.headers = ['X-Tenant-ID'];
    });

    expect(breaks).toEqual([]);
  });

  it.each(Object.keys(released))('fails without any one entry of %s', (part) => {
    for (const key of Object.keys(released[part])) {
      const breaks = breaksAfter((list) => delete list[part][key]);

      expect(breaks).toContainEqual(expect.stringMatching(new RegExp(`^${part} > .* is gone$`)));
    }
  });

  it.each([
    [
      'services > member > mine is gone',
      (list) => (list.services.member = ['add', 'list', 'remove', 'setRole']),
    ],
    ['errors > NOT_FOUND was 404, and is 403', (list) => (list.errors.NOT_FOUND = 403)],
    [
      'config > media > default was "false", and is "true"',
      (list) => (list.config.media.default = 'true'),
    ],
    [
      'commands > audit > needs was "", and is "--all"',
      (list) => (list.commands.audit.needs = '--all'),
    ],
    [
      `routes > ${ME} > handler was "member.me", and is "me.find"`,
      (list) => (list.routes[ME].handler = 'me.find'),
    ],
  ])('says: %s', (line, change) => {
    expect(breaksAfter(change)).toEqual([line]);
  });
});

describe('changed types', () => {
  const SOURCE = `
    export type Role = 'viewer' | 'owner';
    export interface Config { days?: number; hosts?: readonly string[]; seed?: (made: Seat) => unknown }
    interface Place { slug: string }
    export interface Seat { role: Role; email: string; place: Place | null }
    export type Input = { group: string; note?: string } & ({ user: number } | { admin: number });
    export interface TenancyServices { add(input: Input): Promise<Seat>; leave(): void }
  `;
  const folder = mkdtempSync(join(tmpdir(), 'tenancy-types-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function listOf(source) {
    const file = join(folder, 'index.ts');
    writeFileSync(file, source);
    return { types: describeTypes(file, { strict: true, lib: ['lib.es5.d.ts'], types: [] }) };
  }

  const before = listOf(SOURCE);

  function breaksAfter(from, to) {
    expect(SOURCE).toContain(from);
    return breaksOf(before, listOf(SOURCE.replace(from, to)));
  }

  it.each([
    ['a new union member', `'owner'`, `'owner' | 'guest'`],
    ['a new optional option', 'days?', 'weeks?: number; days?'],
    ['an option that takes more', 'days?: number', 'days?: number | (() => number)'],
    ['a new member of a result', 'email:', 'name: string; email:'],
    ['a new method', 'leave()', 'count(): number; leave()'],
    ['a new optional parameter', 'leave()', 'leave(force?: boolean)'],
    ['a renamed parameter', 'input:', 'seat:'],
    ['an input that becomes optional', 'group:', 'group?:'],
    ['a result where there was none', 'leave(): void', 'leave(): Seat'],
    ['a further argument to a callback', 'made: Seat', 'made: Seat, by: string'],
    ['a newly exported type', 'interface Place', 'export interface Place'],
    ['a result of a richer type', 'Promise<Seat>', 'Promise<Seat & { id: number }>'],
  ])('pass with %s', (_, from, to) => {
    expect(breaksAfter(from, to)).toEqual([]);
  });

  it.each([
    ['Role is gone', 'export type Role', 'type Role'],
    [`Role can no longer be 'owner'`, ` | 'owner'`, ''],
    ['Config.days is gone', 'days?: number;', ''],
    ['Config.days was number, and is string', 'days?: number', 'days?: string'],
    ['Config.days is now required', 'days?', 'days'],
    ['Config.hosts has changed "readonly"', 'readonly ', ''],
    ['Config.seed.#1 is gone', 'made: Seat', ''],
    ['Input.note is now required', 'note?', 'note'],
    ['Input.reason is new and required', 'group:', 'reason: string; group:'],
    ['Input.admin is gone', ' | { admin: number }', ''],
    ['Seat.email is now optional', 'email:', 'email?:'],
    ['Seat.email can now be null', 'email: string', 'email: string | null'],
    ['Seat.place.slug is gone', 'slug:', 'name:'],
    ['TenancyServices.leave is gone', 'leave(): void', ''],
    ['TenancyServices.leave.#1 is new and required', 'leave()', 'leave(force: boolean)'],
    ['TenancyServices.add() was promiseOf, and is members', 'Promise<Seat>', 'Seat'],
  ])('say: %s', (line, from, to) => {
    expect(breaksAfter(from, to)).toContain(`types > ${line}`);
  });
});
