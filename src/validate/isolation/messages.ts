/** What passes between a process and the isolated one that works for it. */

export type ToChild<Init, Job> =
  | { readonly type: 'init'; readonly init: Init }
  | { readonly type: 'jobs'; readonly jobs: readonly Job[] }
  | { readonly type: 'reply'; readonly reply: unknown };

export type ToParent<Stage, Call> =
  | { readonly type: 'ready' }
  | { readonly type: 'stage'; readonly stage: Stage }
  | { readonly type: 'call'; readonly call: Call }
  | { readonly type: 'result'; readonly result: unknown }
  | { readonly type: 'bug'; readonly error: Error };
