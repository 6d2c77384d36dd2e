export type Caller =
  | { kind: 'system' }
  | { kind: 'visitor' }
  | { kind: 'user' | 'adminUser' | 'token'; id: number }
  | { kind: 'userGroup' | 'organization'; documentId: string };

export type Intent = 'read' | 'write';
