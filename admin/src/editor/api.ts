import { adminApi } from '@strapi/strapi/admin';

import type {
  Allowed,
  Choices,
  EditorSession,
  EntryOwnership,
  FileChoice,
  GroupChoice,
  Named,
  NamedGroup,
  OrganizationChoice,
} from '../../../server/src/types/editor';

export type { WriteAction } from '../../../server/src/common/roles';
export type * from '../../../server/src/types/editor';

export interface Entry {
  contentType: string;
  documentId: string;
}

/** One entry, or several of a type. */
export interface Entries {
  contentType: string;
  documentId: string | string[];
}

type PublicChange = Pick<FileChoice, 'id' | 'isPublic'>;

export const FILE = 'plugin::upload.file';

const BASE = '/multi-tenant/editor';

export const SESSION_URL = `${BASE}/session`;

export const ownerUrl = ({ contentType, documentId }: Entry): string =>
  `${BASE}/owner/${contentType}/${encodeURIComponent(documentId)}`;

export const fileUrl = (id: string): string => `${BASE}/files/${encodeURIComponent(id)}`;

export const folderUrl = (id: string): string => `/upload/folders/${encodeURIComponent(id)}`;

/** The session that the tab works in. It is `lost` once the server has another organization for it. */
export type Session = EditorSession & { lost?: boolean };

const transformResponse = <T>({ data }: { data: T }): T => data;

const api = adminApi
  .enhanceEndpoints({ addTagTypes: ['Document', 'Asset', 'Folder'] })
  .injectEndpoints({
    endpoints: (build) => ({
      tenancySession: build.query<Session, void>({
        query: () => SESSION_URL,
        transformResponse,
        // Only a reload changes the organization that requests go to, so the bar keeps naming it.
        merge: (shown, next) =>
          next.organization?.documentId === shown.organization?.documentId
            ? next
            : { ...shown, lost: true },
      }),
      tenancyChoices: build.query<Choices<unknown>, { list: keyof Lists; search: string }>({
        query: ({ list, search }) => `${BASE}/${list}?search=${encodeURIComponent(search)}`,
        transformResponse,
        providesTags: (_result, _error, { list }) => (list === 'files' ? ['Asset'] : []),
        keepUnusedDataFor: 0,
      }),
      tenancySetPublic: build.mutation<unknown, PublicChange>({
        query({ id, isPublic }) {
          const data = new FormData();
          data.append('fileInfo', JSON.stringify({ isPublic }));
          return { url: `/upload?id=${id}`, method: 'POST', data };
        },
        invalidatesTags: ['Asset'],
      }),
      tenancyFile: build.query<FileChoice, string>({
        query: fileUrl,
        transformResponse,
        // Moving a file into a folder can change its owning group.
        providesTags: (_result, _error, id) => [{ type: 'Asset', id: Number(id) }],
        keepUnusedDataFor: 0,
      }),
      tenancyFolder: build.query<Allowed | undefined, string>({
        query: folderUrl,
        transformResponse: ({ data }: { data: { tenancy?: Allowed } }) => data.tenancy,
        keepUnusedDataFor: 0,
      }),
      // Saving an entry can change its owning group, if it gets another parent.
      tenancyOwner: build.query<EntryOwnership, Entry & { updatedAt: unknown }>({
        query: ownerUrl,
        transformResponse,
        keepUnusedDataFor: 0,
      }),
      tenancyMove: build.mutation<void, Entries & { userGroup: string }>({
        query: ({ contentType, ...data }) => ({
          url: `${BASE}/owner/${contentType}`,
          method: 'PUT',
          data: { data },
        }),
        // Reload only the lists, because the open entry may have left the tab's organization.
        invalidatesTags: (_result, _error, { contentType }) =>
          contentType === FILE
            ? ['Asset', 'Folder']
            : [{ type: 'Document', id: `${contentType}_LIST` }],
      }),
      tenancyViewed: build.query<{ email: string } | null, void>({
        query: () => `${BASE}/view-as`,
        transformResponse,
      }),
      tenancyOwnerPaths: build.query<string[], string>({
        query: (contentType) => `${BASE}/owner-paths/${contentType}`,
        transformResponse,
        keepUnusedDataFor: 0,
      }),
    }),
  });

const { useTenancyChooseGroupMutation } = api.injectEndpoints({
  endpoints: (build) => ({
    tenancyChooseGroup: build.mutation<null, NamedGroup>({
      queryFn(userGroup, { dispatch }) {
        dispatch(
          api.util.updateQueryData('tenancySession', undefined, (session) => ({
            ...session,
            userGroup,
          }))
        );
        return { data: null };
      },
    }),
  }),
});

/** Changes the group in the session. The bar and the tab's request headers follow the session. */
export const useChooseGroup = (): ((group: NamedGroup) => unknown) =>
  useTenancyChooseGroupMutation()[0];

export interface Lists {
  organizations: OrganizationChoice;
  groups: GroupChoice;
  destinations: GroupChoice;
  files: FileChoice;
}

interface Query<Data> {
  data?: Data;
  isError: boolean;
  isFetching: boolean;
  refetch(): unknown;
}

export const useSessionQuery = (): Query<Session> => api.useTenancySessionQuery();

export const useViewed = (): Query<{ email: string } | null> & { error?: { message?: string } } =>
  api.useTenancyViewedQuery();

export const useIsScoped = (uid: string): boolean =>
  useSessionQuery().data?.scopedTypes.includes(uid) ?? false;

export const useChoices = <List extends keyof Lists>(
  list: List,
  search: string
): Query<Choices<Lists[List]>> =>
  api.useTenancyChoicesQuery({ list, search }) as Query<Choices<Lists[List]>>;

interface OwnerQuery extends Query<EntryOwnership> {
  currentData?: EntryOwnership;
  /** Names the organization if the entry is in another one of the caller's. */
  error?: { details?: { organization?: Named } };
}

export const useOwner = (entry: Entry, updatedAt: unknown, skip = false): OwnerQuery =>
  api.useTenancyOwnerQuery({ ...entry, updatedAt }, { skip }) as OwnerQuery;

/** While another folder loads, this stays the answer for the last one. */
export function useFolder(id: string | null): Allowed | undefined {
  const { data } = api.useTenancyFolderQuery(id ?? '', { skip: !id });
  return id ? data : undefined;
}

export const useFile = (id: string | null): FileChoice | undefined =>
  api.useTenancyFileQuery(id ?? '', { skip: !id }).currentData;

/** The returned function rejects with the server's error. */
export function useSetPublic(): (change: PublicChange) => Promise<unknown> {
  const [send] = api.useTenancySetPublicMutation();
  return (change) => send(change).unwrap();
}

export const useOwnerPaths = (contentType: string | undefined): string[] =>
  api.useTenancyOwnerPathsQuery(contentType ?? '', { skip: !contentType }).data ?? [];

interface Move {
  /** Resolves to whether the move succeeded. */
  move(entry: Entries, userGroup: string): Promise<boolean>;
  isMoving: boolean;
  error?: string;
}

export function useMove(): Move {
  const [send, { isLoading, error }] = api.useTenancyMoveMutation();
  return {
    move: async (entry, userGroup) => !('error' in (await send({ ...entry, userGroup }))),
    isMoving: isLoading,
    error: error?.message,
  };
}
