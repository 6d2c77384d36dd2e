import { groupBy } from '../../../common/collections';
import { lineage } from '../../organizations/lineage';

interface NamedGroup {
  documentId: string;
  name: string | null;
  parent: string | null;
}

/**
 * Normalizes a name, so that letter case, spacing and the style of quotes and dashes are ignored.
 */
const fold = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[‐-―−]/g, '-')
    .replace(/\s+/g, ' ')
    .replace(/ ?\/ ?/g, '/')
    .trim();

export interface GroupNames<Group> {
  /** Such as `Acme / Engineering / Frontend`. */
  pathOf(group: Group): string;
  /** The groups that a cell can mean: by documentId, by whole path, or by the end of a path. */
  find(cell: string): Group[];
}

export function groupNames<Group extends NamedGroup>(groups: Group[]): GroupNames<Group> {
  const byId = new Map(groups.map((group) => [group.documentId, group]));
  const pathOf = ({ documentId }: Group): string =>
    lineage(documentId, (id) => byId.get(id)?.parent)
      .map((id) => byId.get(id)?.name ?? '')
      .reverse()
      .join(' / ');
  const lastPart = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
  const byLastPart = groupBy(
    groups.map((group) => ({ group, path: fold(pathOf(group)) })),
    ({ path }) => lastPart(path)
  );

  function find(cell: string): Group[] {
    const identified = byId.get(cell);
    if (identified) return [identified];
    const wanted = fold(cell);
    const candidates = byLastPart.get(lastPart(wanted)) ?? [];
    const whole = candidates.filter(({ path }) => path === wanted);
    const found =
      whole.length > 0 ? whole : candidates.filter(({ path }) => path.endsWith(`/${wanted}`));
    return found.map(({ group }) => group);
  }
  return { pathOf, find };
}
