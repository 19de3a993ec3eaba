/** The workers' part in one walk: what each has been asked to do, and their answers. */
import type { MessagePort, Worker } from 'node:worker_threads';
import type { PackedBatch } from './packed-batch.js';
import { threads, type WorkerPool } from './worker-pool.js';
import type { DirectorySlice, WalkOptions, Walked } from './walk.js';

/** What a worker is sent when it joins a walk. */
export interface WorkerInit {
  readonly options: WalkOptions;
  readonly port: MessagePort;
}

export interface WalkTask {
  readonly slice: DirectorySlice;
  /** Without a result, the worker has died and somebody else must do the work. */
  finish(result?: Walked | PackedBatch): void;
}

interface Connection {
  readonly port: MessagePort;
  readonly tasks: WalkTask[];
  ready: boolean;
}

/** Enough that a worker does not run dry while the main thread takes a turn of its own. With more, the front waits behind them. */
const TASKS_PER_WORKER = 4;

export class WalkWorkers {
  readonly #connections = new Map<Worker, Connection>();

  constructor(
    private readonly options: WalkOptions,
    private readonly pool: WorkerPool,
  ) {}

  /** Initializes the pool's new workers, and takes back the tasks of those that it has lost. */
  syncWithPool(): void {
    const { workers } = this.pool;
    for (const worker of workers) {
      if (!this.#connections.has(worker)) {
        this.#init(worker);
      }
    }

    for (const [worker, { port, tasks }] of this.#connections) {
      if (workers.has(worker)) {
        continue;
      }

      this.#connections.delete(worker);
      port.close();
      for (const task of tasks.splice(0)) {
        task.finish();
      }
    }
  }

  /** Takes in the results that have arrived, without waiting for the event loop. */
  collect(): void {
    for (const connection of this.#connections.values()) {
      for (let received; (received = threads().receiveMessageOnPort(connection.port));) {
        receive(connection, received.message as PackedBatch | 'ready');
      }
    }
  }

  /** Tops up the workers' queues from `next`, evenly. */
  assign(next: () => WalkTask | undefined): void {
    for (let depth = 0; depth < TASKS_PER_WORKER; depth++) {
      for (const connection of this.#connections.values()) {
        if (!connection.ready || connection.tasks.length > depth) {
          continue;
        }

        const task = next();
        if (!task) {
          return;
        }

        connection.tasks.push(task);
        connection.port.postMessage(task.slice);
      }
    }
  }

  close(): void {
    for (const { port } of this.#connections.values()) {
      port.close();
    }

    this.#connections.clear();
  }

  #init(worker: Worker): void {
    const { port1: port, port2 } = new (threads().MessageChannel)();
    const connection: Connection = { port, tasks: [], ready: false };
    port.on('message', (message: PackedBatch | 'ready') => {
      receive(connection, message);
    });
    worker.postMessage({ options: this.options, port: port2 } satisfies WorkerInit, [port2]);
    this.#connections.set(worker, connection);
  }
}

function receive(connection: Connection, message: PackedBatch | 'ready'): void {
  if (message === 'ready') {
    connection.ready = true;
  } else {
    connection.tasks.shift()?.finish(message);
  }
}
