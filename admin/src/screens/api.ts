import { adminApi, useNotification } from '@strapi/strapi/admin';
import { useCallback } from 'react';

import { PLUGIN_ID } from '../plugin-id';
import type { Viewer } from './types';

const TAG = 'TenancyScreens';

type Params = Record<string, string | number | undefined>;
type Method = 'POST' | 'PUT' | 'DELETE';

/** Encoded here, because Strapi's client leaves the values of a query as they are. */
export function urlOf(path: string, params: Params = {}): string {
  const given = Object.entries(params).filter(([, value]) => value !== undefined && value !== '');
  const query = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
  return `${path.startsWith('/') ? '' : `/${PLUGIN_ID}/manage/`}${path}${query && `?${query}`}`;
}

const unwrap = (body: { data: unknown }): unknown => body.data;

const api = adminApi.enhanceEndpoints({ addTagTypes: [TAG] }).injectEndpoints({
  endpoints: (build) => ({
    tenancyScreenRead: build.query<unknown, string>({
      query: (url) => url,
      transformResponse: unwrap,
      providesTags: [TAG],
    }),
    tenancyScreenWrite: build.mutation<unknown, { method: Method; url: string; data?: object }>({
      query: ({ method, url, data }) => ({ method, url, data: { data } }),
      transformResponse: unwrap,
      invalidatesTags: [TAG],
    }),
  }),
});

export const messageOf = (error: unknown): string =>
  (error as { message?: string } | undefined)?.message ?? String(error);

export interface Read<Data> {
  /** While other parameters load, this is still the last answer. */
  data: Data | undefined;
  /** True until `data` is the answer to the current parameters. */
  stale: boolean;
  error: string | undefined;
  retry(): void;
}

/** Reads a route under /manage, and again after every write. An undefined path reads nothing. */
export function useRead<Data>(path: string | undefined, params?: Params): Read<Data> {
  const { data, currentData, error, refetch } = api.useTenancyScreenReadQuery(
    urlOf(path ?? '', params),
    { skip: path === undefined, refetchOnMountOrArgChange: true }
  );
  return {
    data: data as Data | undefined,
    stale: currentData === undefined,
    error: error && messageOf(error),
    retry: refetch,
  };
}

export type Write = <Answer>(method: Method, path: string, data?: object) => Promise<Answer>;

/** The function rejects with the server's refusal. */
export function useWrite(): Write {
  const [write] = api.useTenancyScreenWriteMutation();
  return useCallback(
    <Answer>(method: Method, path: string, data?: object) =>
      write({ method, url: urlOf(path), data }).unwrap() as Promise<Answer>,
    [write]
  );
}

/** For work outside a form: it reports the outcome in a notification, and never rejects. */
export function useAttempt(): (work: () => Promise<unknown>, success?: string) => Promise<void> {
  const { toggleNotification } = useNotification();
  return useCallback(
    async (work, success) => {
      try {
        await work();
        if (success) toggleNotification({ type: 'success', message: success });
      } catch (error) {
        toggleNotification({ type: 'danger', message: messageOf(error), timeout: 8000 });
      }
    },
    [toggleNotification]
  );
}

export const useViewer = (): Read<Viewer> => useRead<Viewer>('viewer');
