export type ActivityService = Record<never, never>;
