import { batches } from '../../rules/collections';
import { isComponent } from '../../strapi/app/host';
import { isAmong, quote, selectRows, tableOf, TRUE } from '../../strapi/database/sql';
import { type LinkPath, linkPaths, pathSql } from '../schema/link-paths';
import { ownerSql } from './versions';

/** A link between entries of two organizations. */
export interface CrossLink {
  contentType: string;
  documentId: string;
  /** With dots where it sits in a component. */
  attribute: string;
  target: string;
  targetDocumentId: string;
}

interface Search {
  path: LinkPath;
  where: string;
}

const entryPaths = (): LinkPath[] => linkPaths().filter(({ target }) => !isComponent(target));

/** Paths that only repeat another path from its far end. */
const isMirror = ({ steps }: LinkPath): boolean => steps.some(({ link }) => link.inverse);

async function find(searches: Search[]): Promise<CrossLink[]> {
  const found: CrossLink[][] = [];
  for (const batch of batches(searches, 50)) {
    const selects = batch.map(({ path, where }, index) => {
      const { from, end } = pathSql(path);
      return `select ${index} as search_index, s.document_id as source_document, t.document_id as target_document
        from ${from} join ${quote(tableOf(path.target))} t on t.id = ${end}
        where ${where} and ${ownerSql(path.root, 's').organization} <> ${ownerSql(path.target, 't').organization}`;
    });
    type Row = { search_index: number | string; source_document: string; target_document: string };
    const rows = await selectRows<Row>(selects.join(' union '), []);
    found.push(
      rows.map((row) => {
        const { root, steps, target } = batch[Number(row.search_index)].path;
        const attribute = steps.map(({ link }) => link.attribute).join('.');
        return {
          contentType: root,
          documentId: row.source_document,
          attribute,
          target,
          targetDocumentId: row.target_document,
        };
      })
    );
  }
  return found.flat();
}

/** Those that go through the given attributes of these entries or components. */
export const crossLinksThrough = (
  uid: string,
  ids: number[],
  attributes: string[]
): Promise<CrossLink[]> =>
  find(
    entryPaths().flatMap((path) =>
      path.steps.flatMap(({ link }, index) =>
        link.uid === uid && attributes.includes(link.attribute)
          ? [{ path, where: isAmong(`l${index}.${link.sourceColumn}`, ids) }]
          : []
      )
    )
  );

/** Those from or to the given rows. */
export const crossLinksAt = (uid: string, ids: number[]): Promise<CrossLink[]> =>
  find(
    [...batches(ids, 2000)].flatMap((batch) => {
      const paths = entryPaths().filter((path) => !isMirror(path));
      return [
        ...paths
          .filter(({ root }) => root === uid)
          .map((path) => ({ path, where: isAmong('s.id', batch) })),
        ...paths
          .filter(({ target }) => target === uid)
          .map((path) => ({ path, where: isAmong('t.id', batch) })),
      ];
    })
  );

export const allCrossLinks = (): Promise<CrossLink[]> =>
  find(entryPaths().flatMap((path) => (isMirror(path) ? [] : [{ path, where: TRUE }])));
