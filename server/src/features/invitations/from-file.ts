import { z } from 'zod';

import { isEmail, normalizeEmail } from '../../common/email';
import { atLeast, DEFAULT_ROLE, higher, isRole } from '../../common/roles';
import { accountKind, documentId, parse, role as roleInput } from '../../core/api/input';
import { currentGrant } from '../../core/api/screens';
import { currentAccess } from '../../core/context/current-access';
import { groupIdsIn } from '../../core/ownership/group-tree';
import type { UploadedFile } from '../../strapi/app/uploaded-file';
import { refusal } from '../../strapi/host/errors';
import type { GroupNode, Preview, PreviewRow, RowProblem } from '../../types/screens';
import { askedAssignment, customRolesOf, type NamedRole } from '../members/assignment';
import { assertManages } from '../members/manage';
import { mayAssign } from '../members/may-assign';
import { allMemberships } from '../members/members';
import { groupTree } from '../organizations/group-screen';
import { requireGroup } from '../organizations/groups';
import { isFull } from '../organizations/quotas';
import { CODE_PAGES, type FileText, textOf } from './member-file/decode';
import { type GroupNames, groupNames } from './member-file/group-names';
import { MAX_FILE_BYTES, MAX_FILE_ROWS, UnreadableFile } from './member-file/limits';
import { type FileContent, type FileRow, readFile } from './member-file/read';
import { FIELDS, kindNamed, roleNamed } from './member-file/words';
import { findRecords } from './records';

/** The defaults for empty cells, and the code page and columns if the user has chosen them. */
const optionsInput = z.object({
  userGroup: documentId,
  role: roleInput.default(DEFAULT_ROLE),
  customRole: documentId.optional(),
  kind: accountKind.default('user'),
  codePage: z.enum(CODE_PAGES).optional(),
  columns: z
    .string()
    .transform((list) => list.split(',').map((name) => name || null))
    .pipe(z.array(z.enum(FIELDS).nullable()))
    .refine(
      (fields) => FIELDS.every((one) => fields.indexOf(one) === fields.lastIndexOf(one)),
      'Expected each field once at most'
    )
    .optional(),
});

type Options = z.output<typeof optionsInput>;
type Group = GroupNode & { id: number };

type Reading = FileContent & Omit<FileText, 'text'>;

const isAscii = (text: string): boolean => !/\P{ASCII}/u.test(text);

const pastLimit = (limit: string, max: number, wording: string): Error =>
  refusal('LIMIT_REACHED', `A member file is limited to ${wording}. Split it into several.`, {
    limit,
    max,
  });

async function read(
  bytes: Uint8Array,
  names: GroupNames<Group>,
  options: Options
): Promise<Reading> {
  // Root groups do not count. They are named after the company, so a "Company" column would match.
  const isGroup = (cell: string): boolean => names.find(cell).some(({ parent }) => parent !== null);
  try {
    const { text, ...source } = await textOf(bytes, options.codePage);
    const content = readFile(text, { isGroup, fields: options.columns });
    if (content.rows.length > MAX_FILE_ROWS) throw pastLimit('rows', MAX_FILE_ROWS, '10,000 rows');
    return { ...content, ...source };
  } catch (error) {
    throw error instanceof UnreadableFile ? refusal('INVALID_INPUT', error.message) : error;
  }
}

const membershipKey = (group: number | string, kind: string, email: string): string =>
  `${group} ${kind} ${normalizeEmail(email)}`;

interface Known {
  members: Set<string>;
  invited: Set<string>;
  customRoles: NamedRole[];
  /** At the member limit, only the organization's members can be invited to another group. */
  hasRoomFor(kind: string, email: string): boolean;
}

function judge(
  { rows, columns, codePage }: Reading,
  options: Options,
  names: GroupNames<Group>,
  { members, invited, customRoles, hasRoomFor }: Known
): PreviewRow[] {
  const seen = new Set<string>();
  const lacksEmailColumn = columns.length > 0 && !columns.some(({ field }) => field === 'email');
  // Until the user confirms the code page, letters beyond ASCII may be misread.
  const isMisread = (cell: string): boolean => !!codePage && !options.codePage && !isAscii(cell);

  function judgeRow(row: FileRow): PreviewRow {
    const email = normalizeEmail(row.email);
    const groups = names.find(row.group || options.userGroup);
    const [group] = groups;
    const custom = customRoles.find(({ documentId, name }) =>
      row.role ? name.toLowerCase() === row.role.toLowerCase() : documentId === options.customRole
    );
    const role = custom?.role ?? (row.role ? (roleNamed(row.role) ?? row.role) : options.role);
    const kind = kindNamed(row.kind || options.kind);
    const shown = { line: row.line, email, role: custom?.name ?? role, group: row.group };
    if (groups.length === 1) shown.group = names.pathOf(group);
    const bad = (problem: RowProblem): PreviewRow => ({ ...shown, problem });

    if (lacksEmailColumn) return bad('emailColumn');
    if (!isEmail(email)) return bad('email');
    if (isMisread(email) || email.includes('\ufffd') || (!group && isMisread(row.group)))
      return bad('encoding');
    if (row.overflows) return bad('extraCells');
    if (groups.length !== 1) return bad(group ? 'groupAmbiguous' : 'groupUnknown');
    if (!isRole(role)) return bad('roleUnknown');
    if (!kind) return bad('kindUnknown');
    if (!atLeast(group.role, higher(role, 'manager'))) return bad('roleTooHigh');
    const key = membershipKey(group.id, kind, email);
    if (members.has(key)) return bad('member');
    if (seen.has(key)) return bad('duplicate');
    seen.add(key);
    if (!hasRoomFor(kind, email)) return bad('full');
    return {
      ...shown,
      invitee: { email, kind, role, customRole: custom?.documentId, userGroup: group.documentId },
      ...(invited.has(membershipKey(group.documentId, kind, email)) && { replaces: true }),
    };
  }

  // Excluded rows come last, so that a person's closed account does not displace their current one.
  const judged = new Map(rows.filter((row) => !row.excluded).map((row) => [row, judgeRow(row)]));
  return rows.map((row) => {
    const result = judged.get(row) ?? judgeRow(row);
    if (!row.excluded) return result;
    const { invitee, ...shown } = result;
    return { ...shown, problem: row.excluded.reason, mark: row.excluded.mark, ifPutBack: invitee };
  });
}

/** Marks the rows that a manager with a custom role may not send. */
async function withinOwnRole(
  rows: PreviewRow[],
  tree: Group[],
  organization: number
): Promise<PreviewRow[]> {
  const access = await currentAccess();
  const ids = new Map(tree.map(({ documentId, id }) => [documentId, id]));
  const checked: PreviewRow[] = [];
  for (const row of rows) {
    const { invitee, ...shown } = row;
    const owner = { group: ids.get(invitee?.userGroup ?? '') ?? null, organization };
    const isAllowed = !invitee || (await mayAssign(access, owner, invitee));
    checked.push(isAllowed ? row : { ...shown, problem: 'roleTooHigh' });
  }
  return checked;
}

/**
 * Previews the invitations for the people in a file. It changes nothing, and does not reveal
 * whether an email address has an account.
 */
export async function previewMemberFile(
  file: UploadedFile | undefined,
  input: unknown
): Promise<Preview> {
  const options = parse(optionsInput, input);
  const group = await requireGroup(options.userGroup);
  await assertManages(group);
  // A default that is no role of this organization must not fall back to a wider one.
  await askedAssignment(group, { customRole: options.customRole });
  if (!file) throw refusal('INVALID_INPUT', 'Send one file, as the form field "files".');
  if (file.size > MAX_FILE_BYTES) throw pastLimit('bytes', MAX_FILE_BYTES, '5 MB');

  const tree = await groupTree();
  const names = groupNames(tree);
  const reading = await read(await file.read(), names, options);
  const { organization } = await currentGrant();
  const memberships = await allMemberships((all) =>
    all.whereIn('g.id', groupIdsIn(organization.id))
  );
  const members = new Set(
    memberships.map(({ group, kind, email }) => membershipKey(group, kind, email))
  );
  const pending = await findRecords({ organization: organization.documentId });
  const invited = new Set(
    pending.map(({ userGroup, kind, email }) => membershipKey(userGroup, kind, email))
  );
  const full = await isFull(organization.id);
  const people = new Set(memberships.map(({ kind, email }) => membershipKey('any', kind, email)));
  const hasRoomFor = (kind: string, email: string): boolean =>
    !full || people.has(membershipKey('any', kind, email));
  const customRoles = await customRolesOf(organization.id);
  const rows = judge(reading, options, names, { members, invited, customRoles, hasRoomFor });
  return {
    rows: await withinOwnRole(rows, tree, organization.id),
    columns: reading.columns,
    doubts: reading.doubts,
    ignored: reading.ignored,
    skipped: reading.skipped,
    sheet: reading.sheet ?? null,
    codePage: reading.codePage ? { used: reading.codePage, choices: CODE_PAGES } : null,
  };
}
