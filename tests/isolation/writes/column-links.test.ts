import { act } from '../../support/act';
import { names } from '../../support/client';
import { queryAs } from '../../support/queries';
import { relation, text, uid, userGroup } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const owned = (attributes) => ({
  tenancy: { scoped: true },
  attributes: { name: text, userGroup, ...attributes },
});

const app = useSharedApp({
  types: {
    rack: owned({
      jars: relation('oneToMany', 'jar', { mappedBy: 'rack', useJoinTable: false }),
      pointed: relation('morphOne', 'jar', { morphBy: 'spot' }),
    }),
    jar: owned({
      rack: relation('manyToOne', 'rack', { inversedBy: 'jars', useJoinTable: false }),
      spot: relation('morphToOne'),
    }),
  },
});

describe('a link that is stored in a column of the other side', () => {
  it('can be made by the db.query that creates its target', async () => {
    const { frontend } = await app.acme();
    const jar = await frontend.create('jars', { name: 'jam' });

    const rack = await queryAs(frontend, uid('rack'), 'create', {
      data: { jars: [jar.id], pointed: jar.id },
      populate: ['jars', 'pointed'],
    });

    expect([names(rack.jars), rack.pointed.name]).toEqual([['jam'], 'jam']);
  });

  it('does not keep its target from being cloned', async () => {
    const { frontend } = await app.acme();
    const { documentId } = await frontend.create('racks', { name: 'top' });

    const { entries } = await act(frontend, 'rack', 'clone', { documentId, data: {} });

    expect(names(entries)).toEqual(['top']);
  });
});
