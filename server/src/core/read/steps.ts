import type { Link } from '../../strapi/database/links';
import { extensionPoint } from '../../strapi/host/extension-point';
import type { Read } from '../../strapi/patches/calls';
import type { DocumentCall } from '../../strapi/patches/documents';
import type { Lookup, QueryHooks } from '../../strapi/patches/query-hooks';

/** A row of a polymorphic relation's table. */
export interface LinkRow {
  id: number;
  source: number;
  uid: string;
  target: number;
}

/** The places where a feature joins a read. To open rows by their owner, use `readOnlyRules`. */
export interface ReadSteps {
  /** Wraps a read of the Document Service. */
  aroundDocument?(call: DocumentCall): Promise<unknown>;
  /** Wraps `findOne`, `findMany` and `count` of `db.query`. */
  aroundQuery?(call: Read): Promise<unknown>;
  /** Gives a search for rows that are open although the rule does not say so, if this query needs one. */
  lookUp?(lookup: Lookup): (() => Promise<number[]>) | undefined;
  /** Those of these rows that the caller may read although the rule does not say so. */
  alsoReadable?(uid: string, ids: number[]): Promise<number[]> | undefined;
  /** Whether rows that an entry reaches through this link table are open to whoever reads the entry. */
  isOpenThrough?(uid: string, table: string): boolean;
  /** The condition for the rows of such a link table, where they are not all open. */
  linkCondition?: QueryHooks['linkCondition'];
  /** More rows that a query for drafts finds. */
  draftCondition?: QueryHooks['draftCondition'];
  /** By the id of a polymorphic link whose target is hidden, a row that takes the target's place. */
  replaceHiddenTargets?(
    link: Link,
    open: LinkRow[],
    hidden: LinkRow[]
  ): Promise<Map<number, number>>;
}

export const readSteps = extensionPoint<ReadSteps>();

/** The answer of the first feature that has one. */
export const firstAnswer = <Answer>(
  ask: (steps: ReadSteps) => Answer | undefined
): Answer | undefined =>
  readSteps.all().reduce<Answer | undefined>((answer, steps) => answer || ask(steps), undefined);
