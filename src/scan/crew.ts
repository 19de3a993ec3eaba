/** The worker threads of one scan. */
import type { MessagePort, Worker } from 'node:worker_threads';
import { startThread, threads } from '../files/threads.js';
import { unpack, type Parcel } from './parcel.js';
import type { Stretch, WalkPlan, Walked } from './walk.js';

export interface WorkerSetup {
  readonly plan: WalkPlan;
  readonly port: MessagePort;
}

export interface Errand {
  readonly stretch: Stretch;
  /** Without a result, the worker has died and somebody else must do the work. */
  finish(result?: Walked): void;
}

interface Member {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly errands: Errand[];
  ready: boolean;
}

/** Enough that a worker does not run dry while the main thread takes a turn of its own. */
const ERRANDS_PER_WORKER = 12;
/** A worker's garbage dies young, and V8's default nursery would triple its footprint. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6 };

export class Crew {
  readonly #members = new Set<Member>();

  constructor(
    private readonly plan: WalkPlan,
    private readonly onLoss: (error: unknown) => void,
  ) {}

  hire(): void {
    const { port1: port, port2 } = new (threads().MessageChannel)();
    let worker: Worker;
    try {
      worker = startThread('walk', {
        workerData: { plan: this.plan, port: port2 } satisfies WorkerSetup,
        transferList: [port2],
        resourceLimits: RESOURCE_LIMITS,
      });
    } catch (error) {
      this.onLoss(error);
      return;
    }
    const member: Member = { worker, port, errands: [], ready: false };
    const lose = (cause: unknown): void => {
      if (!this.#members.delete(member)) return;
      port.close();
      for (const errand of member.errands) errand.finish();
      this.onLoss(cause);
    };
    worker.on('error', lose).on('exit', (code) => {
      lose(new Error(`it stopped with code ${String(code)}`));
    });
    port.on('message', (message: Parcel | 'ready') => {
      receive(member, message);
    });
    this.#members.add(member);
  }

  /** Takes in the results that have arrived, without waiting for the event loop. */
  collect(): void {
    for (const member of this.#members) {
      for (let mail; (mail = threads().receiveMessageOnPort(member.port));) {
        receive(member, mail.message as Parcel | 'ready');
      }
    }
  }

  /** Tops up the workers' queues from `next`, evenly. */
  assign(next: () => Errand | undefined): void {
    for (let depth = 0; depth < ERRANDS_PER_WORKER; depth++) {
      for (const member of this.#members) {
        if (!member.ready || member.errands.length > depth) continue;
        const errand = next();
        if (!errand) return;
        member.errands.push(errand);
        member.port.postMessage(errand.stretch);
      }
    }
  }

  dismiss(): void {
    for (const { worker, port } of this.#members) {
      port.close();
      void worker.terminate();
    }
    this.#members.clear();
  }
}

function receive(member: Member, message: Parcel | 'ready'): void {
  if (message === 'ready') member.ready = true;
  else member.errands.shift()?.finish(unpack(message));
}
