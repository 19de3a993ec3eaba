/** The workers' part in one walk: what each has been asked to do, and their answers. */
import type { MessagePort, Worker } from 'node:worker_threads';
import { unpack, type Parcel } from './parcel.js';
import { threads, type Pool } from './pool.js';
import type { Stretch, WalkPlan, Walked } from './walk.js';

/** What a worker is sent when it joins a walk. */
export interface Briefing {
  readonly plan: WalkPlan;
  readonly port: MessagePort;
}

export interface Errand {
  readonly stretch: Stretch;
  /** Without a result, the worker has died and somebody else must do the work. */
  finish(result?: Walked): void;
}

interface Member {
  readonly port: MessagePort;
  readonly errands: Errand[];
  ready: boolean;
}

/** Enough that a worker does not run dry while the main thread takes a turn of its own. */
const ERRANDS_PER_WORKER = 12;

export class Crew {
  readonly #members = new Map<Worker, Member>();

  constructor(
    private readonly plan: WalkPlan,
    private readonly pool: Pool,
  ) {}

  /** Briefs the pool's new workers, and takes back the errands of those that it has lost. */
  muster(): void {
    const { workers } = this.pool;
    for (const worker of workers) if (!this.#members.has(worker)) this.#brief(worker);
    for (const [worker, { port, errands }] of this.#members) {
      if (workers.has(worker)) continue;
      this.#members.delete(worker);
      port.close();
      for (const errand of errands.splice(0)) errand.finish();
    }
  }

  /** Takes in the results that have arrived, without waiting for the event loop. */
  collect(): void {
    for (const member of this.#members.values()) {
      for (let mail; (mail = threads().receiveMessageOnPort(member.port));) {
        receive(member, mail.message as Parcel | 'ready');
      }
    }
  }

  /** Tops up the workers' queues from `next`, evenly. */
  assign(next: () => Errand | undefined): void {
    for (let depth = 0; depth < ERRANDS_PER_WORKER; depth++) {
      for (const member of this.#members.values()) {
        if (!member.ready || member.errands.length > depth) continue;
        const errand = next();
        if (!errand) return;
        member.errands.push(errand);
        member.port.postMessage(errand.stretch);
      }
    }
  }

  dismiss(): void {
    for (const { port } of this.#members.values()) port.close();
    this.#members.clear();
  }

  #brief(worker: Worker): void {
    const { port1: port, port2 } = new (threads().MessageChannel)();
    const member: Member = { port, errands: [], ready: false };
    port.on('message', (message: Parcel | 'ready') => {
      receive(member, message);
    });
    worker.postMessage({ plan: this.plan, port: port2 } satisfies Briefing, [port2]);
    this.#members.set(worker, member);
  }
}

function receive(member: Member, message: Parcel | 'ready'): void {
  if (message === 'ready') member.ready = true;
  else member.errands.shift()?.finish(unpack(message));
}
